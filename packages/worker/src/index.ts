import { randomUUID } from 'node:crypto'
import { hostname } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import { Stop } from '@exed/engine'
import { isTaskOperation } from '@exed/plugins/requests'
import type { Runtime } from '@exed/runtime'
import { DEFAULT_POOL, persist, type WorkerStore } from '@exed/store'
import { Capacity } from './capacity.js'
import { Lease, Leases } from './leases.js'
import { runJob } from './run-job.js'

/** How long jobs get to stop and store their end once the grace time is over, beside a task's own time. */
const LAST_CALL_MS = 25_000
const ROOM_WAIT_MS = 1000
/** How long an offer that is for another worker is held at most, so that it does not come straight back. */
const PASS_ON_MS = 50

export interface RunningWorker {
  /** Takes nothing new and waits for its jobs. Those that outlast the grace time, or `hurry`, are stopped. */
  close(hurry: AbortSignal): Promise<void>
}

export function startWorker(
  runtime: Runtime,
  store: WorkerStore,
  features: string[],
  pool = DEFAULT_POOL,
): RunningWorker {
  const { log, config, version } = runtime
  const capacity = config.runner.jobs
  const identity = {
    id: randomUUID(),
    host: hostname(),
    pid: process.pid,
    pool,
    version,
    capacity,
    features,
  }
  const leases = new Leases(store, () => ({ ...identity, links: runtime.projects.openLinks() }), log)
  const running = new Set<Promise<unknown>>()

  async function take(ticket: string): Promise<'later' | void> {
    // An offer that is left unclaimed is made again.
    if (leases.leaving) return
    const owner = randomUUID()
    let claimedAt = 0
    const claim = await persist(() => {
      claimedAt = performance.now()
      return store.claim(identity, ticket, owner)
    })
    if (claim === 'later') return sleep(Math.random() * PASS_ON_MS, claim)
    if (!claim) return
    const lease = new Lease(claim, claimedAt)
    leases.held.add(lease)
    leases.watch()
    await runJob(runtime, store, lease, () => leases.watch()).finally(() => leases.held.delete(lease))
  }

  const room = new Capacity(capacity)
  const stopTaking = store.onOffer(identity, async (ticket) => {
    // Offers come through several queues, and those of another may fill this worker.
    if (!(await room.take(ROOM_WAIT_MS))) return 'later'
    const job = take(ticket).catch((error: unknown) =>
      log.error({ jid: ticket, err: error }, 'could not run the job'),
    )
    running.add(job)
    const answer = await job
    running.delete(job)
    room.giveBack()
    return answer
  })
  log.info({ pool, capacity }, 'worker started')

  return {
    async close(hurry) {
      leases.leaving = true
      const closed = stopTaking()
      const finished = Promise.all(running)
      const within = (ms: number, signal?: AbortSignal) =>
        Promise.race([finished, sleep(ms, undefined, { signal, ref: false }).catch(() => {})])

      if (running.size > 0)
        log.info(`waiting up to ${config.runner.shutdown_grace} s for ${running.size} running jobs`)
      await within(config.runner.shutdown_grace * 1000, hurry)
      for (const { stop } of leases.held) stop.abort(new Stop('cancelled', 'its worker was shut down'))
      // A task that is putting hosts back must not be cut short.
      const tidying = [...leases.held].some(({ claim }) => isTaskOperation(claim.spec.operate))
      const graces = runtime.plugins.map(
        ({ plugin }) => (tidying && 'stopGrace' in plugin && plugin.stopGrace) || 0,
      )
      await within(LAST_CALL_MS + Math.max(...graces) * 1000)
      leases.close()
      await Promise.race([Promise.allSettled([closed, leases.renew()]), sleep(1000)])
    },
  }
}
