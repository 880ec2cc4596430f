import { randomUUID } from 'node:crypto'
import { admit } from '@exed/admission'
import { DEFAULT_PROJECT, ExedError, messageOf } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import { isOutage, type Move, Overtaken, type RunbookRun, type StepProgress, type Store } from '@exed/store'
import { withStep } from './order.js'
import { NoSuchStat } from './stats.js'
import { jobOfStep, LeftOut, type StepJob } from './step-job.js'

const leftOut = (message: string) => ({ phase: 'skipped', leftOut: true, message }) as const

/** Makes the step's job, begins its pause, or notes why it cannot start. */
export async function startStep(
  runtime: Runtime,
  store: Store,
  run: RunbookRun,
  step: StepProgress,
  now: number,
): Promise<unknown> {
  if (step.refresh) return store.runbooks.move(run, await refreshing(runtime, store, run, step))
  if (!step.operate) return store.runbooks.move(run, pausing(runtime, run, step, now))

  const changed = (changes: Partial<StepProgress>) =>
    withStep(run.progress, step, { lacks: undefined, dueAt: undefined, message: undefined, ...changes })
  const note = (changes: Partial<StepProgress>) => store.runbooks.move(run, { progress: changed(changes) })
  const awxNumber = run.progress.awx && (await store.awxNumbers.numberOf(run.jid))
  let job: StepJob
  try {
    job = await jobOfStep(runtime, run, step, awxNumber)
  } catch (error) {
    const isLeftOut = error instanceof LeftOut || (error instanceof NoSuchStat && run.spec.options.check)
    return note(isLeftOut ? leftOut(error.message) : { phase: 'failed', message: messageOf(error) })
  }
  const { work, prepared, warnings } = job
  const { actor, identities, ip, reqId } = run.spec
  return admit(runtime, store, {
    work,
    prepare: () => prepared,
    origin: { actor, identities, ip, reqId },
    once: {
      step: { turn: run.turn, progress: (jid) => changed({ phase: 'queued', jid, remarks: warnings }) },
    },
    audited: () => ({ message: `the step ${step.name} of job ${run.jid}` }),
  }).catch((error: unknown) => {
    if (ExedError.is(error) && !isOutage(error)) return note({ phase: 'failed', message: error.message })
    if (error instanceof Overtaken) return false
    throw error
  })
}

/** For an approval or a wait. */
function pausing({ config }: Runtime, { spec, progress }: RunbookRun, step: StepProgress, now: number): Move {
  const { name, approve, wait, timeout = config.auth.approval_timeout } = step
  if (spec.options.check)
    return {
      progress: withStep(
        progress,
        step,
        leftOut(approve ? 'a dry run asks for no approval' : 'a dry run does not wait'),
      ),
    }
  const dueAt = now + Math.ceil((wait ?? timeout) * 1000)
  return {
    progress: withStep(progress, step, { phase: approve ? 'awaiting_approval' : 'running', dueAt }),
    asks: approve && name,
  }
}

async function refreshing(
  runtime: Runtime,
  store: Store,
  { spec, progress }: RunbookRun,
  step: StepProgress,
): Promise<Move> {
  const refreshed = randomUUID()
  let outcome: Partial<StepProgress> = { phase: 'done' }
  try {
    const project = runtime.projects.get(spec.project)
    project.refreshFor(refreshed)
    await project.use(({ executors }) => executors.inventory.match('all'), spec.commit)
  } catch (error) {
    outcome = { phase: 'failed', message: messageOf(error) }
  }
  await store.projects.announce('refresh', spec.project ?? DEFAULT_PROJECT)
  return {
    progress: withStep({ ...progress, extension: { ...progress.extension!, refreshed } }, step, outcome),
  }
}
