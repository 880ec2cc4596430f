// Which steps come next, and how a run ends. Nothing here does any I/O.
import { type EndPhase, JobState, type OperationName, operationNamed, PHASE_STATE } from '@exed/core'
import { allStepsOf, type Progress, type StepProgress } from '@exed/store'
import { handlersOf, parentsOf } from '../graph.js'

export const isLive = ({ phase }: StepProgress) =>
  phase === 'queued' || phase === 'awaiting_approval' || phase === 'running'
export const isOpen = (step: StepProgress) => step.phase === 'pending' || isLive(step)

export function hasFailed({ phase }: StepProgress): boolean {
  return phase !== 'pending' && phase !== 'skipped' && PHASE_STATE[phase] === JobState.failure
}

const isInOrder = ({ phase, leftOut, isBypassed, handled }: StepProgress) =>
  phase === 'done' || leftOut || isBypassed || (handled && phase !== 'cancelled')

const wasRefused = (inner: Progress) =>
  inner.cause?.isFault !== true &&
  allStepsOf(inner).some(
    ({ approve, phase, rejected_by, handled }) =>
      approve && !handled && (rejected_by ?? phase === 'timed_out'),
  )

function failureOf(step: StepProgress): NonNullable<Progress['cause']> {
  const { name, phase, message, approve, rejected_by } = step
  const verb =
    { cancelled: 'was cancelled', timed_out: 'timed out', lost: 'was lost' }[phase as string] ?? 'failed'
  return {
    phase: phase as EndPhase,
    error: rejected_by ? `the step ${name} was ${message}` : `the step ${name} ${verb}: ${message}`,
    isFault: approve === undefined && !(step.inner && wasRefused(step.inner)),
  }
}

export interface Stops {
  isCancelled: boolean
  /** It was cancelled, or has passed its timeout. */
  isStopped: boolean
}

/** A step whose turn has come. With `skip` it is not to run, and that is what to note of it. */
export interface Turn {
  step: StepProgress
  skip?: Partial<StepProgress>
}

function isWanted(progress: Progress, { section }: StepProgress, isCancelled: boolean): boolean {
  if (section === 'steps') return !progress.cause
  if (section === 'always') return true
  const hasGivenUp = progress.steps.some((step) => step.section === 'on_failure' && hasFailed(step))
  // Or else a caller's short timeout, or a question that nobody answers, could start a rollback.
  return progress.cause?.isFault === true && !isCancelled && !hasGivenUp
}

export function turnsOf(progress: Progress, { isCancelled, isStopped }: Stops): Turn[] {
  const open = progress.steps.filter(isOpen)
  const pending = open.filter(({ phase }) => phase === 'pending')
  if (!open[0]?.after)
    return pending
      .filter(({ stage }) => stage === open[0]!.stage)
      .map((step) => ({ step, skip: isWanted(progress, step, isCancelled) ? undefined : {} }))

  const ofGraph = pending.filter(({ after }) => after)
  if (isStopped) return ofGraph.map((step) => ({ step, skip: {} }))
  const judge = judgeOf(progress)
  return ofGraph.flatMap((step) => {
    const unmet = judge(step)
    return unmet
      ? { step, skip: unmet.length > 0 ? { isBypassed: true, message: unmet.join(', and ') } : undefined }
      : []
  })
}

/** The function tells why a step cannot run, with an empty list if it can, and nothing while those before it go on. */
function judgeOf({ steps }: Progress): (step: StepProgress) => string[] | undefined {
  const byName = new Map(steps.map((step) => [step.name, step]))
  const fates = new Map<string, 'open' | 'skipped' | 'success' | 'failure'>()

  function fateOf(name: string) {
    const step = byName.get(name)!
    if (!fates.has(name)) {
      // What a retry takes over counts only once the steps before it have led to it again.
      const unmet = step.reused ? judge(step) : []
      const own = step.phase === 'done' || step.leftOut ? 'success' : hasFailed(step) ? 'failure' : 'skipped'
      fates.set(name, isOpen(step) || !unmet ? 'open' : unmet.length > 0 ? 'skipped' : own)
    }
    return fates.get(name)!
  }

  function judge(step: StepProgress): string[] | undefined {
    const [{ after = {}, join }, parents] = [step, parentsOf(step)]
    const unmet: string[] = []
    for (const name of parents) {
      const fate = fateOf(name)
      if (fate === 'open') return undefined
      if (fate === 'skipped') unmet.push(`${name} was skipped`)
      else if (!after[fate]?.includes(name) && !after.always?.includes(name))
        unmet.push(`${name} did not ${fate === 'success' ? 'fail' : 'succeed'}`)
    }
    return join === 'any' && unmet.length < parents.length ? [] : unmet.slice(0, 3)
  }
  return judge
}

const holdsHosts = ({ operate }: StepProgress) =>
  operate !== undefined && operationNamed(operate as OperationName).exclusive

/** A runbook whose steps have yet to find or lock some of their hosts. */
const mayReachAny = ({ inner }: StepProgress) =>
  inner !== undefined && allStepsOf(inner).some(({ isLate, isApart }) => isLate ?? isApart)

/** Two steps that would hold the same host take turns, even in parallel. */
export function isBlocked({ steps }: Progress, step: StepProgress, runHosts: string[]): boolean {
  if (!holdsHosts(step)) return false
  const own = new Set(step.hosts ?? runHosts)
  const clashes = (other: StepProgress) =>
    mayReachAny(step) ||
    mayReachAny(other) ||
    (other.fleet === step.fleet && (other.hosts ?? runHosts).some((host) => own.has(host)))
  return steps.some((other) => isLive(other) && holdsHosts(other) && clashes(other))
}

/** Once no step is open. A stop that came too late to keep any step from its end does not count. */
export function outcomeOf({ steps, cause }: Progress): NonNullable<Progress['cause']> {
  const isUnfinished = steps.some((step) => step.section === 'steps' && !isInOrder(step))
  const ofTidying = steps.filter((step) => step.section !== 'steps' && hasFailed(step)).map(failureOf)
  const causes = [...(cause && isUnfinished ? [cause] : []), ...ofTidying]
  return { phase: causes[0]?.phase ?? 'done', error: causes.map(({ error }) => error).join('; then ') }
}

/** The progress with one step changed. */
export function withStep(progress: Progress, step: StepProgress, changes: Partial<StepProgress>): Progress {
  const changed = { ...step, ...changes }
  let { cause } = progress
  if (changed.section === 'steps' && hasFailed(changed)) {
    const failure = failureOf(changed)
    // Other branches go on after a refused approval, and may yet need on_failure.
    const outweighs = changed.after && !cause?.isFault && failure.isFault && changed.phase !== 'cancelled'
    if (handlersOf(progress.steps, changed).length > 0) changed.handled = true
    else if (!cause) cause = failure
    else if (outweighs) cause = { ...cause, error: `${cause.error}; then ${failure.error}`, isFault: true }
  }
  return {
    ...progress,
    cause,
    steps: progress.steps.map((other) => (other.name === step.name ? changed : other)),
  }
}
