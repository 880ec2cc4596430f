// What a project's sandbox shows, and what it hides, by the config.
import { existsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, resolve } from 'node:path'
import { type Config, historyFiles, pathsOf, type ProjectConfig } from '@exed/config'
import type { SandboxNeeds } from '@exed/core'
import { expandHome } from '@exed/core/credentials'
import { localPathOf } from '@exed/git'
import type { ExecutorPlan } from '@exed/plugins'
import { type Extent, installationOf, isBelow, isWithin, realOf, SandboxUnavailable } from '@exed/sandbox'
import { redisAddress } from '@exed/store'

/** In any section that is no project's, as in [oidc.NAME] and a plugin's. */
const NAMES_A_SECRET = /_(file|key)$/
/** A directory's ca_file is public, and may be the system's own. */
const secretKeysOf = (section: string) => (section.startsWith('ldap.') ? /password_file$/ : NAMES_A_SECRET)

export interface Tenant {
  config: ProjectConfig
  plan: ExecutorPlan
}

const pathOf = (given: string) => resolve(expandHome(given))
export const workdirOf = ({ workdir }: ProjectConfig) => pathOf(workdir)

function needsOf({ config, plan }: Tenant, dataDirectory: string, tree?: string): Required<SandboxNeeds> {
  const all = [...new Set([plan.provider, ...plan.wanted])].map(
    ({ plugin, settings }) =>
      plugin.sandboxNeeds?.(settings, { name: config.name, dataDirectory, tree }) ?? {},
  )
  const gather = (kind: keyof SandboxNeeds) => all.flatMap((needs) => needs[kind] ?? [])
  return {
    reads: gather('reads'),
    programs: gather('programs'),
    files: gather('files'),
    secrets: gather('secrets'),
  }
}

/** EXEd's own files. No key of the config shows them to a sandbox. */
export function ownFiles({ source, api, auth, runner, log, history, projects }: Config): string[] {
  const sections = source
    .sectionNames()
    .filter((name) => !projects.some(({ section }) => section === name) && !name.startsWith('credential.'))
  return [
    source.file,
    runner.data_dir,
    auth.tokens_file,
    auth.secret_key_file,
    api.tls_key,
    api.pid_file,
    log.error_log,
    log.access_log,
    log.audit_log,
    redisAddress(runner).options.path,
    ...historyFiles(history.database),
    ...sections
      .flatMap((name) => source.peek(name, secretKeysOf(name)).map(pathOf))
      .filter((path) => existsSync(path)),
  ].flatMap((path) => path || [])
}

/** Those of the named credentials. A job that has one is handed what it holds, and sees none of these. */
export const credentialFiles = ({ credentials }: Config) =>
  credentials.flatMap(pathsOf).map(([, path]) => path)

/** All that one project has on this machine. */
function belongingsOf(tenant: Tenant, config: Config) {
  const {
    repository,
    repository_key,
    repository_login_file,
    deploy_keys,
    sandbox_read,
    sandbox_write,
    section,
  } = tenant.config
  // A commit's files are in data_dir.
  const { files, secrets } = needsOf(tenant, config.runner.data_dir, repository && config.runner.data_dir)
  const ofPlugins = config.source.peek(section, /\..*_(file|key)$/).map(pathOf)
  const keys = [repository_key, repository_login_file, ...deploy_keys.map(({ path }) => path)]
  const home = repository ? localPathOf(repository) : workdirOf(tenant.config)
  return {
    home: home ? [home] : [],
    files: [...files, ...sandbox_read, ...sandbox_write],
    secrets: [...secrets, ...ofPlugins, ...keys.flatMap((path) => path ?? [])],
  }
}

export const secretsOf = (tenant: Tenant, config: Config) => belongingsOf(tenant, config).secrets

/** `tree` is where its files are, which it may change if they are a commit's. */
export function extentOf(config: Config, tenant: Tenant, others: Tenant[], tree?: string): Extent {
  const { sandbox_read, sandbox_write, sandbox_env, repository } = tenant.config
  const workdir = repository ? [] : [workdirOf(tenant.config)]
  const own = [...workdir, ...(tree ? [tree] : [])]
  const isOwn = (path: string) => own.some((directory) => isWithin(path, directory))
  const needs = needsOf(tenant, config.runner.data_dir, tree ?? (repository && config.runner.data_dir))
  const foreign = others.map((other) => belongingsOf(other, config))
  const shared = new Set(needs.secrets)
  const hidden = [
    ...ownFiles(config),
    ...[tmpdir(), process.env.SSH_AUTH_SOCK, process.env.CREDENTIALS_DIRECTORY].flatMap((path) => path || []),
    ...foreign.flatMap(({ home, files }) => [...home, ...files.filter((path) => !isOwn(path))]),
    ...foreign.flatMap(({ secrets }) => secrets.filter((path) => !shared.has(path))),
    ...credentialFiles(config).filter((path) => !shared.has(path)),
  ]
  // What else lies beside the config is likely to be the operator's too, unless that is the project itself.
  if (!isOwn(dirname(config.source.file))) hidden.push(dirname(config.source.file))

  // The project's own links must not choose what else is shown.
  const isOutside = (path: string) =>
    !isOwn(path) && !isWithin(path, config.runner.data_dir) && !liesInAny(path, sandbox_write)
  const installations = needs.programs.filter(isOutside).flatMap((program) => installationOf(program))
  const tools = [...new Set([...needs.reads.filter(isOutside), ...installations])]
  const reads = [...workdir, ...sandbox_read]
  for (const path of [...reads, ...sandbox_write]) refuseUnfit(config, path, workdir)
  const credentials = needs.secrets.filter(isOutside)
  for (const path of [...reads, ...sandbox_write, ...tools, ...credentials])
    refuseChangeable(path, [tenant, ...others])
  return { reads, writes: [...(tree ? [tree] : []), ...sandbox_write], tools, hidden, variables: sandbox_env }
}

function refuseUnfit(config: Config, path: string, workdir: string[]): void {
  const refuse = (why: string) =>
    new SandboxUnavailable(`${path} ${why}`, 'correct workdir, sandbox_read or sandbox_write')
  const real = realOf(path)
  if (!existsSync(path)) throw refuse('does not exist')
  if (['/', '/tmp', realOf(tmpdir())].includes(real) || isWithin(real, '/proc'))
    throw refuse("would show EXEd's own sockets and processes")
  if (ownFiles(config).some((own) => isWithin(real, realOf(own)))) throw refuse("is one of EXEd's own files")
  if (workdir.some((directory) => isBelow(path, directory) && !isWithin(real, realOf(directory))))
    throw refuse('is a link out of the workdir')
}

/** By any of the names on the way to it, since its last ones may be links already. */
function liesInAny(path: string, directories: string[]): boolean {
  const parent = dirname(path)
  if (directories.length === 0 || parent === path) return false
  const real = realOf(parent)
  return directories.some((directory) => isWithin(real, realOf(directory))) || liesInAny(parent, directories)
}

/** A project could put a link in its place, and so choose what a sandbox is shown. */
function refuseChangeable(path: string, tenants: Tenant[]): void {
  const changer = tenants.find(({ config }) =>
    [path, realOf(path)].some((one) => liesInAny(one, config.sandbox_write)),
  )
  if (changer)
    throw new SandboxUnavailable(
      `${path} lies in a directory that the project ${changer.config.name} may change`,
      'name that directory as a whole, or move the path out of it',
    )
}
