import { setTimeout as sleep } from 'node:timers/promises'
import { ExedError } from '@exed/core'

const RETRY_MS = 200

/** Repeats a store call for as long as Redis is away. */
export async function persist<T>(call: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await call()
    } catch (error) {
      if (!ExedError.is(error) || error.code !== 'redis_unavailable') throw error
      await sleep(RETRY_MS)
    }
  }
}
