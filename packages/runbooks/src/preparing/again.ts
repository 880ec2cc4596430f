// The steps with which a run starts when it repeats or applies another.
import { randomUUID } from 'node:crypto'
import { ExedError, type Principal } from '@exed/core'
import { confineToNames } from '@exed/core/targets'
import type { JobRecord, Progress, StepProgress } from '@exed/store'
import { handlersOf } from '../graph.js'
import { unbegun } from './plan.js'

type Starter = Pick<Principal, 'name' | 'hosts'>

function afresh(step: StepProgress, { hosts: scope }: Starter, inner?: Progress): StepProgress {
  // A confined caller's playbook gets no hosts beyond its own.
  return unbegun({
    ...step,
    inner,
    reach: scope === undefined ? step.reach : confineToNames(step.reach, scope),
  })
}

/** A step behind a refresh that is not repeated must still not go by what a process read before. */
const extensionFor = ({ extension }: Progress, { name, hosts }: Starter): Progress['extension'] =>
  extension && { ...extension, starter: { name, hosts }, refreshed: randomUUID() }

const ofItsFile = ({ title, notify, awx }: Progress) => ({ title, notify, awx })

export function fromTheStart(earlier: Progress, starter: Starter): Progress {
  const steps = earlier.steps.map((step) =>
    afresh(step, starter, step.inner && fromTheStart(step.inner, starter)),
  )
  return { ...ofItsFile(earlier), steps, extension: extensionFor(earlier, starter) }
}

/** Steps that were done stay done. An approval holds for `approvalMs`, unless the run was cancelled after it. */
export function fromTheFailure({ job, progress }: JobRecord, starter: Starter, approvalMs: number): Progress {
  if (job.phase === 'done')
    throw new ExedError(
      'wrong_phase',
      `no step of job ${job.jid} failed; to run all again, send {"hosts": "all"}, or use --all`,
    )
  const holds = ({ approvedAt }: StepProgress) =>
    approvedAt === undefined || (job.phase !== 'cancelled' && Date.now() - approvedAt < approvalMs)

  function resumed(earlier: Progress, resumes?: string): Progress {
    // The run has taken the way of that failure, and goes on along it.
    const wasHandled = (step: StepProgress) =>
      step.handled &&
      handlersOf(earlier.steps, step).some(({ phase }) => phase !== 'skipped' && phase !== 'pending')
    const steps = earlier.steps.map((step): StepProgress => {
      const { section, phase, repeatsOnRetry, inner, jid } = step
      if (section !== 'steps' || repeatsOnRetry)
        return afresh(step, starter, inner && fromTheStart(inner, starter))
      if ((phase === 'done' && holds(step)) || wasHandled(step)) return { ...step, reused: true }
      return afresh(step, starter, inner && resumed(inner, jid ?? inner.resumes))
    })
    return { ...ofItsFile(earlier), resumes, steps, extension: extensionFor(earlier, starter) }
  }
  return resumed(progress!, job.jid)
}

/** EXEd cannot know whether tidying up has undone what a retry takes for done. */
export function doubtsAbout(earlier: Progress, { steps }: Progress): string[] {
  const names = (some: StepProgress[]) => some.map(({ name }) => name).join(', ')
  const reused = names(steps.filter((step) => step.reused && step.operate))
  const tidied = names(earlier.steps.filter((step) => step.section !== 'steps' && step.jid))
  const within = steps.flatMap(({ name, inner, reused: isReused }, at) =>
    inner && !isReused
      ? doubtsAbout(earlier.steps[at]!.inner!, inner).map((text) => `the step ${name}: ${text}`)
      : [],
  )
  return reused && tidied
    ? [`it does not repeat ${reused}, although the earlier run went on to ${tidied}`, ...within]
    : within
}
