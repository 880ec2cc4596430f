import { hasExpired, readTokens } from '@exed/access'
import { Issuers, readTls, refuseToListenBeyondLoopback } from '@exed/api'
import { type Config, loadConfig } from '@exed/config'
import { type Finding, plural } from '@exed/core'
import { receiverOf } from '@exed/notices'
import { createRuntime, type Runtime, silentLog } from '@exed/runtime'
import { DISTRIBUTION } from './distribution.js'
import { examineCredentials } from './doctor/credentials.js'
import { examineDirectories } from './doctor/directories.js'
import { failure, granting, ok, warning } from './doctor/findings.js'
import { examineProject } from './doctor/project.js'
import { examineRedis } from './doctor/redis.js'
import { sandboxGaps } from './server/sandbox-gaps.js'

export async function doctor(file: string, servers?: string[]): Promise<void> {
  // A reader that has had enough, as "head" has, is no reason to leave processes and files behind.
  process.stdout.on('error', () => {})
  for await (const finding of examine(file, servers)) {
    console.log(`${finding.level.padEnd(8)} ${finding.subject.padEnd(10)} ${finding.detail}`)
    if (finding.level !== 'ok') console.log(`${' '.repeat(20)}remedy: ${finding.remedy}`)
    if (finding.level === 'failure') process.exitCode = 1
  }
}

async function* examine(file: string, servers?: string[]): AsyncGenerator<Finding> {
  let config: Config
  try {
    config = loadConfig(file)
  } catch (error) {
    return yield failure('config', error, 'correct the file, or write a new one with "exed init"')
  }
  yield ok('config', config.source.file)
  yield* servers ? examineServers(config, servers) : examineOwnApi(config)

  let runtime: Runtime | undefined
  try {
    runtime = await createRuntime(config, DISTRIBUTION, silentLog)
    yield* examineRuntime(runtime)
  } catch (error) {
    yield failure(
      'plugins',
      error,
      `correct the setting, or mend or remove the plugin in ${config.runner.modules}`,
    )
  } finally {
    await runtime?.projects.close()
  }
  if (!servers) yield* examineRedis(config)
}

async function* examineOwnApi(config: Config): AsyncGenerator<Finding> {
  yield await examineAccess(config)
  yield* examineIssuers(config)
  yield* examineDirectories(config)
  yield* examineForges(config)
  yield* examineWebhooks(config)
  const asUp = { ...config, runner: { ...config.runner, redis_url: config.runner.redis_url ?? 'embedded' } }
  for (const { why, remedy } of await sandboxGaps(asUp, true)) yield failure('sandbox', why, remedy)
}

async function* examineServers(config: Config, servers: string[]): AsyncGenerator<Finding> {
  const { adopt, greetAny } = await import('./server/dial-out.js')
  try {
    const welcome = await greetAny(servers)
    const { name, pools, projects } = welcome
    adopt(config, welcome)
    yield ok('api', `it takes the token ${name}, for the pools ${pools.join(', ')}`)
    for (const project of projects.filter((one) => !config.projects.some((own) => own.name === one.name)))
      yield warning('api', `this worker lacks the project ${project.name}`, `add [project.${project.name}]`)
  } catch (error) {
    yield failure('api', error, 'check --server, EXED_TOKEN, HTTPS_PROXY and NODE_EXTRA_CA_CERTS')
  }
}

async function examineAccess(config: Config): Promise<Finding> {
  const { tokens_file } = config.auth
  try {
    readTls(config)
    const valid = tokens_file && readTokens(tokens_file).filter((token) => !hasExpired(token)).length
    if (valid === 0 && config.providers.length + config.directories.length === 0)
      throw new Error(`${tokens_file} has no valid token, so nobody is let in`)
    if (config.isGuarded) return ok('access', plural(valid || 0, 'token'))
  } catch (error) {
    return failure(
      'access',
      error,
      'correct the file, or make a token with "exed token create NAME --role admin"',
    )
  }
  if (config.auth.open)
    return warning('access', 'anyone who reaches the port can run commands', 'set [auth] tokens_file')
  return refuseToListenBeyondLoopback(config).then(
    () => ok('access', "no tokens; this machine's own programs only"),
    (error: unknown) => failure('access', error, 'set [auth] tokens_file, or listen on 127.0.0.1'),
  )
}

async function* examineIssuers(config: Config): AsyncGenerator<Finding> {
  for (const provider of config.providers) {
    const { name, issuer } = provider
    try {
      await (await new Issuers(config).open(provider)).discover()
      yield granting('oidc', issuer, provider)
    } catch (error) {
      yield failure('oidc', error, `correct [oidc.${name}], or see to its issuer`)
    }
  }
}

async function* examineForges({ hooks }: Config): AsyncGenerator<Finding> {
  for (const forge of new Set(hooks.flatMap((hook) => hook.forge ?? []))) {
    const { checkForge } = await import('@exed/forges')
    yield await checkForge(forge).then(
      () => ok('forge', `${forge.url} knows its token`),
      (error: unknown) => failure('forge', error, `correct [forge.${forge.name}]`),
    )
  }
}

async function* examineWebhooks({ webhooks }: Config): AsyncGenerator<Finding> {
  for (const webhook of webhooks.filter(({ url_file, headers_file }) => url_file ?? headers_file)) {
    yield await receiverOf(webhook).then(
      () => ok('webhook', webhook.name),
      (error: unknown) => failure('webhook', error, `correct the files of [webhook.${webhook.name}]`),
    )
  }
}

async function* examineRuntime(runtime: Runtime): AsyncGenerator<Finding> {
  const { warnings, plugins, projects } = runtime
  for (const text of warnings) yield warning('config', text, 'correct or remove it')
  yield ok('plugins', plugins.map(({ plugin }) => plugin.name).join(', '))
  for (const project of projects.inUse) {
    const prefix = projects.all.length > 1 ? `[${project.name}] ` : ''
    for (const finding of await examineProject(runtime, project))
      yield { ...finding, detail: prefix + project.concealed.text(finding.detail) }
  }
  yield* examineCredentials(runtime)
  if (runtime.config.awx.enabled) yield* (await import('./doctor/awx.js')).examineAwx(runtime)
}
