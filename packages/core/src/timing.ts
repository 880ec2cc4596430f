// Keeps work whose length others decide from holding up the process. It is no part of the SDK.
import { readFileSync } from 'node:fs'
import { setImmediate } from 'node:timers/promises'
import { type Context, createContext, Script } from 'node:vm'

const SLICE_MS = 10

export class TooSlow extends Error {
  constructor(ms: number) {
    super(`takes more than ${ms / 1000} s`)
  }
}

/** Of this thread, where the system tells that, and else of the process. */
export function cpuMs(): number {
  try {
    const nanoseconds = Number.parseInt(readFileSync('/proc/thread-self/schedstat', 'latin1'))
    if (nanoseconds > 0) return nanoseconds / 1e6
  } catch {
    // It is not Linux.
  }
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

let stage: { context: Context; script: Script } | undefined

/** Breaks `work` off after `ms` of CPU, or somewhat more, even within a regular expression. It has to be safe to start again. */
export function withinTime<T>(ms: number, work: () => T): T {
  const { context, script } = (stage ??= { context: createContext(), script: new Script('work()') })
  for (let timeout = ms; ; timeout *= 3) {
    const before = cpuMs()
    try {
      context.work = work
      return script.runInContext(context, { timeout }) as T
    } catch (error) {
      if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error
    } finally {
      context.work = undefined
    }
    // On a busy machine the time may have gone to other processes.
    if (cpuMs() - before > ms * 0.8) throw new TooSlow(ms)
  }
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
