import type { Logger } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { repeat } from '@exed/core/service'
import type { Offer } from './delivery.js'
import { partsOf } from './slices.js'
import type { Store } from './store.js'

/** Finishes what dead processes left, and removes old jobs. Returns the function that stops it. */
export function startSweeper(
  { connection, delivery, health, jobs, runs }: Store,
  retention: number,
  log: Logger,
) {
  let sweptGeneration = 1
  return repeat(LEASE.beatMs, log, async () => {
    // It logs what it finds. A Redis that is full must still be swept, since that is what frees it.
    void health.check().catch(() => {})
    const { generation } = connection
    const [offers, expired, unindexed] = await connection.script<[Offer[], string[], string[]]>('sweep', [
      Math.ceil(retention * 1000),
      generation > sweptGeneration ? 'reconnected' : '',
    ])
    sweptGeneration = generation
    delivery.offer(offers)
    for (const jid of unindexed) await jobs.index(jid)
    for (const ticket of expired) {
      const { jid, slice } = partsOf(ticket)
      const [record] = await jobs.getMany([jid])
      if (!record) continue
      if (record.outcomes) await runs.conclude(jid)
      else if (slice !== undefined) {
        if (await runs.expireSlice(record, ticket)) log.warn({ jid, slice: slice + 1 }, 'slice lost')
      } else if (await runs.expire(record))
        log.warn({ jid }, record.job.phase === 'running' ? 'job lost' : 'job not approved in time')
    }
  })
}
