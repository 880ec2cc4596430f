// Keeps work whose length others decide from holding up the process. It is no part of the SDK.
import { setImmediate } from 'node:timers/promises'
import { type Context, createContext, Script } from 'node:vm'

const SLICE_MS = 10

export class TooSlow extends Error {
  constructor(ms: number) {
    super(`takes more than ${ms / 1000} s`)
  }
}

let stage: { context: Context; script: Script } | undefined

/** Breaks `work` off after `ms`, even within a regular expression. It has to be safe to start again. */
export function withinTime<T>(ms: number, work: () => T): T {
  const { context, script } = (stage ??= { context: createContext(), script: new Script('work()') })
  for (let usedMs = 0; usedMs < ms / 2;) {
    const before = process.cpuUsage()
    try {
      context.work = work
      return script.runInContext(context, { timeout: ms }) as T
    } catch (error) {
      if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error
    } finally {
      context.work = undefined
    }
    // On a busy machine the time may have gone to other processes.
    const { user, system } = process.cpuUsage(before)
    usedMs += (user + system) / 1000
  }
  throw new TooSlow(ms)
}

let lastTurn = Promise.resolve()

/** Resolves for one caller in each turn of the event loop, so that requests are served between any two. */
export function ownTurn(): Promise<void> {
  return (lastTurn = lastTurn.then(() => setImmediate()))
}

/** Gives a function for a long loop to await in each round. It lets other work in every few milliseconds. */
export function pacer(): () => Promise<void> | undefined {
  let since = performance.now()
  return () =>
    performance.now() - since < SLICE_MS ? undefined : ownTurn().then(() => void (since = performance.now()))
}
