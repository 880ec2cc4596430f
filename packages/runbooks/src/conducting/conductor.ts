import { repeat } from '@exed/core/service'
import type { Runtime } from '@exed/runtime'
import { isOutage, type Store } from '@exed/store'
import { advance } from './advance.js'

const POLL_MS = 1000
const MOST_AT_ONCE = 200

/**
 * Moves on the runs that are due: with a pool, only its own, since its workers may lack the projects
 * and plugins of others. It keeps nothing in memory. Returns the function that stops it.
 */
export function startConductor(runtime: Runtime, store: Store, pool?: string): () => void {
  const { log } = runtime
  /** The runs that it is at, and whether each has fallen due again meanwhile. */
  const underWay = new Map<string, boolean>()
  let [busy, woken, isStopped] = [false, false, false]

  // Apart from the others, since one move may wait long for an inventory.
  async function conduct(jid: string, clock: () => number): Promise<void> {
    if (underWay.has(jid)) return void underWay.set(jid, true)
    try {
      for (let goesOn = true; goesOn && !isStopped;) {
        underWay.set(jid, false)
        const run = await store.runbooks.read(jid)
        goesOn = run !== undefined && ((await advance(runtime, store, run, clock())) || underWay.get(jid)!)
      }
    } catch (error) {
      complain(error, jid)
    }
    underWay.delete(jid)
  }

  async function round(): Promise<void> {
    const projects = runtime.projects.all.map(({ name }) => name)
    const { now, jids } = await store.runbooks.due(pool, projects)
    const askedAt = performance.now()
    woken ||= jids.length > 0
    for (const jid of jids) void conduct(jid, () => now + Math.floor(performance.now() - askedAt))
  }

  // Whatever went wrong, the run falls due again.
  function complain(error: unknown, jid?: string): void {
    if (!isOutage(error)) log.error({ jid, err: error }, 'could not move a runbook on')
  }

  async function look(): Promise<void> {
    woken = true
    if (busy) return
    for (busy = true; woken && underWay.size < MOST_AT_ONCE;) {
      woken = false
      await round().catch(complain)
    }
    busy = false
  }

  const stops = [repeat(POLL_MS, log, look), store.runbooks.onWake(() => void look())]
  return () => {
    isStopped = true
    for (const stop of stops) stop()
  }
}
