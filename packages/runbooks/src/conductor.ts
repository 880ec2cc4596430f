import { repeat } from '@exed/core/service'
import type { Runtime } from '@exed/runtime'
import { isOutage, type Store } from '@exed/store'
import { advance } from './advance.js'

const POLL_MS = 1000

/**
 * Moves on the runs that are due: with a pool, only its own, since its workers may lack the projects
 * and plugins of others. It keeps nothing in memory. Returns the function that stops it.
 */
export function startConductor(runtime: Runtime, store: Store, pool?: string): () => void {
  const { log } = runtime
  let busy = false
  let woken = false

  async function conduct(jid: string, clock: () => number): Promise<void> {
    for (let run; (run = await store.runbooks.read(jid));)
      if (!(await advance(runtime, store, run, clock()))) return
  }

  async function round(): Promise<void> {
    const { now, jids } = await store.runbooks.due(pool)
    const askedAt = performance.now()
    woken ||= jids.length > 0
    const clock = () => now + Math.floor(performance.now() - askedAt)
    await Promise.all(jids.map((jid) => conduct(jid, clock).catch((error: unknown) => complain(error, jid))))
  }

  // Whatever went wrong, the run falls due again.
  function complain(error: unknown, jid?: string): void {
    if (!isOutage(error)) log.error({ jid, err: error }, 'could not move a runbook on')
  }

  async function look(): Promise<void> {
    woken = true
    if (busy) return
    for (busy = true; woken;) {
      woken = false
      await round().catch(complain)
    }
    busy = false
  }

  const stops = [repeat(POLL_MS, log, look), store.runbooks.onWake(() => void look())]
  return () => stops.forEach((stop) => stop())
}
