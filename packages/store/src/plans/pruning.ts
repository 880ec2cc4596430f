import { repeat } from '@exed/core/service'
import { key } from '../keys.js'
import type { Parts } from '../parts.js'

const HOUR = 3600

/** Forgets the changes to hosts that came before every plan that is still kept. Returns the function that stops it. */
export function startPruning({ connection, log }: Parts, retention: number): () => void {
  const everyMs = Math.ceil(Math.min(retention || HOUR, HOUR) * 1000)
  return repeat(everyMs, log, async () => {
    // A dry run that begins from here on draws a higher number.
    let lowest = Number(await connection.use((redis) => redis.get(key.changeNumber)))
    if (!lowest || !(await connection.use((redis) => redis.set(key.pruner, 1, 'PX', everyMs, 'NX')))) return
    for (let after: string | null = '0'; after !== null;)
      [after, lowest] = await connection.script<[string | null, number]>('plans/oldest', [after, lowest])

    const fleets = await connection.use((redis) =>
      redis.scanStream({ match: key.touched('*'), count: 1000 }).toArray(),
    )
    for (const marks of fleets.flat() as string[]) {
      let cursor = '0'
      do cursor = await connection.script('plans/prune', [marks, cursor, lowest])
      while (cursor !== '0')
    }
  })
}
