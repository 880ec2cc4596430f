import type { Job, StepView } from '@exed/core'
import type { JobRecord } from '@exed/store'

export type Status = 'pending' | 'running' | 'successful' | 'failed' | 'error' | 'canceled'

const BY_PHASE: Record<Job['phase'], Status> = {
  awaiting_approval: 'pending',
  queued: 'pending',
  running: 'running',
  done: 'successful',
  failed: 'failed',
  timed_out: 'failed',
  lost: 'error',
  cancelled: 'canceled',
}

export const isOver = (status: string) => ['successful', 'failed', 'error', 'canceled'].includes(status)

export const hasFailed = (status: Status) => isOver(status) && status !== 'successful'

export const timeOf = (ms: number | undefined) => (ms === undefined ? null : new Date(ms).toISOString())

/** A denial is a failure, as in AWX. It must not pass for a cancel, after which the awx command exits with 0. */
export function statusOf({ job, progress, times, cancelReason }: JobRecord): Status {
  if (job.phase === 'awaiting_approval' && times.began) return 'running'
  const isOfAStep = progress?.awx?.kind === 'workflow' || job.steps?.some(({ rejected_by }) => rejected_by)
  const isRefused = job.rejected_by ?? (times.began && !cancelReason && isOfAStep)
  return job.phase === 'cancelled' && isRefused ? 'failed' : BY_PHASE[job.phase]
}

/** Undefined for a step that the run has not come to, or has passed by. */
export function statusOfStep({ phase, rejected_by }: StepView): Status | undefined {
  if (phase === 'pending' || phase === 'skipped') return undefined
  return rejected_by ? 'failed' : BY_PHASE[phase]
}
