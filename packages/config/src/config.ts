import { existsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import { readCallbacks } from './callbacks.js'
import { readCredentials } from './credentials.js'
import { readForges } from './forges.js'
import { readGrants } from './grants.js'
import { HISTORY_SETTINGS } from './history.js'
import { readHooks } from './hooks.js'
import { readDirectories } from './ldap.js'
import { readProviders } from './oidc.js'
import { readProjects } from './projects.js'
import { SECTIONS } from './sections.js'
import { ConfigSource, type Environment } from './source.js'
import { readWebhooks } from './webhooks.js'

export type Config = ReturnType<typeof configFrom>

export function loadConfig(file: string, env: Environment = process.env): Config {
  return configFrom(ConfigSource.read(resolve(file), env))
}

export function configFrom(source: ConfigSource) {
  const runner = source.section('runner', SECTIONS.runner)
  const projects = readProjects(source, runner.executor)
  const auth = source.section('auth', SECTIONS.auth)
  const projectNames = projects.map(({ name }) => name)
  const credentials = readCredentials(source, projectNames)
  const providers = readProviders(source)
  const directories = readDirectories(source)
  const authorities = [...providers, ...directories]
  readGrants(source, authorities, { projects, credentials })
  if (directories.length > 0 && authorities.length > 1)
    for (const authority of authorities) authority.knowsByMail = true
  return {
    source,
    api: source.section('api', SECTIONS.api, { listen_addr: 'listen' }),
    runner: {
      ...runner,
      concurrency: runner.concurrency || availableParallelism(),
      concurrencyIsSet: runner.concurrency !== undefined,
      modules: runner.modules ?? resolve('modules'),
      data_dir: runner.data_dir ?? resolve('data'),
    },
    history: source.section('history', HISTORY_SETTINGS),
    limits: source.section('limits', SECTIONS.limits),
    log: source.section('log', SECTIONS.log),
    auth,
    providers,
    directories,
    /** Whether callers have to say who they are. */
    isGuarded: auth.tokens_file !== undefined || authorities.length > 0,
    projects,
    credentials,
    hooks: readHooks(source, projects, readForges(source)),
    webhooks: readWebhooks(source),
    awx: source.section('awx', SECTIONS.awx),
    callbacks: readCallbacks(source, projectNames),
  }
}

/** Complete only once the plugins have read their sections. */
export function configWarnings(config: Config): string[] {
  const { source, runner, auth, api, hooks, isGuarded } = config
  const broker = runner.broker_url
    ? [`${source.file}: broker_url is ignored; the queue lives at redis_url`]
    : []
  const exposed = isGuarded && !api.tls_cert && !/^(127\.|::1$|localhost$)/.test(api.listen_addr)
  const clear = exposed ? [`${source.file}: tokens cross the network in clear; set tls_cert and tls_key`] : []
  const moot =
    isGuarded && auth.open
      ? [
          `${source.file}: open is ignored, because ${auth.tokens_file ? 'tokens_file' : '[oidc] or [ldap]'} is set`,
        ]
      : []
  const unlinked =
    hooks.some(({ forge }) => forge) && !api.public_url
      ? [`${source.file}: plans on pull requests have no link to their job; set [api] public_url`]
      : []
  const unserved =
    config.callbacks.length > 0 && !config.awx.enabled
      ? [`${source.file}: no callback is served without [awx] enabled = true`]
      : []
  const missing = config.projects.flatMap(({ section, runbooks }) =>
    runbooks && !existsSync(runbooks)
      ? `${source.file}: [${section}] runbooks: there is no directory ${runbooks}`
      : [],
  )
  return [...source.warnings(), ...missing, ...broker, ...clear, ...moot, ...unlinked, ...unserved]
}
