// A job as the rest of EXEd reads it.
import {
  DEFAULT_PROJECT,
  type EndPhase,
  type Entry,
  failureEntry,
  type Job,
  messageOf,
  OPERATION_NAMES,
  operationNamed,
  PHASE_STATE,
  plural,
  toRfc3339,
} from '@exed/core'
import { JOINED } from '../events/rows.js'
import { chunks, unlessDamaged } from '../redis/replies.js'
import { type LivePhases, type Progress, viewSteps } from '../runbooks/progress.js'
import { decodeOutcome, decodeRequest, FIELD } from '../versions/index.js'
import type { StoredJob } from './fields.js'
import { type JobKind, kindOf, type Situation } from './kinds.js'
import type { Checkout, EndReport, JobSpec, Outcome } from './spec.js'
import { explainWait } from './waiting.js'

export interface JobRecord {
  jid: string
  kind: JobKind
  situation: Situation
  spec: JobSpec
  job: Job
  /** In Unix milliseconds. */
  times: { accepted: number; began?: number; ended?: number }
  /** The id of its newest event. */
  lastEvent: number
  /** The size of its entries. */
  bytes: number
  /** Why it is to stop, if that was asked. */
  cancelReason?: string
  /** For a dry run that has begun, as in `JobSpec.plan`. */
  changeNumber?: number
  /** What had outdated its plan by the time that it was claimed. */
  stale?: [jid: string, host: string]
  /** For a dry run in a workdir, as in `JobSpec.files`. */
  files?: Checkout['files']
  /** For the run of a runbook: the retry that has gone on from its failure. */
  resumedBy?: string
  /** For a step of a runbook that has ended. */
  handed?: EndReport['handed']
  /** For a job in slices that is gathering. */
  outcomes?: Outcome[]
  /** For the run of a runbook. */
  progress?: Progress
  /** For one that only the database has: the id of the Redis that it ran on. */
  archivedFrom?: string
  /** The digest of its Idempotency-Key. */
  idempotency?: string
  /** Set if the record cannot be read. Then `spec` is a stand-in, which must never be run. */
  damage?: string
}

type Sequels = [retries: string[], appliedBy: string | null, resumedBy: string | null]
export type RawJob = [
  fields: string[],
  verdicts: string[],
  Situation,
  waiting?: string[],
  steps?: LivePhases,
  sequels?: Sequels,
  /** For one that the database may have: the highest place that has left Redis, and its queued sequels. */
  absence?: [isDeleted: 0 | 1, goneSeq: number, sequels: string[]] | null,
]

export type JobAndSpec = Pick<JobRecord, 'jid' | 'spec'>

/** Told of each job that this process has brought to its end. */
export type OnEnded = (job: JobAndSpec, phase: EndPhase, error: string) => void

/** No inventory has this host, so a caller who is confined to some hosts does not see the job. */
const UNKNOWN_HOSTS = ['(unknown)']

export const fieldsOf = ([fields]: RawJob) => Object.fromEntries(chunks(fields, 2)) as unknown as StoredJob

export function decodeJob(jid: string, raw: RawJob, keptIn = 'Redis'): JobRecord | undefined {
  const stored = fieldsOf(raw)
  if (!stored.phase) return undefined
  try {
    return decodeFields(jid, stored, raw)
  } catch (error) {
    // The parser's own message would quote the record.
    const why = error instanceof SyntaxError ? 'a part of it is not JSON' : messageOf(error)
    const damage = `its record in ${keptIn} cannot be read: ${why}`
    return { ...decodeFields(jid, standIn(stored, damage), raw), damage, outcomes: undefined }
  }
}

/** What is left of a record without its fields of JSON. */
function standIn(stored: StoredJob, damage: string): StoredJob {
  const { phase, error, startat, ranat, unbegun, endat, last, bytes, project, pool } = stored
  const operate = OPERATION_NAMES.find((name) => name === stored.operate) ?? 'task'
  const spec = { operate, project, pool, params: {}, options: {}, actor: '', warnings: [damage] }
  const targets = JSON.stringify(readableHosts(stored.targets) ?? UNKNOWN_HOSTS)
  return {
    phase,
    error,
    startat,
    ranat,
    unbegun,
    endat,
    last,
    bytes,
    spec: JSON.stringify(spec),
    targets,
  } as StoredJob
}

function readableHosts(targets: string): string[] | undefined {
  const hosts = unlessDamaged<unknown>(() => JSON.parse(targets))
  return Array.isArray(hosts) && hosts.every((host) => typeof host === 'string') ? hosts : undefined
}

function decodeFields(
  jid: string,
  stored: StoredJob,
  [, verdicts, situation, waiting, steps, sequels]: RawJob,
): JobRecord {
  const hosts = readableHosts(stored.targets)
  if (!hosts) throw new Error('it has no list of hosts')
  const spec = { ...decodeRequest(JSON.parse(stored.spec)), hosts } as JobSpec
  if (
    !OPERATION_NAMES.includes(spec.operate) ||
    !spec.params ||
    !spec.options ||
    typeof spec.actor !== 'string'
  )
    throw new Error('it has no request that this EXEd knows')
  const { warnings = [], handed, ...report } = JSON.parse(stored[FIELD.endReport] ?? '{}') as EndReport
  const { phase } = stored
  const [retries = [], appliedBy, resumedBy] = sequels ?? []
  const progress = stored.progress ? (JSON.parse(stored.progress) as Progress) : undefined
  const { files, ...checkout } = {
    ...progress?.checkout,
    ...(JSON.parse(stored.checkout ?? '{}') as Checkout),
  }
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
    ...report,
    project: spec.project ?? DEFAULT_PROJECT,
    ref: spec.ref,
    commit: spec.commit,
    ...checkout,
    actor: spec.actor,
    pool: spec.pool,
    slices: spec.slices,
    ...(spec.runAt !== undefined && { run_at: toRfc3339(spec.runAt) }),
    ...(spec.overrideFreeze && { override_freeze: spec.overrideFreeze }),
    approved_by: stored.approver,
    ...(stored.rejecter && { rejected_by: stored.rejecter }),
    ...(stored.reason && { reason: stored.reason }),
    retry_of: spec.retryOf,
    ...(retries.length > 0 && { retries }),
    ...(appliedBy && { applied_by: appliedBy }),
    ...(situation === 'ended' && (!stored.ranat || stored.stale || stored.unbegun) && { not_run: true }),
    ...(progress && { steps: viewSteps(progress, phase, steps) }),
    ...(progress?.title && { title: progress.title }),
    ...(spec.partOf && { part_of: spec.partOf }),
    ...(spec.pullRequest && { pull_request: spec.pullRequest }),
    ...(spec.plan && { plan: spec.plan.jid }),
    waiting: waiting && explainWait(waiting, spec, stored.gate),
    return_data: {},
  }
  const changeNumber = stored[FIELD.changeNumber]
  return {
    jid,
    kind: kindOf(spec),
    situation,
    spec,
    job,
    times: {
      accepted: Number(stored.startat),
      began: stored.ranat ? Number(stored.ranat) : undefined,
      ended: stored.endat ? Number(stored.endat) : undefined,
    },
    lastEvent: Number(stored.last),
    bytes: Number(stored.bytes ?? 0),
    cancelReason: stored.cancel,
    changeNumber: changeNumber ? Number(changeNumber) : undefined,
    stale: stored.stale ? (JSON.parse(stored.stale) as JobRecord['stale']) : undefined,
    files,
    resumedBy: resumedBy ?? undefined,
    idempotency: stored.idempotency || undefined,
    handed,
    outcomes: situation === 'gathering' ? outcomesOf(stored) : undefined,
    progress,
  }
}

function outcomesOf(stored: StoredJob): Outcome[] {
  const length = Number(stored.slices ?? 0)
  return Array.from({ length }, (_, slice) => decodeOutcome(stored[`slice:${slice}:outcome`]!))
}

function lossesOf({ missing, dropped }: StoredJob): string[] {
  return [
    ...(missing
      ? [`Redis lost ${plural(Number(missing), 'event')} of this job, in a failover or a restart`]
      : []),
    ...(dropped ? ['its outputs were dropped, because the history of jobs outgrew max_history'] : []),
  ]
}

/** What a job that ends early stores for each host that has no verdict. */
export function closingEntry({ operate }: JobSpec, msg: string, extra: Partial<Entry> = {}): string {
  return JSON.stringify({ ...failureEntry(operate, msg), ...extra })
}
