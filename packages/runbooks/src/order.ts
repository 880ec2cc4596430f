// Which steps come next, and how a run ends. Nothing here does any I/O.
import { type EndPhase, JobState, operationNamed, PHASE_STATE, type StepOperation } from '@exed/core'
import type { Progress, StepProgress } from '@exed/store'

export const isLive = ({ phase }: StepProgress) => phase === 'queued' || phase === 'awaiting_approval'
export const isOpen = (step: StepProgress) => step.phase === 'pending' || isLive(step)

export function hasFailed({ phase }: StepProgress): boolean {
  return phase !== 'pending' && phase !== 'skipped' && PHASE_STATE[phase] === JobState.failure
}

const isUnfinished = ({ steps }: Progress) =>
  steps.some(({ section, phase, leftOut }) => section === 'steps' && phase !== 'done' && !leftOut)

function failureOf({ name, phase, message, operate }: StepProgress): NonNullable<Progress['cause']> {
  const verb =
    { cancelled: 'was cancelled', timed_out: 'timed out', lost: 'was lost' }[phase as string] ?? 'failed'
  return {
    phase: phase as EndPhase,
    error: `the step ${name} ${verb}: ${message}`,
    isFault: operate !== undefined,
  }
}

/** Whether a step is to run when its turn comes. */
export function isWanted(progress: Progress, { section }: StepProgress, isCancelled: boolean): boolean {
  if (section === 'steps') return !progress.cause
  if (section === 'always') return true
  const hasGivenUp = progress.steps.some((step) => step.section === 'on_failure' && hasFailed(step))
  // Or else a caller's short timeout, or a question that nobody answers, could start a rollback.
  return progress.cause?.isFault === true && !isCancelled && !hasGivenUp
}

/** A step whose turn has come. Two that would hold the same host take turns, even in parallel. */
export function nextStep({ steps }: Progress): StepProgress | undefined {
  const stage = steps.find(isOpen)?.stage
  const holdsHosts = ({ operate }: StepProgress) =>
    operate !== undefined && operationNamed(operate as StepOperation).exclusive
  const holders = steps.filter((step) => isLive(step) && holdsHosts(step))
  function isBlocked(step: StepProgress): boolean {
    const own = new Set(step.hosts)
    return (
      holdsHosts(step) &&
      holders.some(({ hosts }) => !hosts || !step.hosts || hosts.some((host) => own.has(host)))
    )
  }
  return steps.find((step) => step.stage === stage && step.phase === 'pending' && !isBlocked(step))
}

/** Once no step is open. A stop that came too late to keep any step from its end does not count. */
export function outcomeOf(progress: Progress): NonNullable<Progress['cause']> {
  const ofTidying = progress.steps
    .filter((step) => step.section !== 'steps' && hasFailed(step))
    .map(failureOf)
  const causes = [...(isUnfinished(progress) ? [progress.cause!] : []), ...ofTidying]
  return { phase: causes[0]?.phase ?? 'done', error: causes.map(({ error }) => error).join('; then ') }
}

/** The progress with one step changed. */
export function withStep(progress: Progress, step: StepProgress, changes: Partial<StepProgress>): Progress {
  const changed = { ...step, ...changes }
  const cause =
    progress.cause ?? (changed.section === 'steps' && hasFailed(changed) ? failureOf(changed) : undefined)
  return { ...progress, cause, steps: progress.steps.map((other) => (other === step ? changed : other)) }
}
