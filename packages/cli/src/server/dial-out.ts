// A worker that takes its jobs from an API, and has no Redis and no secret key.
import { type Config, takeCommitsFromApi } from '@exed/config'
import { ExedError, type Logger } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { readServers, RemoteStore, type Welcome } from '@exed/dial-out'
import { declaredOptions } from '@exed/plugins/requests'
import { createRuntime, silentLog } from '@exed/runtime'
import { DEFAULT_POOL, isOutage, ownFeatures, persist } from '@exed/store'
import { startWorker } from '@exed/worker'
import { DISTRIBUTION } from '../distribution.js'
import type { Start } from './start.js'

function remoteStoreFor(servers: string[], log: Logger): RemoteStore {
  const urls = readServers(servers)
  const token = process.env.EXED_TOKEN?.replace(/^\uFEFF/, '').trim()
  if (!token || !/^[\w.-]+$/.test(token))
    throw new StartupError('--server needs EXED_TOKEN, as "exed token create NAME --role worker" prints it')
  return new RemoteStore(urls, token, log)
}

/** Throws an outage as it is. */
function greet(store: RemoteStore): Promise<Welcome> {
  return store.hello().catch((error: unknown) => {
    throw isOutage(error) || !ExedError.is(error) ? error : refusedBy(error)
  })
}

/** Tries each API once. */
export async function greetAny(servers: string[]): Promise<Welcome> {
  const store = remoteStoreFor(servers, silentLog)
  try {
    for (let left = readServers(servers).length; ;) {
      const answer = await greet(store).catch((error: Error) => error)
      if (!(answer instanceof Error)) return answer
      if (!isOutage(answer) || --left === 0) throw new StartupError(answer.message)
    }
  } finally {
    store.close()
  }
}

const refusedBy = ({ message }: Error) => new StartupError(`the API refuses this worker: ${message}`)

export function adopt(config: Config, { projects }: Welcome): void {
  for (const project of config.projects)
    if (projects.some(({ name, hasRepository }) => name === project.name && hasRepository))
      takeCommitsFromApi(project)
}

/** Those of the token's projects that the config has. */
function servedBy(config: Config, inUse: { name: string }[], { name, projects: allowed }: Welcome): string[] {
  const names = allowed.map((project) => project.name)
  const served = inUse.flatMap((project) => (names.includes(project.name) ? project.name : []))
  if (served.length > 0) return served
  throw new StartupError(
    `${config.source.file} has none of the projects of the token ${name}, which are ${names.join(', ')}`,
  )
}

function poolFor({ name, pools }: Welcome, chosen?: string): string {
  const pool = chosen ?? (pools.length === 1 ? pools[0]! : DEFAULT_POOL)
  if (pools.includes(pool)) return pool
  throw new StartupError(
    `the token ${name} is not for the pool ${pool}; give --pool one of ${pools.join(', ')}`,
  )
}

export async function startDialling({
  options,
  config,
  logs: { log },
  teardown,
  hurry,
  fail,
  reloading,
}: Start) {
  const store = remoteStoreFor(options.server!, log)
  teardown.push(() => store.close())
  const { redis_url } = config.runner
  const warnings =
    (redis_url ?? config.auth.secret_key ?? config.auth.secret_key_file)
      ? [`${config.source.file}: with --server, a worker needs no redis_url and no secret key; remove them`]
      : []
  if (config.history.database)
    warnings.push(`${config.source.file}: with --server, a worker needs no [history] database; remove it`)

  async function begin(welcome: Welcome): Promise<string> {
    const pool = poolFor(welcome, options.pool)
    adopt(config, welcome)
    const runtime = await createRuntime(config, DISTRIBUTION, log, store.keyring)
    const { projects, plugins } = runtime
    teardown.push(() => projects.close())
    warnings.push(...runtime.warnings)
    for (const warning of warnings) log.warn(warning)
    let latest = welcome
    const serve = () =>
      store.serve({
        projects: servedBy(config, projects.inUse, latest),
        onErrand: (errand) => projects.hear(errand),
        onRevoked: (error) => fail(refusedBy(error)),
      })
    serve()
    runtime.onReload.add(serve)
    projects.borrowBy(store.borrow)
    projects.start()
    const worker = startWorker(
      runtime,
      store,
      ownFeatures((operate) => declaredOptions(plugins, operate)),
      pool,
    )
    teardown.push(() => worker.close(hurry))
    reloading.ready({
      runtime,
      checks: {
        // The API may have been given a project too.
        config: async (next) => adopt(next, (latest = await greet(store).catch(() => latest))),
        projects: (inUse) => void servedBy(config, inUse, latest),
      },
    })
    log.info(`EXEd ${runtime.version} is ready: the worker is running`)
    return 'the worker is running'
  }

  const welcome = await greet(store).catch((error: unknown) => {
    if (!isOutage(error)) throw error
  })
  if (welcome) return { ready: await begin(welcome), warnings }
  const waiting = 'the worker takes no jobs until it reaches the API'
  log.warn(waiting)
  persist(() => greet(store))
    .then(begin)
    .catch(fail)
  return { ready: waiting, warnings }
}
