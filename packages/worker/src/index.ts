import { randomUUID } from 'node:crypto'
import { hostname } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import { Stop } from '@exed/engine'
import { isTaskOperation } from '@exed/plugins/requests'
import type { Runtime } from '@exed/runtime'
import {
  consume,
  DEFAULT_POOL,
  lanesOf,
  partsOf,
  persist,
  queueName,
  stalePlan,
  type Store,
} from '@exed/store'
import { Capacity } from './capacity.js'
import { Lease, Leases } from './leases.js'
import { runJob } from './run-job.js'

/** How long jobs get to stop and store their end once the grace time is over, beside a task's own time. */
const LAST_CALL_MS = 25_000
const ROOM_WAIT_MS = 1000
/** How long a slice that is for another worker is held at most, so that it does not come straight back. */
const PASS_ON_MS = 50

export interface RunningWorker {
  /** Takes nothing new and waits for its jobs. Those that outlast the grace time, or `hurry`, are stopped. */
  close(hurry: AbortSignal): Promise<void>
}

export function startWorker(runtime: Runtime, store: Store, pool = DEFAULT_POOL): RunningWorker {
  const { log, config, version } = runtime
  const capacity = config.runner.jobs
  const identity = { id: randomUUID(), host: hostname(), pid: process.pid, pool, version, capacity }
  const leases = new Leases(store, () => ({ ...identity, links: runtime.projects.openLinks() }), log)
  const running = new Set<Promise<unknown>>()

  async function take(ticket: string): Promise<'later' | void> {
    // An offer that is left unclaimed is made again.
    if (leases.leaving) return
    const owner = randomUUID()
    const isSlice = partsOf(ticket).slice !== undefined
    let claimedAt = 0
    const claim = await persist(() => {
      claimedAt = performance.now()
      return isSlice ? store.runs.claimSlice(ticket, owner, identity.id) : store.runs.claim(ticket, owner)
    })
    if (claim === 'later') return sleep(Math.random() * PASS_ON_MS, claim)
    if (!claim) return
    if (claim.stale)
      return persist(() => store.runs.finish(claim, 'failed', stalePlan(...claim.stale!).message))
    if (claim.spec.slices && !isSlice) return persist(() => store.runs.divide(claim))
    const lease = new Lease(claim, claimedAt)
    leases.held.add(lease)
    leases.watch()
    await runJob(runtime, store, lease, () => leases.watch()).finally(() => leases.held.delete(lease))
  }

  const room = new Capacity(capacity)
  const lanes = lanesOf(pool).map((lane) =>
    consume(store.connection, queueName(lane), capacity, log, async ({ id: jid }) => {
      // Jobs of another lane may fill this worker.
      if (!(await room.take(ROOM_WAIT_MS))) return 'later'
      const job = take(jid).catch((error: unknown) => log.error({ jid, err: error }, 'could not run the job'))
      running.add(job)
      const answer = await job
      running.delete(job)
      room.giveBack()
      return answer
    }),
  )
  log.info({ pool, capacity }, 'worker started')

  return {
    async close(hurry) {
      leases.leaving = true
      const closed = Promise.allSettled(lanes.map((close) => close()))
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
