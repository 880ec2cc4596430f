import { setTimeout as sleep } from 'node:timers/promises'
import { isOutage } from './connection.js'

const RETRY_MS = 200

/** Repeats a store call for as long as Redis is away. */
export async function persist<T>(call: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await call()
    } catch (error) {
      if (!isOutage(error)) throw error
      await sleep(RETRY_MS)
    }
  }
}
