import { hasExpired, readTokens } from '@exed/access'
import { Issuers, readTls, refuseToListenBeyondLoopback } from '@exed/api'
import { inputsSchema } from '@exed/client/format'
import { type Config, loadConfig } from '@exed/config'
import { type Finding, messageOf, plural } from '@exed/core'
import type { Project, Workspace } from '@exed/projects'
import { listRunbooks } from '@exed/runbooks'
import { createRuntime, type Runtime, silentLog } from '@exed/runtime'
import { openStore, redisAddress, Refusal } from '@exed/store'
import { DISTRIBUTION } from './distribution.js'
import { findRedisServer } from './server/embedded-redis.js'

const ok = (subject: string, detail: string): Finding => ({ level: 'ok', subject, detail })
const warning = (subject: string, detail: string, remedy: string): Finding => ({
  level: 'warning',
  subject,
  detail,
  remedy,
})
const failure = (subject: string, cause: unknown, remedy: string): Finding => ({
  level: 'failure',
  subject,
  detail: messageOf(cause),
  remedy,
})

export async function doctor(file: string): Promise<void> {
  for await (const finding of examine(file)) {
    console.log(`${finding.level.padEnd(8)} ${finding.subject.padEnd(10)} ${finding.detail}`)
    if (finding.level !== 'ok') console.log(`${' '.repeat(20)}remedy: ${finding.remedy}`)
    if (finding.level === 'failure') process.exitCode = 1
  }
}

async function* examine(file: string): AsyncGenerator<Finding> {
  let config: Config
  try {
    config = loadConfig(file)
  } catch (error) {
    return yield failure('config', error, 'correct the file, or write a new one with "exed init"')
  }
  yield ok('config', config.source.file)
  yield await examineAccess(config)
  yield* examineIssuers(config)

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
  yield* examineRedis(config)
}

async function examineAccess(config: Config): Promise<Finding> {
  const { tokens_file } = config.auth
  try {
    readTls(config)
    const valid = tokens_file && readTokens(tokens_file).filter((token) => !hasExpired(token)).length
    if (valid === 0 && config.providers.length === 0)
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
    const { name, issuer, grants } = provider
    try {
      await (await new Issuers(config).open(provider)).discover()
      yield grants.length > 0
        ? ok('oidc', `${issuer}, with ${plural(grants.length, 'grant')}`)
        : warning(
            'oidc',
            `${issuer} has no grant, so it lets nobody in`,
            `add a [grant.NAME] with provider = ${name}`,
          )
    } catch (error) {
      yield failure('oidc', error, `correct [oidc.${name}], or see to its issuer`)
    }
  }
}

async function* examineRuntime(runtime: Runtime): AsyncGenerator<Finding> {
  const { warnings, plugins, projects } = runtime
  for (const text of warnings) yield warning('config', text, 'correct or remove it')
  yield ok('plugins', plugins.map(({ plugin }) => plugin.name).join(', '))
  for (const project of projects.all) {
    if (project.isDefault && !projects.main) continue
    const prefix = projects.all.length > 1 ? `[${project.name}] ` : ''
    for (const finding of await examineProject(runtime, project))
      yield { ...finding, detail: prefix + project.concealed.text(finding.detail) }
  }
}

async function examineRunbooks(runtime: Runtime, project: Project, workspace: Workspace): Promise<Finding[]> {
  const runbooks = await listRunbooks(runtime, project, workspace)
  const findings = runbooks.flatMap(({ error }) =>
    error ? failure('runbooks', error, 'correct the file') : [],
  )
  for (const { name, runbook, inputs } of runtime.config.hooks.filter(
    (hook) => hook.project === project.name,
  )) {
    const found = runbooks.find((other) => other.name === runbook)
    const problem = (what: string) => findings.push(failure('hooks', what, `correct [hook.${name}]`))
    if (runbook && !found) problem(`there is no runbook "${runbook}"`)
    if (!found?.inputs) continue
    const { properties, required } = inputsSchema(found)
    for (const [input] of inputs)
      if (!Object.hasOwn(properties, input)) problem(`${found.name} has no input "${input}"`)
    for (const input of required)
      if (!inputs.some(([given]) => given === input)) problem(`${found.name} needs input.${input}`)
  }
  return findings.length > 0 || runbooks.length === 0
    ? findings
    : [ok('runbooks', plural(runbooks.length, 'runbook'))]
}

async function examineProject(runtime: Runtime, project: Project): Promise<Finding[]> {
  const hasOthers = runtime.projects.all.length > 1
  const { follower, config } = project
  const findings: Finding[] = []
  await follower?.sync()
  const { ref, commit, local_changes, error } = await project.view()
  // The commit was fetched, so the cause is one of those that the error names.
  const remedy = error?.includes(' is not usable: ')
    ? 'correct what it names'
    : `check repository, ref and repository_key in [${config.section}]`
  if (error) findings.push(failure('git', error, remedy))
  if (commit)
    findings.push(
      ok(
        'git',
        `${ref ?? 'no branch'} at ${commit.slice(0, 12)}${local_changes ? ', with local changes' : ''}`,
      ),
    )
  if (follower && !commit) return findings
  await project
    .refusePointers()
    .catch((cause: unknown) =>
      findings.push(failure('git', cause, `pull them, or set [${config.section}] lfs_skip`)),
    )

  async function examineFiles(workspace: Workspace): Promise<void> {
    const { executors } = workspace
    for (const { executor } of executors.all) findings.push(...((await executor.diagnose?.()) ?? []))
    const provider = executors.all[0]!.name
    const remedy =
      provider === 'ansible'
        ? `correct the inventory, or name another in [${config.section}] inventory`
        : `see what is said of ${provider} above`
    findings.push(
      await executors.inventory.match('all').then(
        ({ length }) =>
          length > 0 || (project.isDefault && hasOthers)
            ? ok('inventory', plural(length, 'host'))
            : warning('inventory', 'it has no hosts', 'add your hosts to it'),
        (cause: unknown) => failure('inventory', cause, remedy),
      ),
      ...(await examineRunbooks(runtime, project, workspace)),
    )
  }
  await project
    .use(examineFiles)
    .catch((cause: unknown) => findings.push(failure('project', cause, `correct [${config.section}]`)))
  await project.close()
  return findings
}

async function* examineRedis({ runner }: Config): AsyncGenerator<Finding> {
  // With no redis_url, "exed up" has its own Redis and the other commands use the default one.
  const candidates = runner.redis_url ? [runner.redis_url] : ['embedded', undefined]
  let problem: unknown
  for (const url of candidates) {
    const store = openStore(redisAddress({ ...runner, redis_url: url }), silentLog)
    try {
      await store.tried
      const limits = await store.health.check()
      const alive = (await store.workers()).filter((worker) => worker.alive)
      const { address, evictionPolicy } = store.connection
      yield ok('redis', address.label)
      for (const text of limits) yield warning('redis', text.split('; ')[0]!, text.split('; ')[1]!)
      if (evictionPolicy) {
        yield warning(
          'redis',
          `maxmemory-policy ${evictionPolicy} can drop jobs and locks`,
          'set it to noeviction',
        )
      }
      return yield alive.length > 0
        ? ok('workers', `${alive.length} running`)
        : failure('workers', 'none is running, so jobs wait', 'start one with "exed worker"')
    } catch (error) {
      if (error instanceof Refusal) return yield failure('redis', error, error.remedy)
      problem = error
    } finally {
      store.close()
    }
  }
  if (!candidates.includes('embedded'))
    yield failure('redis', problem, 'start Redis, or correct [runner] redis_url')
  else if (findRedisServer())
    yield warning('redis', 'no Redis and no worker is running yet', 'start both with "exed up"')
  else
    yield failure(
      'redis',
      'redis-server is not installed',
      'install it, as with "apt-get install redis-server"',
    )
}
