import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import {
  checkTokenName,
  createToken,
  doubtsAboutToken,
  hasExpired,
  isUnconfined,
  poolsOf,
  projectsOf,
  readLife,
  readRights,
  readTokens,
  revokeToken,
  type Role,
  type Subjects,
} from '@exed/access'
import { type Config, loadConfig } from '@exed/config'
import { ExedError, type Principal } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { printTable } from './table.js'

export interface TokenOptions {
  conf: string
  role: Role
  hosts?: string
  allow?: string[]
  projects?: string[]
  pools?: string[]
  credentials?: string[]
  expires?: string
  needsApproval?: boolean
}

function tokensFile({ auth, source }: Config): string {
  if (!auth.tokens_file) throw new StartupError(`${source.file} has no [auth] tokens_file; set one first`)
  return auth.tokens_file
}

/** Only a server has the files of a repository. */
async function subjectsFor(config: Config, token: Principal): Promise<Subjects> {
  const projects = config.projects.filter(({ name }) => projectsOf(token)?.includes(name) ?? true)
  if (!token.allow?.some((rule) => rule.startsWith('runbook:'))) return {}
  if (projects.some(({ repository, runbooks }) => repository && !runbooks)) return {}
  const { runbookNamesIn } = await import('@exed/runbooks')
  const lists = Promise.all(projects.map(({ workdir, runbooks }) => runbookNamesIn(workdir, runbooks)))
  return { runbook: (await lists.catch(() => undefined))?.flat() }
}

export async function create(
  name: string,
  { conf, expires, needsApproval, ...given }: TokenOptions,
): Promise<void> {
  const config = loadConfig(conf)
  try {
    checkTokenName(name)
    const rights = readRights({ ...given, needs_approval: needsApproval }, config, '--')
    const file = tokensFile(config)
    const mayBeMisplaced =
      !existsSync(file) && dirname(resolve(conf)) !== process.cwd() && file.startsWith(process.cwd())
    console.log(await createToken(file, { name, ...rights }, readLife(expires, '--')))
    const subjects = await subjectsFor(config, { name, ...rights })
    for (const doubt of doubtsAboutToken({ ...rights, expires }, subjects))
      console.error(`exed: warning: ${doubt}`)
    if (mayBeMisplaced)
      console.error(`exed: made ${file}; if the server runs in another directory, run this there`)
  } catch (error) {
    throw ExedError.is(error) ? new StartupError(error.message) : error
  }
}

export function list(conf: string): void {
  const file = tokensFile(loadConfig(conf))
  const tokens = existsSync(file) ? readTokens(file) : []
  const hasCredentials = tokens.some(({ credentials }) => credentials)
  const rows = tokens.map((token) => [
    token.name,
    token.role === 'worker' ? `worker (${poolsOf(token).join(',')})` : token.role,
    token.hosts ?? 'all',
    token.allow?.join(',') ?? 'all',
    token.needs_approval ? 'needed' : 'no',
    hasExpired(token) ? 'expired' : (token.expires ?? 'never'),
    projectsOf(token)?.join(',') ?? 'all',
    ...(hasCredentials ? [token.credentials?.join(',') ?? (isUnconfined(token) ? 'all' : 'none')] : []),
  ])
  const head = ['NAME', 'ROLE', 'HOSTS', 'ALLOW', 'APPROVAL', 'EXPIRES', 'PROJECTS']
  printTable(hasCredentials ? [...head, 'CREDENTIALS'] : head, rows)
}

export function revoke(name: string, conf: string): Promise<void> {
  return revokeToken(tokensFile(loadConfig(conf)), name)
}
