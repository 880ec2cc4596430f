// A job is stored unconfirmed, and confirmed once Redis has answered. A 503 comes only before that, so its job never runs.
import { randomUUID } from 'node:crypto'
import { ExedError, messageOf } from '@exed/core'
import { findJobs } from '../archive/lookup.js'
import type { Offer } from '../offers/delivery.js'
import type { Parts } from '../parts.js'
import { persist } from '../redis/persist.js'
import { Refusal } from '../redis/refusals.js'
import { type Admission, encodeAdmission, needsConfirming, type Origins } from './admission.js'
import { alreadyResumed, FiringRefused, hostHeld, noSuchJob, Overtaken, stalePlan } from './errors.js'
import type { JobSpec } from './spec.js'

/** A POST is answered within two seconds, whenever Redis hangs. */
const ANSWER_MS = 1900

type Declined =
  | ['conflict' | 'stale', jid: string, host: string]
  | ['mismatch' | 'missing' | 'overlap' | 'resumed', jid: string]
  | ['full' | 'withdrawn' | 'fired' | 'overtaken' | 'deleted' | 'forgotten']

type Reply =
  ['created', Offer[], unindexed: 1 | null] | ['replayed', jid: string, unconfirmed: 1 | null] | Declined

export async function createJob(parts: Parts, spec: JobSpec, admission: Admission) {
  const { replication, delivery } = parts
  replication.assertPossible()
  const origins = await originsOf(parts, spec, admission)
  const [jid, answerBy] = [randomUUID(), performance.now() + ANSWER_MS]
  const args = encodeAdmission(jid, spec, admission, origins)
  const reply = await replication.strictly<Reply>('jobs/create', args).catch((error: unknown) => {
    // These refusals come before any write.
    const untouched = error instanceof Refusal && ['OOM', 'READONLY', 'MISCONF'].includes(error.kind)
    if (untouched || !needsConfirming(admission)) throw error
    void withdraw(parts, jid)
    const message = `${messageOf(error)}; job ${jid} may have been stored, but will not run`
    throw new ExedError('redis_unavailable', message, { jid })
  })

  if (reply[0] === 'replayed') {
    if (reply[2]) await confirm(parts, reply[1], answerBy)
    return { jid: reply[1], replayed: true }
  }
  if (reply[0] !== 'created') throw errorFor(reply, admission)
  delivery.offer(reply[1])
  if (needsConfirming(admission)) await confirm(parts, jid, answerBy)
  // The job exists whatever happens here, and the sweep makes up for it.
  if (reply[2]) await indexJob(parts, jid).catch(() => {})
  return { jid, replayed: false }
}

async function originsOf(parts: Parts, { plan }: JobSpec, { progress }: Admission): Promise<Origins> {
  const { hasDatabase } = parts.history
  const find = async (jid?: string) => (jid ? (await findJobs(parts, [jid]))[0] : undefined)
  const [planned, resumed] = [await find(plan?.jid), await find(progress?.resumes)]
  return {
    hasDatabase,
    planSource: planned?.archivedFrom,
    successor: resumed?.archivedFrom && resumed.resumedBy,
  }
}

/** Lists a large job under the rest of its hosts. */
export async function indexJob({ connection }: Parts, jid: string): Promise<void> {
  while (await connection.script('jobs/index', [jid]));
}

/** Once this is sent the job may run. So it throws only if Redis says that it cannot, and goes on trying after the answer. */
async function confirm({ replication, delivery }: Parts, jid: string, answerBy: number): Promise<void> {
  const confirming = persist(() => replication.ifPossible<Offer[] | null>('jobs/confirm', [jid]), false).then(
    (offers) => {
      delivery.offer(offers ?? [])
      return offers ? 'confirmed' : 'too late'
    },
  )
  let timer: NodeJS.Timeout | undefined
  const overdue = new Promise(
    (resolve) => (timer = setTimeout(resolve, Math.max(answerBy - performance.now(), 100))),
  )
  const outcome = await Promise.race([confirming, overdue]).finally(() => clearTimeout(timer))
  if (outcome === 'too late')
    throw new ExedError('redis_unavailable', `job ${jid} ended before it was accepted, and did not run`, {
      jid,
    })
}

/** Without this, a creation that reached Redis would hold its hosts for a while, and end as a failure. */
async function withdraw({ connection, replication, delivery, log }: Parts, jid: string): Promise<void> {
  delivery.offer(await persist(() => connection.script('jobs/withdraw', [jid]), false))
  log.info({ jid }, 'withdrew a job that was answered with 503')
  // A replica may have the creation alone, and be the next primary.
  delivery.offer(await persist(() => replication.strictly('jobs/withdraw', [jid]), false))
}

function errorFor(reply: Declined, { maxQueued }: Admission): Error {
  const [, jid = '', host = ''] = reply
  switch (reply[0]) {
    case 'mismatch':
      return new ExedError(
        'idempotency_conflict',
        `this Idempotency-Key made job ${jid} from another request`,
        { jid },
      )
    case 'conflict':
      return hostHeld(jid, host)
    case 'stale':
      return stalePlan(jid, host)
    case 'missing':
      return noSuchJob(jid)
    case 'forgotten':
      return new ExedError(
        'stale_plan',
        'the plan is older than what Redis knows of changes to its hosts; make a new plan',
      )
    case 'resumed':
      return alreadyResumed(jid)
    case 'deleted':
      return new ExedError('idempotency_conflict', 'the job that this request made has just been deleted')
    case 'overtaken':
      return new Overtaken()
    case 'fired':
      return new FiringRefused('it has fired for this time already')
    case 'overlap':
      return new FiringRefused(`its last job, ${jid}, has not ended`)
    default:
      return new ExedError(
        'too_busy',
        `${maxQueued} jobs are waiting or running, which is the limit max_queued`,
      )
  }
}
