import { setTimeout as sleep } from 'node:timers/promises'
import { isOutage } from './connection.js'

const RETRY_MS = 200

/** Repeats a store call for as long as Redis is away. Unless it `holdsProcess`, the process may exit meanwhile. */
export async function persist<T>(call: () => Promise<T>, holdsProcess = true): Promise<T> {
  for (;;) {
    try {
      return await call()
    } catch (error) {
      if (!isOutage(error)) throw error
      await sleep(RETRY_MS, undefined, { ref: holdsProcess })
    }
  }
}
