import { setTimeout as sleep } from 'node:timers/promises'
import { heedingFreezes } from '@exed/admission'
import type { Config } from '@exed/config'
import { repeat, StartupError } from '@exed/core/service'
import { startNotices } from '@exed/notices'
import { declaredOptions } from '@exed/plugins/requests'
import { startConductor } from '@exed/runbooks'
import { createRuntime, type Logs } from '@exed/runtime'
import { startFiring } from '@exed/scheduler'
import { ensureOwnKey } from '@exed/secrets'
import { DEFAULT_POOL, openStore, ownFeatures, redisAddress } from '@exed/store'
import { PACKAGES } from '../assets.js'
import { DISTRIBUTION } from '../distribution.js'
import { archiveOf } from './archive.js'
import { EmbeddedRedis } from './embedded-redis.js'
import type { Reloading } from './reloading.js'
import { sandboxGaps } from './sandbox-gaps.js'

const REDIS_LOOK_MS = 100
const HISTORY_WAIT_MS = 2500

export type Role = 'api' | 'worker' | 'up'

export interface ServeOptions {
  conf: string
  daemon?: boolean
  pool?: string
  pidFile?: string
  /** For a worker that dials out: its APIs. */
  server?: string[]
}

/** What to undo at the end, last first. */
export type Teardown = (() => unknown)[]

export interface Start {
  role: Role
  options: ServeOptions
  config: Config
  logs: Logs
  teardown: Teardown
  hurry: AbortSignal
  /** Stops the server at once, with this error. */
  fail: (error: Error) => void
  reloading: Reloading
}

/** Starts a server that reaches Redis itself. */
export async function start({
  role,
  options,
  config,
  logs: { log, access, audit },
  teardown,
  hurry,
  reloading,
}: Start) {
  async function refuseGaps(of: Config): Promise<void> {
    const [gap] = await sandboxGaps(of, role !== 'worker')
    if (gap) throw new StartupError(`${gap.why}; ${gap.remedy}`)
  }
  await refuseGaps(config)
  if (role === 'up') ensureOwnKey(config)
  const runtime = await createRuntime(config, DISTRIBUTION, log)
  teardown.push(() => runtime.projects.close())
  for (const warning of runtime.warnings) log.warn(warning)
  runtime.projects.start()

  // Loading blocks the event loop. With a command under way, a busy machine would look like a silent Redis.
  const { startApi, checkDirectoryFiles } = role === 'worker' ? {} : await import('@exed/api')
  const { startWorker } = role === 'api' ? {} : await import('@exed/worker')
  const archive = await archiveOf(config)

  if (role === 'up' && config.runner.redis_url === 'embedded') {
    const redis = new EmbeddedRedis(config.runner.data_dir, log)
    teardown.push(() => redis.stop())
    await redis.start()
  }
  const auditing = { keep: config.log.audit_keep, write: (line: string) => audit?.write(line) }
  const features = ownFeatures((operate) => declaredOptions(runtime.plugins, operate))
  const store = openStore(redisAddress(config.runner), log, auditing, features, archive)
  teardown.push(() => store.audit.flush().then(() => store.close()))
  await store.tried
  // So that its first requests find the database. One that hangs must not hold up the start.
  if (archive)
    await Promise.race([
      store.history.check().catch(() => {}),
      sleep(HISTORY_WAIT_MS, undefined, { ref: false }),
    ])
  teardown.push(
    store.startUpkeep(config.runner, config.history),
    startNotices(runtime, store),
    startConductor(runtime, store, role === 'worker' ? (options.pool ?? DEFAULT_POOL) : undefined),
    runtime.projects.join(store),
  )

  let ready = 'the worker is running'
  if (startApi) {
    const api = await startApi(runtime, store, { access, consoleFiles: `${PACKAGES}console/dist/public` })
    teardown.push(() => api.close(hurry))
    ready = `listening on ${api.url}`
  }
  if (startWorker) {
    // It stops before the API does, so that its last jobs can be followed to their end.
    const worker = startWorker(runtime, heedingFreezes(runtime, store), features, options.pool)
    const stopFiring = startFiring(runtime, store)
    teardown.push(() => Promise.all([stopFiring(), worker.close(hurry)]))
  }
  async function checkConfig(next: Config): Promise<void> {
    checkDirectoryFiles?.(next)
    await refuseGaps(next)
  }
  reloading.ready({ runtime, checks: { config: checkConfig }, record: (event) => store.audit.record(event) })
  const announce = () => log.info(`EXEd ${runtime.version} is ready: ${ready}`)
  // An API serves its GETs without Redis, but a worker can do nothing.
  const isWaiting = role === 'worker' && !store.connection.isUsable
  const waiting = 'the worker takes no jobs until it reaches Redis'
  if (isWaiting) {
    log.warn(waiting)
    const stop = repeat(REDIS_LOOK_MS, log, async () => {
      if (!store.connection.isUsable) return
      stop()
      announce()
    })
    teardown.push(stop)
  } else announce()
  return { ready: isWaiting ? waiting : ready, warnings: runtime.warnings }
}
