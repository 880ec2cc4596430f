import { messageOf, stopNotice } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { repeat } from '@exed/core/service'
import { indexJob } from '../jobs/create.js'
import { noteEnd } from '../jobs/ending.js'
import type { Situation } from '../jobs/kinds.js'
import { readJobs } from '../jobs/read.js'
import { closingEntry } from '../jobs/record.js'
import type { JobSpec, Outcome } from '../jobs/spec.js'
import type { Offer } from '../offers/delivery.js'
import type { Parts } from '../parts.js'
import { gatherSlices } from '../slices/gather.js'
import { partsOf } from '../slices/slices.js'
import { encodeOutcome } from '../versions/index.js'

const LOST: Outcome = { phase: 'lost', error: 'its worker stopped answering' }

/** How a job ends whose time in a situation has run out, and what the log says. */
const EXPIRIES: Partial<Record<Situation, [Outcome, said: string]>> = {
  unconfirmed: [
    { phase: 'failed', error: 'its API stopped answering before it had accepted the job, so nothing ran' },
    'job not confirmed',
  ],
  unapproved: [{ phase: 'timed_out', error: 'nobody approved it in time' }, 'job not approved in time'],
  leased: [LOST, 'job lost'],
  gathering: [{ phase: 'lost', error: 'the outcomes of its slices cannot be read' }, 'job lost'],
}

type Swept = [Offer[], overdue: string[], unindexed: string[], unerased: [jid: string, why: string][]]

/** Finishes what dead processes left, and removes old jobs. Returns the function that stops it. */
export function startSweeper(parts: Parts, retention: number, endsArchiving = false): () => void {
  const { connection, delivery, health, history, log } = parts
  const archiving = history.hasDatabase ? 'begin' : endsArchiving ? 'end' : ''
  let sweptGeneration = 1
  return repeat(LEASE.beatMs, log, async () => {
    // It logs what it finds. A Redis that is full must still be swept, since that is what frees it.
    void health.check().catch(() => {})
    const { generation } = connection
    const args = [Math.ceil(retention * 1000), generation > sweptGeneration ? 'reconnected' : '', archiving]
    const [offers, overdue, unindexed, unerased] = await connection.script<Swept>('sweep/sweep', args)
    sweptGeneration = generation
    delivery.offer(offers)
    for (const [jid, why] of unerased) log.warn({ jid }, `an old job could not be erased: ${why}`)

    // One job must not hold up the others.
    const passOver = (ticket: string) => (error: unknown) => {
      connection.assertUsable()
      log.warn({ jid: partsOf(ticket).jid }, `the sweep could not deal with a job: ${messageOf(error)}`)
    }
    for (const jid of unindexed) await indexJob(parts, jid).catch(passOver(jid))
    for (const ticket of overdue) await expire(parts, ticket).catch(passOver(ticket))
  })
}

/** Ends a job or a slice whose time has run out, provided that it still has. */
export async function expire(parts: Parts, ticket: string): Promise<void> {
  const { connection, log } = parts
  const { jid, slice } = partsOf(ticket)
  const [record] = await readJobs(parts, [jid])
  if (!record) return
  if (record.outcomes) return gatherSlices(parts, jid)
  if (slice !== undefined) {
    if (
      !(await connection.script('slices/end', [ticket, '', encodeOutcome(LOST), entryFor(record.spec, LOST)]))
    )
      return
    log.warn({ jid, slice: slice + 1 }, 'slice lost')
    return gatherSlices(parts, jid)
  }
  const [outcome, said] = EXPIRIES[record.situation] ?? []
  if (!outcome) return
  const args = [jid, record.situation, outcome.phase, outcome.error, entryFor(record.spec, outcome)]
  if (noteEnd(parts, record, outcome, await connection.script('sweep/expire', args))) log.warn({ jid }, said!)
}

function entryFor(spec: JobSpec, { phase, error }: Outcome): string {
  const { msg, ...extra } = phase === 'lost' ? stopNotice(error, 'nobody is left to tell') : { msg: error }
  return closingEntry(spec, msg, extra)
}
