import { existsSync } from 'node:fs'
import { messageOf, parseDuration } from '@exed/core'
import { StartupError } from '@exed/core/service'
import {
  checkRule,
  createToken,
  hasExpired,
  loadConfig,
  NAMES_SOMETHING,
  projectsOf,
  readTokens,
  revokeToken,
  type Role,
} from '@exed/runtime'
import { printTable } from './table.js'

export interface TokenOptions {
  conf: string
  role: Role
  hosts?: string
  allow?: string[]
  projects?: string[]
  expires?: string
  needsApproval?: boolean
}

const LONGEST_LIFE = 100 * 365 * 86_400
/** Actors that are not tokens. */
const RESERVED_NAMES = new Set(['anonymous', 'exed'])

function tokensFile(conf: string): string {
  const { auth, source } = loadConfig(conf)
  if (!auth.tokens_file) throw new StartupError(`${source.file} has no [auth] tokens_file; set one first`)
  return auth.tokens_file
}

export async function create(name: string, options: TokenOptions): Promise<void> {
  const { conf, role, hosts, expires, needsApproval: needs_approval } = options
  if (!/^\w[\w.-]{0,63}$/.test(name) || RESERVED_NAMES.has(name)) {
    throw new StartupError(
      'a token\'s name is up to 64 letters, digits, ".", "_" and "-", and not "anonymous" or "exed"',
    )
  }
  if (hosts !== undefined && !NAMES_SOMETHING.test(hosts)) throw new StartupError('--hosts needs a pattern')
  const life = expires === undefined ? undefined : (parseDuration(expires) ?? 0)
  if (life === 0 || life! > LONGEST_LIFE)
    throw new StartupError(`--expires needs a time such as 12h or 90d, got "${expires}"`)
  const allow = options.allow?.flatMap((list) => list.split(',').map((rule) => rule.trim()))
  try {
    allow?.forEach(checkRule)
  } catch (error) {
    throw new StartupError(`--allow: ${messageOf(error)}`)
  }
  const projects = options.projects && knownProjects(conf, options.projects)
  console.log(
    await createToken(tokensFile(conf), { name, role, hosts, allow, projects, needs_approval }, life),
  )
}

function knownProjects(conf: string, lists: string[]): string[] {
  const known = loadConfig(conf).projects.map(({ name }) => name)
  const names = [
    ...new Set(lists.flatMap((list) => list.split(',').map((name) => name.trim().toLowerCase()))),
  ]
  const unknown = names.find((name) => !known.includes(name))
  if (unknown !== undefined)
    throw new StartupError(`--projects: expected some of ${known.join(', ')}, got "${unknown}"`)
  return names
}

export function list(conf: string): void {
  const file = tokensFile(conf)
  const rows = (existsSync(file) ? readTokens(file) : []).map((token) => [
    token.name,
    token.role,
    token.hosts ?? 'all',
    token.allow?.join(',') ?? 'all',
    token.needs_approval ? 'needed' : 'no',
    hasExpired(token) ? 'expired' : (token.expires ?? 'never'),
    projectsOf(token)?.join(',') ?? 'all',
  ])
  printTable(['NAME', 'ROLE', 'HOSTS', 'ALLOW', 'APPROVAL', 'EXPIRES', 'PROJECTS'], rows)
}

export function revoke(name: string, conf: string): Promise<void> {
  return revokeToken(tokensFile(conf), name)
}
