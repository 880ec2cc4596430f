import type { Offer } from '../offers/delivery.js'
import type { Parts } from '../parts.js'
import { closingEntry, type JobAndSpec } from './record.js'
import type { Outcome } from './spec.js'

/** Takes the answer of a script that may have ended a job, and returns whether it did. */
export function noteEnd(
  { delivery, onEnded }: Parts,
  job: JobAndSpec,
  outcome: Outcome,
  offers: Offer[] | null,
) {
  if (!offers) return false
  delivery.offer(offers)
  onEnded(job, outcome.phase, outcome.error)
  return true
}

/** Safe to repeat when its answer was lost. */
export async function finishJob(
  parts: Parts,
  job: JobAndSpec & { owner: string },
  outcome: Outcome,
): Promise<void> {
  const { phase, error, report = {}, isUnbegun } = outcome
  const args = [
    job.jid,
    job.owner,
    phase,
    error,
    closingEntry(job.spec, error),
    JSON.stringify(report),
    isUnbegun ? '1' : '',
  ]
  noteEnd(parts, job, outcome, await parts.replication.ifPossible('claims/finish', args))
}
