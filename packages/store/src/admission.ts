// What the script that creates a job is told beside the request.
import { DEFAULT_PROJECT, operationNamed } from '@exed/core'
import type { Audience } from './outbox.js'
import { encodeProgress, type Progress } from './progress.js'
import type { JobSpec } from './record.js'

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

export function encodeAdmission(jid: string, spec: JobSpec, lane: string, admission: Admission) {
  const { maxQueued, audience, firing, approvalMs, idempotency, delivery, progress, step } = admission
  const { operate, options, params, project, fleet, partOf, plan, schedule } = spec
  const operation = operationNamed(operate)
  // A run leaves that to its steps.
  const alters = operation.changes(params) && !options.check && operate !== 'runbook'
  const fields = {
    alters: alters ? (fleet ?? DEFAULT_PROJECT) : '',
    dry: options.check ? '1' : undefined,
    watches: options.check ? schedule : undefined,
    settles: plan && schedule,
    delivery,
    run: partOf?.jid,
    resumes: progress?.resumes,
    ...(progress && { ...encodeProgress(progress), turn: '0' }),
  }
  return {
    operate,
    pool: lane,
    project,
    fleet,
    // A step's hosts are held by its run.
    exclusive: operation.exclusive && !partOf,
    waits: spec.onConflict === 'queue',
    maxQueued,
    approvalMs,
    firing,
    hooks: JSON.stringify(audience ?? { done: [], failure: [] }),
    idempotency: idempotency?.key ?? '',
    fingerprint: idempotency?.fingerprint ?? '',
    delivery,
    isRepeat: admission.isRepeat,
    resumes: progress?.resumes,
    plan: plan && { moment: plan.moment, fleet: fleet ?? DEFAULT_PROJECT },
    step: step && { run: partOf!.jid, turn: step.turn, ...encodeProgress(step.progress(jid)) },
    fields: Object.entries(fields)
      .filter(([, value]) => value !== undefined)
      .flat(),
  }
}
