// What the script that creates a job is told.
import { DEFAULT_PROJECT, operationNamed } from '@exed/core'
import type { Audience } from '../notices/audience.js'
import { encodeProgress, otherProjectsOf, type Progress } from '../runbooks/progress.js'
import { encodeAudience, encodeRequest, FIELD, lockFields, requiredBy } from '../versions/index.js'
import type { RequestFields, RunbookFields } from './fields.js'
import { kindOf } from './kinds.js'
import type { JobSpec } from './spec.js'

export interface Admission {
  maxQueued: number
  audience?: Audience
  /** Set if a schedule makes it: which one, and the time for which it fires. */
  firing?: { name: string; at: number }
  /** If set, the job waits this long for an approval. */
  approvalMs?: number
  idempotency?: { key: string; fingerprint: string }
  /** What an inbound hook's delivery is known by. That is remembered beyond the life of its job. */
  delivery?: string
  /** One of those two is known to have made a job, and the request has not been prepared for another. */
  isRepeat?: boolean
  /** For the run of a runbook: its steps. */
  progress?: Progress
  /** For a step: the turn of its run, and the run's progress with this job in it. */
  step?: { turn: string; progress(jid: string): Progress }
}

/** A firing or a step has no caller to answer. It is tried again, and then finds its job made or not. */
export const needsConfirming = ({ firing, step }: Admission) => !firing && !step

/** What the script cannot see for itself of the jobs that the new one is made from, if those have left Redis. */
export interface Origins {
  hasDatabase?: boolean
  /** The id of the Redis on which its plan ran. */
  planSource?: string
  /** The run that has gone on from the one that it would resume. */
  successor?: string
}

export function encodeAdmission(
  jid: string,
  { hosts, ...spec }: JobSpec,
  admission: Admission,
  origins: Origins = {},
): string[] {
  const { maxQueued, audience, firing, approvalMs, idempotency, delivery, isRepeat, progress, step } =
    admission
  const { operate, options, params, project, fleet, partOf, plan, schedule } = spec
  const [operation, kind] = [operationNamed(operate), kindOf(spec)]
  const request = encodeRequest(spec, requiredBy(spec, progress))
  // A run holds the hosts of its steps, and leaves it to those to alter them.
  const takesLocks = operation.exclusive && !partOf
  const alters = operation.changes(params) && !options.check && kind !== 'runbook'
  const fields: RequestFields & RunbookFields = {
    kind,
    requires: request.requires?.join(' '),
    operate,
    project,
    pool: request.pool,
    ...lockFields(takesLocks, fleet),
    alters: alters ? (fleet ?? DEFAULT_PROJECT) : '',
    dry: options.check ? '1' : undefined,
    plan:
      plan && JSON.stringify({ [FIELD.changeNumber]: plan.changeNumber, fleet: fleet ?? DEFAULT_PROJECT }),
    [FIELD.checksDriftOf]: options.check ? schedule : undefined,
    [FIELD.correctsDriftOf]: plan && schedule,
    run: partOf?.jid,
    root: spec.rootRun,
    approval_ms: approvalMs ? String(Math.ceil(approvalMs)) : undefined,
    run_at: spec.runAt?.toString(),
    hooks: JSON.stringify(encodeAudience(spec, audience)),
    idempotency: idempotency?.key ?? '',
    fingerprint: idempotency?.fingerprint ?? '',
    delivery,
    ...(progress && {
      ...encodeProgress(progress),
      turn: '0',
      resumes: progress.resumes,
      projects: otherProjectsOf(progress).join(' ') || undefined,
    }),
  }
  const terms = {
    ...origins,
    fields,
    maxQueued,
    firing,
    isRepeat,
    isConfirmed: !needsConfirming(admission),
    needsFreeHosts: takesLocks && spec.onConflict !== 'queue' && !approvalMs,
    plan: plan?.jid,
    retryOf: spec.retryOf,
    step: step && { turn: step.turn, ...encodeProgress(step.progress(jid)) },
  }
  return [jid, ...[request, hosts, terms].map((value) => JSON.stringify(value))]
}
