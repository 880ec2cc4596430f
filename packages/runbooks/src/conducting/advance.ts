// One move of a run. Each is refused if another process has moved first, so none is made twice.
import { ExedError, JobState, PHASE_STATE } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import type { Move, Progress, RunbookRun, StepProgress, Store } from '@exed/store'
import { withEarlierApproval } from './decide.js'
import { findHosts, lockHosts } from './late-hosts.js'
import { isBlocked, isLive, isOpen, type Turn, turnsOf, withStep } from './order.js'
import { afterStep, beforeNextTry, ending } from './results.js'
import { startStep } from './start-step.js'

/** How often a step that waits for another job's hosts asks for them. */
const LOCK_POLL_MS = 1000

const timeoutOf = ({ beganAt, spec }: RunbookRun) => beganAt + (spec.options.timeout ?? Infinity) * 1000

/** Why the steps of a section are to stop, if they are. Nothing but a cancel of its own job stops a step of "always". */
function stopFor(run: RunbookRun, section: StepProgress['section'], now: number): Progress['cause'] {
  if (run.cancelReason && section !== 'always') return { phase: 'cancelled', error: run.cancelReason }
  if (section === 'steps' && now > timeoutOf(run))
    return { phase: 'timed_out', error: `timed out after ${run.spec.options.timeout} s` }
  return undefined
}

/** An earlier release notes the end of a question only in the run. */
const dueAtOf = ({ gate }: RunbookRun, { dueAt, name }: StepProgress) =>
  dueAt ?? (gate?.name === name ? gate.until : undefined)

/** How a step that is under way without a job ends now, if it does. */
function endOfPause(run: RunbookRun, step: StepProgress, now: number): Partial<StepProgress> | undefined {
  const stop = stopFor(run, step.section, now)
  if (stop) return { phase: stop.phase, message: stop.error }
  if (now <= dueAtOf(run, step)!) return undefined
  return step.approve ? { phase: 'timed_out', message: 'nobody approved it in time' } : { phase: 'done' }
}

/** Notes what has happened to the run, or to a step that is under way. */
async function noteWhatHappened(store: Store, run: RunbookRun, now: number): Promise<Move | undefined> {
  const { progress, job } = run
  if (run.gate?.approver) return { progress: withEarlierApproval(run, now) }
  const cause = stopFor(run, 'steps', now)
  if (cause && !progress.cause && progress.steps.some((step) => step.section === 'steps' && isOpen(step)))
    return { progress: { ...progress, cause } }

  for (const [index, step] of progress.steps.entries()) {
    if (!isLive(step)) continue
    if (!step.jid) {
      const end = endOfPause(run, step, now)
      if (end) return { progress: withStep(progress, step, { ...end, dueAt: undefined }) }
      continue
    }
    const stop = stopFor(run, step.section, now)
    const seen = job.steps![index]!.phase as keyof typeof PHASE_STATE
    if (!stop && PHASE_STATE[seen] === JobState.running) continue
    const [record] = await store.jobs.getMany([step.jid])
    if (record?.job.state !== JobState.running)
      return (!stop && beforeNextTry(run, step, record, now)) || afterStep(run, step, record)
    if (stop) await store.jobs.cancel(record, stop.error).catch(unlessEnded)
  }
  return undefined
}

async function skipping(store: Store, run: RunbookRun, turns: Turn[]): Promise<Move | undefined> {
  const unwanted = turns.filter(({ skip }) => skip)
  // One that gets no further try has ended as its last did.
  const tried = unwanted.find(({ step }) => step.tries)?.step
  if (tried) {
    const [jid, earlier] = [tried.tries!.at(-1)!, tried.tries!.slice(0, -1)]
    const [record] = await store.jobs.getMany([jid])
    return afterStep(run, { ...tried, jid, tries: earlier.length > 0 ? earlier : undefined }, record)
  }
  if (unwanted.length === 0) return undefined
  const skipped = (progress: Progress, { step, skip }: Turn) =>
    withStep(progress, step, { phase: 'skipped', message: undefined, ...skip })
  return { progress: unwanted.reduce(skipped, run.progress) }
}

/** Returns false when there is nothing to do but wait. `now` is by Redis's clock. */
export async function advance(
  runtime: Runtime,
  store: Store,
  run: RunbookRun,
  now: number,
): Promise<boolean> {
  const { progress } = run
  const moved = (made: Promise<unknown>) => made.then(() => true)
  const stops = {
    isCancelled: run.cancelReason !== undefined,
    isStopped: stopFor(run, 'steps', now) !== undefined,
  }
  const turns = turnsOf(progress, stops)
  const move = (await noteWhatHappened(store, run, now)) ?? (await skipping(store, run, turns))
  if (move) return moved(store.runbooks.move(run, move))

  const times: number[] = []
  for (const { step } of turns) {
    if (now <= (step.dueAt ?? 0)) continue
    if (step.lacks === 'hosts') return moved(store.runbooks.move(run, await findHosts(runtime, run, step)))
    if (isBlocked(progress, step, run.spec.hosts)) continue
    const locking = step.lacks === 'locks' ? await lockHosts(store, run, step) : 'taken'
    if (locking === 'taken') return moved(startStep(runtime, store, run, step, now))
    if (locking !== 'waits') return moved(store.runbooks.move(run, locking))
    times.push(now + LOCK_POLL_MS)
  }

  const open = progress.steps.filter(isOpen)
  if (open.length === 0) return moved(store.runbooks.move(run, ending(run)))
  times.push(...open.flatMap((step) => dueAtOf(run, step) ?? []))
  if (open.some(({ section }) => section === 'steps')) times.push(timeoutOf(run))
  const next = Math.min(...times.filter((time) => time >= now))
  if (next < Infinity) await store.runbooks.restUntil(run, next + 1)
  return false
}

function unlessEnded(error: unknown): void {
  if (!ExedError.is(error) || error.code !== 'wrong_phase') throw error
}
