// The steps with which a run starts when it repeats or applies another.
import { ExedError } from '@exed/core'
import { confineToNames } from '@exed/core/targets'
import { type JobRecord, outlineOf, type Progress, type StepProgress } from '@exed/store'

function afresh(step: StepProgress, scope: string | undefined): StepProgress {
  const { hosts, reach, repeatsOnRetry } = step
  // A confined caller's playbook gets no hosts beyond its own.
  const own = scope === undefined ? reach : confineToNames(reach, scope)
  return { ...outlineOf(step), phase: 'pending', jid: null, hosts, reach: own, repeatsOnRetry }
}

export function fromTheStart({ progress }: JobRecord, scope: string | undefined): Progress {
  return { steps: progress!.steps.map((step) => afresh(step, scope)) }
}

/** Steps that were done stay done. An approval holds for `approvalMs`, unless the run was cancelled after it. */
export function fromTheFailure(
  { job, progress }: JobRecord,
  scope: string | undefined,
  approvalMs: number,
): Progress {
  if (job.phase === 'done')
    throw new ExedError(
      'wrong_phase',
      `no step of job ${job.jid} failed; to run all again, send {"hosts": "all"}, or use --all`,
    )
  const holds = ({ approvedAt }: StepProgress) =>
    approvedAt === undefined || (job.phase !== 'cancelled' && Date.now() - approvedAt < approvalMs)
  const isDone = (step: StepProgress) =>
    step.section === 'steps' && step.phase === 'done' && !step.repeatsOnRetry && holds(step)
  return {
    resumes: job.jid,
    steps: progress!.steps.map((step) => (isDone(step) ? { ...step, reused: true } : afresh(step, scope))),
  }
}

/** EXEd cannot know whether tidying up has undone what a retry takes for done. */
export function doubtsAbout({ progress: earlier }: JobRecord, { steps }: Progress): string[] {
  const names = (some: StepProgress[]) => some.map(({ name }) => name).join(', ')
  const reused = names(steps.filter((step) => step.reused && step.operate))
  const tidied = names(earlier!.steps.filter((step) => step.section !== 'steps' && step.jid))
  return reused && tidied
    ? [`it does not repeat ${reused}, although the earlier run went on to ${tidied}`]
    : []
}
