// One move of a run. Each is refused if another process has moved first, so none is made twice.
import { ExedError, JobState } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import type { Progress, RunbookRun, StepProgress, Store } from '@exed/store'
import { isLive, isOpen, isWanted, nextStep, withStep } from './order.js'
import { afterStep, ending } from './results.js'
import { startStep } from './start-step.js'

/** Why the steps of a section are to stop, if they are. Nothing but a cancel of its own job stops a step of "always". */
function stopFor(
  { cancelReason: cancel, beganAt, spec }: RunbookRun,
  section: StepProgress['section'],
  now: number,
): Progress['cause'] {
  const { timeout = Infinity } = spec.options
  if (cancel && section !== 'always') return { phase: 'cancelled', error: cancel }
  if (section === 'steps' && now - beganAt > timeout * 1000)
    return { phase: 'timed_out', error: `timed out after ${timeout} s` }
  return undefined
}

function answerTo(run: RunbookRun, step: StepProgress, now: number): Partial<StepProgress> | undefined {
  const { approver, until } = run.gate!
  if (approver) return { phase: 'done', approved_by: approver, approvedAt: now }
  const stop = stopFor(run, step.section, now)
  if (stop) return { phase: stop.phase, message: stop.error }
  return now > until ? { phase: 'timed_out', message: 'nobody approved it in time' } : undefined
}

/** The first time at which an approval that nobody gives is over. */
function endOfWait({ gate, beganAt, spec }: RunbookRun, { section }: StepProgress): number {
  const { timeout = Infinity } = spec.options
  return Math.min(gate!.until, section === 'steps' ? beganAt + timeout * 1000 : Infinity) + 1
}

/** Returns false when there is nothing to do but wait. `now` is by Redis's clock. */
export async function advance(
  runtime: Runtime,
  store: Store,
  run: RunbookRun,
  now: number,
): Promise<boolean> {
  const { progress } = run
  const moved = (made: Promise<void>) => made.then(() => true)

  const gate = progress.steps.find(({ phase }) => phase === 'awaiting_approval')
  if (gate) {
    const answer = answerTo(run, gate, now)
    if (!answer) return store.runbooks.restUntil(run, endOfWait(run, gate)).then(() => false)
    const cause = progress.cause ?? (answer.approved_by ? undefined : stopFor(run, 'steps', now))
    return moved(store.runbooks.move(run, { progress: withStep({ ...progress, cause }, gate, answer) }))
  }

  const cause = stopFor(run, 'steps', now)
  if (cause && !progress.cause && progress.steps.some((step) => step.section === 'steps' && isOpen(step)))
    return moved(store.runbooks.move(run, { progress: { ...progress, cause } }))

  for (const step of progress.steps.filter(isLive)) {
    const [record] = await store.jobs.getMany([step.jid!])
    if (record?.job.state !== JobState.running)
      return moved(store.runbooks.move(run, afterStep(run, step, record)))
    const stop = stopFor(run, step.section, now)
    if (stop) await store.jobs.cancel(record, stop.error).catch(unlessEnded)
  }

  const step = nextStep(progress)
  if (step && isWanted(progress, step, run.cancelReason !== undefined))
    return moved(startStep(runtime, store, run, step))
  if (step)
    return moved(store.runbooks.move(run, { progress: withStep(progress, step, { phase: 'skipped' }) }))
  return !progress.steps.some(isOpen) && moved(store.runbooks.move(run, ending(run)))
}

function unlessEnded(error: unknown): void {
  if (!ExedError.is(error) || error.code !== 'wrong_phase') throw error
}
