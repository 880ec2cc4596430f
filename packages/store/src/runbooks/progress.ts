// How far the run of a runbook has come. It is one field of the run's record.
import { type EndPhase, type Job, JobState, PHASE_STATE, type Reach, type StepView } from '@exed/core'
import type { HandedStat } from '@exed/core/work'
import type { Checkout } from '../jobs/spec.js'

export interface StepProgress extends StepView {
  /** Absent if it has all the hosts of the run. */
  hosts?: string[]
  reach?: Reach
  repeatsOnRetry?: boolean
  /** It altered a host, and was no mere command, which always says so. */
  changed?: boolean
  /** A dry run passed over it, which is no failure. */
  leftOut?: boolean
  /** In Unix milliseconds. */
  approvedAt?: number
  stats?: Job['stats']
  hostStats?: Job['host_stats']
  /** The names of the stats that each of its slices has set for itself. */
  sliceStats?: string[]
  handed?: HandedStat[]
  /** Its job's warning of hosts that its targets select now, but did not for the run. */
  missed?: string
  unjudged?: Pick<Job, 'unjudged' | 'unjudged_steps'>
}

export interface Progress {
  /** The run from whose failure it goes on. Only one may. */
  resumes?: string
  /** One whose job has been made stays "queued" here until its end is noted. */
  steps: StepProgress[]
  /** The first thing that kept the steps from going on. */
  cause?: {
    phase: EndPhase
    error: string
    /** An operation went wrong, as opposed to the run being stopped or not approved. */
    isFault?: boolean
  }
  /** What a workdir had for the first step. */
  checkout?: Checkout
}

/** The scripts need only the jobs under way, and whether no step has made a change. They never parse the rest, which is large and has users' text. */
export function encodeProgress(progress: Progress): { progress: string; live: string; quiet: string } {
  const live = progress.steps.filter(({ phase }) => phase === 'queued').map(({ jid }) => jid)
  const quiet = progress.steps.some(({ changed, reused }) => changed && !reused) ? '' : '1'
  return { progress: JSON.stringify(progress), live: live.join(' '), quiet }
}

export type LivePhases = [jid: string, phase: Job['phase'] | null][]

/** What a step is, apart from how it has fared. */
export function outlineOf({
  name,
  section,
  stage,
  operate,
  subject,
  approve,
}: Omit<StepView, 'phase' | 'jid'>) {
  return { name, section, stage, operate, subject, approve }
}

export function viewSteps({ steps }: Progress, run: Job['phase'], live: LivePhases = []): StepView[] {
  const hasEnded = PHASE_STATE[run] !== JobState.running
  return steps.map((step) => {
    const { jid, approved_by, message, reused } = step
    const phase = live.find(([own]) => own === jid)?.[1] ?? step.phase
    // A run can end without a last move, as one that is cancelled before it begins.
    const final = phase === 'pending' ? 'skipped' : phase === 'awaiting_approval' ? run : phase
    return { ...outlineOf(step), phase: hasEnded ? final : phase, jid, approved_by, message, reused }
  })
}
