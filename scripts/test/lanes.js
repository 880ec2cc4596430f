import { availableParallelism, cpus } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'

const LOOK_MS = 1000
const IDLE_SHARE = 0.1

/** Returns a function that tells what share of the cores' time was idle since it was last called. */
function idleMeter() {
  let [idle, all] = [0, 0]
  return () => {
    const [idleBefore, allBefore] = [idle, all]
    const times = cpus().map((cpu) => cpu.times)
    idle = times.reduce((sum, each) => sum + each.idle, 0)
    all = times.flatMap(Object.values).reduce((sum, each) => sum + each, 0)
    return (idle - idleBefore) / (all - allBefore)
  }
}

/**
 * Runs one item more than there are cores, since each often waits for a moment.
 * Runs yet more while the cores have time to spare, as when tests wait for a lease.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => Promise<void>} action
 */
export async function keepCoresBusy(items, action) {
  const cores = availableParallelism()
  const idleShare = idleMeter()
  /** @type {Set<Promise<unknown>>} */
  const running = new Set()
  for (const item of items) {
    while (running.size > cores) {
      idleShare()
      const hasLooked = await Promise.race([sleep(LOOK_MS, true), ...running])
      if (hasLooked === true && running.size <= 2 * cores && idleShare() > IDLE_SHARE) break
    }
    /** @type {Promise<unknown>} */
    const done = action(item).finally(() => running.delete(done))
    running.add(done)
  }
  await Promise.all(running)
}
