// How far the run of a runbook has come. It is one field of the run's record.
import { type EndPhase, type Job, JobState, PHASE_STATE, type Reach, type StepView } from '@exed/core'
import type { HandedStat } from '@exed/core/work'
import type { Checkout } from '../jobs/spec.js'

/** What a step has left for later ones. */
export interface StatSource {
  name: string
  stats?: Job['stats']
  hostStats?: Job['host_stats']
  /** The names of the stats that each of its slices has set for itself. */
  sliceStats?: string[]
  /** Those of them on which the slices agree. */
  agreedStats?: Job['stats']
  handed?: HandedStat[]
}

/** What is settled of a step when its run is accepted, beside its outline. */
export interface StepPlan {
  /** Absent if it has all the hosts of the run. */
  hosts?: string[]
  reach?: Reach
  repeatsOnRetry?: boolean
  /** It is behind a refresh, and so finds its hosts at its turn. */
  isLate?: true
  /** It is late, and has the inventory read again for itself. */
  refreshesFirst?: boolean
  /** It is of another project, and its hosts are none of the run's. */
  isApart?: true
  /** Those of its own project, if that is another. */
  commit?: string
  fleet?: string
  /** How often it is tried again, and after how many seconds. */
  retries?: number
  delay?: number
  /** In seconds, for an approval. */
  timeout?: number
  takesStats?: boolean
  /** For a runbook: what its playbooks get as variables, the weakest first. */
  handsDown?: ('stats' | 'vars')[]
  /** For a runbook: how its run begins, and once that has ended, how it went. */
  inner?: Progress
}

export interface StepProgress extends StepView, StepPlan, StatSource {
  /** What it has yet to get before it can start. */
  lacks?: 'hosts' | 'locks'
  /** When its wait, its question or its delay is over, in Unix milliseconds by Redis's clock. */
  dueAt?: number
  /** It altered a host, and was no mere command, which always says so. */
  changed?: boolean
  /** A dry run passed over it, which is no failure. */
  leftOut?: boolean
  /** The graph took another way, which is no failure either. */
  isBypassed?: true
  /** In Unix milliseconds. */
  approvedAt?: number
  /** Its job's warning of hosts that its targets select now, but did not for the run. */
  missed?: string
  /** Other things for the run's warnings. */
  remarks?: string[]
  unjudged?: Pick<Job, 'unjudged' | 'unjudged_steps'>
}

/** A runbook, as AWX's callers and its playbooks know it. */
export interface AwxTemplate {
  id: number
  name: string
  kind: 'job' | 'workflow'
  organization?: string
  inventory?: string
  /** That of AWX's project, if the template has another. */
  project_branch?: string
}

export interface Progress {
  title?: string
  /** The webhooks that its file names. */
  notify?: Partial<Record<'success' | 'failure' | 'approval', string[]>>
  /** With it, its playbooks get AWX's variables. */
  awx?: AwxTemplate
  /** The title that its file gives to the schedule from which it comes. */
  scheduleTitle?: string
  /** The run from whose failure it goes on. Only one may. */
  resumes?: string
  /** One whose job has been made stays "queued" here until its end is noted. */
  steps: StepProgress[]
  /** The first thing that went wrong and was not handled. */
  cause?: {
    phase: EndPhase
    error: string
    /** An operation went wrong, as opposed to the run being stopped or not approved. */
    isFault?: boolean
  }
  /** What a workdir had for the first step. */
  checkout?: Checkout
  /** Only a run that has this needs more than a process of request format 3 can do. */
  extension?: {
    /** Whose limits hold for hosts that are found later. */
    starter: { name: string; hosts?: string }
    /** For each input that may be a pattern: the pattern within which it has to stay. */
    bounds?: Record<string, string>
    /** The id of its latest refresh of the inventory. */
    refreshed?: string
    /** What an outer run adds to AWX's variables. */
    awxOfWorkflow?: Record<string, unknown>
  }
}

/** With those of the runbooks among them. */
export const allStepsOf = ({ steps }: Progress): StepProgress[] =>
  steps.flatMap((step) => [step, ...(step.inner ? allStepsOf(step.inner) : [])])

export const otherProjectsOf = (progress: Progress) => [
  ...new Set(allStepsOf(progress).flatMap(({ project }) => project ?? [])),
]

/** The scripts need only the jobs under way, and whether no step has made a change. They never parse the rest, which is large and has users' text. */
export function encodeProgress(progress: Progress): { progress: string; live: string; quiet: string } {
  const live = progress.steps.filter(({ phase }) => phase === 'queued').map(({ jid }) => jid)
  const quiet = progress.steps.some(({ changed, reused }) => changed && !reused) ? '' : '1'
  return { progress: JSON.stringify(progress), live: live.join(' '), quiet }
}

export type LivePhases = [jid: string, phase: Job['phase'] | null][]

/** What a step is, apart from how it has fared. */
export function outlineOf(step: Omit<StepView, 'phase' | 'jid'>) {
  const { name, section, stage, after, join, operate, project, subject, approve, wait, refresh } = step
  return { name, section, stage, after, join, operate, project, subject, approve, wait, refresh }
}

export function viewSteps({ steps }: Progress, run: Job['phase'], live: LivePhases = []): StepView[] {
  const hasEnded = PHASE_STATE[run] !== JobState.running
  const phases = new Map(live)
  return steps.map((step) => {
    const { jid, approved_by, rejected_by, reason, message, reused, tries, handled, dueAt } = step
    // The job of a live step may be gone from Redis.
    const phase = phases.has(jid ?? '') ? (phases.get(jid!) ?? 'lost') : step.phase
    // A run can end without a last move, as one that is cancelled before it begins.
    const final = phase === 'pending' ? 'skipped' : phase === 'awaiting_approval' ? run : phase
    return {
      ...outlineOf(step),
      phase: hasEnded ? final : phase,
      jid,
      approved_by,
      rejected_by,
      reason,
      until: dueAt && Math.ceil(dueAt / 1000),
      tries,
      handled,
      message,
      reused,
    }
  })
}
