import type { Inventory, Logger } from '@exed/core'
import { repeat } from '@exed/core/service'
import type { Connection } from './connection.js'

const KEY = 'exed:inventory-refreshes'

/** Reads this process's inventory anew, and asks the other processes to do so. */
export async function refreshEverywhere(connection: Connection, inventory: Inventory): Promise<void> {
  inventory.refresh?.()
  // Without Redis the others still reload dynamic sources by themselves.
  await connection.use((redis) => redis.incr(KEY)).catch(() => {})
}

/** Returns the function that stops it. */
export function followRefreshes(connection: Connection, inventory: Inventory, log: Logger): () => void {
  let seen: string | null | undefined
  return repeat(1000, log, async () => {
    const count = await connection.use((redis) => redis.get(KEY))
    if (seen !== undefined && count !== seen) inventory.refresh?.()
    seen = count
  })
}
