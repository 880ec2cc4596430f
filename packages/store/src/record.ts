import {
  DEFAULT_PROJECT,
  type EndPhase,
  type Entry,
  failureEntry,
  type Job,
  operationNamed,
  type Phase,
  PHASE_STATE,
  plural,
} from '@exed/core'
import type { HandedStat, Work } from '@exed/core/work'
import { decodeRequest } from './formats.js'
import { type LivePhases, type Progress, viewSteps } from './progress.js'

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
  /** For a step: the targets from which its hosts came, when its run was accepted. */
  stepTargets?: string[]
  /** For a step: its run applies a plan. */
  ofPlan?: boolean
  /** The dry run that it applies, and the place of that run's start among changes to hosts. */
  plan?: { jid: string; moment: number }
  /** The commit that a workdir must still have. */
  checkout?: string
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
}

/** What a run has to say beside its hosts' results. It is stored with the job's end. */
export type Remarks = Partial<
  Pick<
    Job,
    'warnings' | 'stats' | 'host_stats' | 'slice_stats' | 'unfinished' | 'unjudged' | 'unjudged_steps'
  >
> & {
  /** For a step of a runbook. An older worker stores none. */
  handed?: HandedStat[]
}

/** The state of its files, for a job that was not pinned to a commit. */
export type Checkout = Pick<Job, 'commit' | 'local_changes'>

/** Of a run. They are part of the job's record, which every listing reads. */
export const MOST_WARNINGS = 200
export const MOST_UNJUDGED_NAMES = 50

export interface Outcome {
  phase: EndPhase
  /** For a slice, empty if all that went wrong is that hosts failed. */
  error: string
  remarks?: Remarks
}

export interface JobRecord {
  spec: JobSpec
  job: Job
  /** The id of its newest event. */
  lastEvent: number
  /** The size of its entries. */
  bytes: number
  /** How its slices ended, from when all have until the job ends too. */
  outcomes?: Outcome[]
  handed?: Remarks['handed']
  /** For the run of a runbook. */
  progress?: Progress
  /** For a dry run that has begun, as in `JobSpec.plan`. */
  moment?: number
  /** What had outdated its plan by the time that it was claimed. */
  stale?: [jid: string, host: string]
}

/** In place of a standing, for a host that is no target and has no result yet. */
export const JOINED = '0?'

export type RawJob = [fields: string[], verdicts: string[], waiting: string[], steps?: LivePhases]

export function* chunks<T>(flat: readonly T[], size: number): Generator<T[]> {
  for (let index = 0; index < flat.length; index += size) yield flat.slice(index, index + size)
}

export function decodeJob(jid: string, [fields, verdicts, waiting, steps]: RawJob): JobRecord | undefined {
  if (fields.length === 0) return undefined
  const stored = Object.fromEntries(chunks(fields, 2)) as Record<string, string>
  const spec = decodeRequest<JobSpec>({ ...JSON.parse(stored.spec!), hosts: JSON.parse(stored.targets!) })
  const { warnings = [], handed, ...remarks } = JSON.parse(stored.remarks ?? '{}') as Remarks
  const phase = stored.phase as Phase
  const progress = stored.progress ? (JSON.parse(stored.progress) as Progress) : undefined
  const job: Job = {
    jid,
    taskid: jid,
    state: PHASE_STATE[phase],
    phase,
    error: stored.error ?? '',
    startat: Math.floor(Number(stored.startat) / 1000),
    endat: Math.floor(Number(stored.endat ?? 0) / 1000),
    operate: spec.operate,
    operate_args: { ...spec.params, ...operationNamed(spec.operate).shown?.(spec.params), ...spec.options },
    targets: spec.hosts,
    patterns: spec.reach?.whole ? ['all'] : spec.reach?.patterns,
    hosts: Object.fromEntries(
      [...chunks(verdicts, 2)]
        .filter(([, status]) => status !== JOINED)
        .map(([host, status]) => [host, Number.parseInt(status!)]),
    ),
    warnings: [...(spec.warnings ?? []), ...warnings, ...lossesOf(stored)],
    ...(stored.dropped && { outputs_dropped: true }),
    stats: {},
    ...remarks,
    project: spec.project ?? DEFAULT_PROJECT,
    ref: spec.ref,
    commit: spec.commit,
    ...progress?.checkout,
    ...(JSON.parse(stored.checkout ?? '{}') as Checkout),
    actor: spec.actor,
    pool: spec.pool,
    slices: spec.slices,
    approved_by: stored.approver,
    retry_of: spec.retryOf,
    ...(progress && { steps: viewSteps(progress, phase, steps) }),
    ...(spec.partOf && { part_of: spec.partOf }),
    ...(spec.plan && { plan: spec.plan.jid }),
    waiting: explainWait(waiting, spec, stored.gate),
    return_data: {},
  }
  return {
    spec,
    job,
    lastEvent: Number(stored.last),
    bytes: Number(stored.bytes ?? 0),
    outcomes: outcomesOf(stored),
    handed,
    progress,
    moment: stored.moment ? Number(stored.moment) : undefined,
    stale: stored.stale ? (JSON.parse(stored.stale) as JobRecord['stale']) : undefined,
  }
}

function outcomesOf(stored: Record<string, string>): Outcome[] | undefined {
  if (stored.slices_open !== '0' || stored.phase !== 'running') return undefined
  const length = Number(stored.slices)
  return Array.from({ length }, (_, slice) => JSON.parse(stored[`slice:${slice}:outcome`]!) as Outcome)
}

function lossesOf({ missing, dropped }: Record<string, string>): string[] {
  return [
    ...(missing
      ? [`Redis lost ${plural(Number(missing), 'event')} of this job, in a failover or a restart`]
      : []),
    ...(dropped ? ['its outputs were dropped, because the history of jobs outgrew max_history'] : []),
  ]
}

function explainWait([reason, host, jid]: string[], { pool }: JobSpec, gate?: string): Job['waiting'] {
  switch (reason) {
    case 'approval':
      return { reason, message: `an admin has to approve ${gate ? `the step ${gate}` : 'it'}` }
    case 'host_held':
      return { reason, message: `job ${jid} holds ${host}`, host, jid }
    case 'no_worker':
      return { reason, message: `no worker is running in the pool "${pool}"` }
    case 'old_workers':
      return {
        reason: 'no_worker',
        message: `the workers in the pool "${pool}" are too old for this job; upgrade them`,
      }
    case 'workers_busy':
      return { reason, message: `no worker in the pool "${pool}" has taken it yet` }
    default:
      return undefined
  }
}

/** What a job that ends early stores for each host that has no verdict. */
export function closingEntry({ operate }: JobSpec, msg: string, extra: Partial<Entry> = {}): string {
  return JSON.stringify({ ...failureEntry(operate, msg), ...extra })
}

/** Told of each job that this process has brought to its end. */
export type OnEnded = (record: JobRecord, phase: EndPhase, error: string) => void
