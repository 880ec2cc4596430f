// What goes into a job, and what comes out of it.
import type { EndPhase, Job } from '@exed/core'
import type { HandedStat, UnpinnedFiles, Work } from '@exed/core/work'

/** What was asked for. It never changes once the job exists. */
export interface JobSpec extends Work {
  actor: string
  /** Who asked for it, as `Caller` has them. Absent if that is just the token of the actor's name. */
  identities?: string[]
  pool: string
  /** Whose locks it takes. Absent for the default fleet. */
  fleet?: string
  onConflict: 'reject' | 'queue'
  /** Into how many parts its hosts are shared, if that is more than one. */
  slices?: number
  retryOf?: string
  /** For a step of a runbook. */
  partOf?: Job['part_of']
  /** For a runbook that is a step, and for its own steps: the outermost run, which has the locks. */
  rootRun?: string
  /** For a step: the refresh of the inventory that its worker must have caught up with. */
  afterRefresh?: string
  /** For a step: the targets from which its hosts came, when its run was accepted. */
  stepTargets?: string[]
  /** For a step: its run applies a plan. */
  ofPlan?: boolean
  /** The dry run that it applies, and the place of that run's start among changes to hosts. */
  plan?: { jid: string; changeNumber: number }
  /** For a step: it is one of `on_failure` or `always`, which no freeze stops. */
  cleansUp?: true
  /** A freeze may come to stop it, so its worker has to know of freezes. */
  heedsFreezes?: true
  /** It does not start, and holds no host, before this time in Unix milliseconds. */
  runAt?: number
  /** It runs only in a sandbox. */
  sandboxed?: true
  /** The pull request that it plans. Such a job is neither applied nor retried. */
  pullRequest?: Job['pull_request']
  /** The commit that a workdir must still have. */
  checkout?: string
  /** For an applied plan and its steps: the other files that a workdir must still have. */
  files?: UnpinnedFiles
  /** The schedule from which it comes, or from which its plan came. */
  schedule?: string
  /** For a retry: that of the first try, as `Audience` has it. */
  series?: string
  /** The webhooks to tell of its end. */
  notify?: string[]
  /** Where the request came from, and its id in the logs. */
  ip?: string
  reqId?: string
  /** The real parameters, if those above have secrets hidden. */
  sealed?: string
  /** Whether a number in the real parameters has to keep its spelling. */
  exact?: boolean
  /** What was odd about the request. */
  warnings?: string[]
  /** The features that a process must have to run it. The store works them out. */
  requires?: string[]
}

/** What a job and a schedule have in common. */
export type Request = Omit<JobSpec, 'hosts' | 'actor'>

/** What a job has to say beside its hosts' results. It is stored with the job's end. */
export type EndReport = Partial<
  Pick<
    Job,
    'warnings' | 'stats' | 'host_stats' | 'slice_stats' | 'unfinished' | 'unjudged' | 'unjudged_steps'
  >
> & {
  /** For a step of a runbook. */
  handed?: HandedStat[]
}

/** The state of its files, for a job that was not pinned to a commit. */
export type Checkout = Pick<Job, 'commit' | 'local_changes'> & { files?: UnpinnedFiles }

/** Of a run. They are part of the job's record, which every listing reads. */
export const MOST_WARNINGS = 200
export const MOST_UNJUDGED_NAMES = 50

export interface Outcome {
  phase: EndPhase
  /** For a slice, empty if all that went wrong is that hosts failed. */
  error: string
  report?: EndReport
  /** It was claimed, but ended before its work began. */
  isUnbegun?: boolean
}
