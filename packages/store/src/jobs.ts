import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { ExedError, type Logger, messageOf } from '@exed/core'
import { type Admission, encodeAdmission } from './admission.js'
import type { Connection } from './connection.js'
import type { Delivery, Offer } from './delivery.js'
import { encodeRequest } from './formats.js'
import type { Health } from './health.js'
import { stalePlan } from './plans.js'
import {
  closingEntry,
  decodeJob,
  type JobRecord,
  type JobSpec,
  type OnEnded,
  type Outcome,
  type RawJob,
} from './record.js'
import { Refusal } from './refusals.js'
import type { Replication } from './replication.js'
import type { Runs } from './runs.js'

export interface JobFilter {
  state?: number
  phase?: string
  operate?: string
  host?: string
  /** Any of these. */
  projects?: string[]
  /** The start of the jid. */
  prefix?: string
}

export interface JobPage {
  jids: string[]
  /** Where to go on, if there may be more. */
  next?: string
}

type Created =
  | ['created', Offer[], unindexed: 1 | null, unconfirmed: 1 | null]
  | ['replayed' | 'mismatch', jid: string]
  | ['conflict' | 'stale', jid: string, host: string]
  | ['overlap' | 'resumed', jid: string]
  | ['full' | 'withdrawn' | 'fired' | 'overtaken' | 'deleted']

type Withdrawn = [Offer[], tooLate: 1 | null]

const JID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/
const WITHDRAW_RETRY_MS = 100

export class FiringRefused extends Error {}

/** The run of a step has changed since it was read. */
export class Overtaken extends Error {}

/** Jobs as their callers see them. */
export class Jobs {
  constructor(
    private readonly connection: Connection,
    private readonly replication: Replication,
    private readonly health: Health,
    private readonly delivery: Delivery,
    private readonly runs: Runs,
    private readonly onEnded: OnEnded,
    private readonly log: Logger,
  ) {}

  async create(spec: JobSpec, admission: Admission): Promise<{ jid: string; replayed: boolean }> {
    this.replication.assertPossible()
    const jid = randomUUID()
    const { maxQueued, firing, step } = admission
    const { hosts, ...rest } = encodeRequest(spec)
    const terms = encodeAdmission(jid, spec, rest.pool, admission)
    const args = [jid, ...[rest, hosts, terms].map((value) => JSON.stringify(value))]
    const reply = await this.replication.strictly<Created>('create', args).catch((error: unknown) => {
      // A firing or a step is tried again instead, and then finds its job made or not.
      // These refusals come before any write.
      const untouched = error instanceof Refusal && ['OOM', 'READONLY', 'MISCONF'].includes(error.kind)
      if (firing || step || untouched) throw error
      void this.withdraw(jid)
      throw inDoubt(jid, error)
    })

    switch (reply[0]) {
      case 'created':
        this.delivery.offer(reply[1])
        // The job exists whatever happens here, and the sweep makes up for it.
        if (reply[3]) this.confirm(jid)
        if (reply[2]) await this.index(jid).catch(() => {})
        return { jid, replayed: false }
      case 'replayed':
        return { jid: reply[1], replayed: true }
      case 'mismatch':
        throw keyReused(reply[1])
      case 'conflict':
        throw hostHeld(reply[1], reply[2])
      case 'stale':
        throw stalePlan(reply[1], reply[2])
      case 'resumed':
        throw new ExedError(
          'wrong_phase',
          `job ${reply[1]} has gone on from that run already; retry that one, or start anew`,
          { jid: reply[1] },
        )
      case 'deleted':
        throw new ExedError('idempotency_conflict', 'the job that this request made has just been deleted')
      case 'overtaken':
        throw new Overtaken()
      case 'fired':
        throw new FiringRefused('it has fired for this time already')
      case 'overlap':
        throw new FiringRefused(`its last job, ${reply[1]}, has not ended`)
      default:
        throw new ExedError(
          'too_busy',
          `${maxQueued} jobs are waiting or running, which is the limit max_queued`,
        )
    }
  }

  /** Lists a large job under the rest of its hosts. */
  async index(jid: string): Promise<void> {
    while (await this.connection.script('index', [jid]));
  }

  /** The job that an idempotency key has made, if any. */
  async madeBy(key: string): Promise<JobRecord | undefined> {
    const jid = await this.connection.use((redis) => redis.get(`exed:idempotency:${key}`))
    return jid ? (await this.getMany([jid]))[0] : undefined
  }

  async hasDelivery(delivery: string): Promise<boolean> {
    return (await this.connection.use((redis) => redis.exists(`exed:delivery:${delivery}`))) === 1
  }

  async get(jid: string): Promise<JobRecord> {
    const [record] = JID.test(jid) ? await this.getMany([jid]) : []
    if (!record) throw noSuchJob(jid)
    return record
  }

  /** Leaves out those that no longer exist. */
  async getMany(jids: string[]): Promise<JobRecord[]> {
    const raw = await this.connection.script<RawJob[]>('get', jids)
    const records = raw.flatMap((job, index) => decodeJob(jids[index]!, job) ?? [])
    const { refusal } = this.health
    for (const { job } of refusal ? records : []) {
      if (job.phase === 'queued' || job.phase === 'running')
        job.waiting = { reason: 'redis_refuses', message: `Redis refuses: ${refusal!.reply}` }
    }
    return records
  }

  async list(
    { projects, prefix = '', ...filter }: JobFilter,
    limit: number,
    cursor = 'inf',
  ): Promise<JobPage> {
    const indexes = Object.entries(filter).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}:${value}`,
    )
    const [next, jids] = await this.connection.script<[string | null, string[]]>('list', [
      cursor,
      limit,
      projects ? JSON.stringify(Object.fromEntries(projects.map((name) => [name, true]))) : '',
      prefix,
      ...indexes,
    ])
    return {
      jids,
      next: next ?? undefined,
    }
  }

  async cancel(record: JobRecord, reason: string): Promise<void> {
    const { job, spec } = record
    const entry = closingEntry(spec, `${reason} before it started`)
    type Reply = ['missing'] | ['ended', string] | ['asked' | 'finished', Offer[]]
    const ofSlices: Outcome = { phase: 'cancelled', error: reason }
    const reply = await this.connection.script<Reply>('cancel', [
      job.jid,
      reason,
      entry,
      JSON.stringify(ofSlices),
    ])
    if (reply[0] === 'missing') throw noSuchJob(job.jid)
    if (reply[0] === 'ended')
      throw new ExedError('wrong_phase', `job ${job.jid} has already ended as ${reply[1]}`)
    this.delivery.offer(reply[1])
    if (reply[0] === 'finished') this.onEnded(record, 'cancelled', `${reason} before it started`)
    else if (spec.slices) await this.runs.conclude(job.jid)
  }

  /** `step` is the approval in a runbook that is meant, so that one answer cannot serve for the next. */
  async approve({ job: { jid }, spec }: JobRecord, approver: string, step = ''): Promise<void> {
    type Reply =
      | ['missing']
      | ['other', string]
      | ['conflict', string, string]
      | ['stale', string, string]
      | ['approved', Offer[]]
    const reply = await this.connection.script<Reply>('approve', [jid, approver, spec.onConflict, step])
    if (reply[0] === 'missing') throw noSuchJob(jid)
    if (reply[0] === 'other')
      throw new ExedError('wrong_phase', `job ${jid} awaits no approval: it is ${reply[1]}`)
    if (reply[0] === 'conflict') throw hostHeld(reply[1], reply[2])
    if (reply[0] === 'stale') throw stalePlan(reply[1], reply[2])
    this.delivery.offer(reply[1])
  }

  async remove(jid: string): Promise<void> {
    const outcome = await this.connection.script<string>('remove', [jid])
    if (outcome === 'missing') throw noSuchJob(jid)
    if (outcome === 'running') throw new ExedError('job_running', `job ${jid} has not ended; cancel it first`)
    if (outcome === 'needed')
      throw new ExedError('job_running', `job ${jid} is a step of a run that has not ended`)
  }

  private confirm(jid: string): void {
    this.connection.script<Offer[]>('confirm', [jid]).then(
      (offers) => this.delivery.offer(offers),
      () => {},
    )
  }

  /** The creation may have reached Redis although its answer did not come back. */
  private async withdraw(jid: string): Promise<void> {
    let logged = false
    for (;;) {
      try {
        const [offers, tooLate] = await this.connection.script<Withdrawn>('withdraw', [jid])
        this.delivery.offer(offers)
        if (!logged && tooLate)
          this.log.warn({ jid }, 'too late to withdraw a job that was answered with 503')
        else if (!logged) this.log.info({ jid }, 'withdrew a job that was answered with 503')
        logged = true
        // A replica may have the creation alone, and be the next primary.
        return this.delivery.offer((await this.replication.strictly<Withdrawn>('withdraw', [jid]))[0])
      } catch {
        await sleep(WITHDRAW_RETRY_MS, undefined, { ref: false })
      }
    }
  }
}

export function noSuchJob(jid: string): ExedError {
  const hint = /^[\da-f]{4,8}$/.test(jid) ? `; GET /jobs?prefix=${jid} gives a whole jid` : ''
  return new ExedError('no_such_job', `there is no job ${JSON.stringify(jid)}${hint}`)
}

function inDoubt(jid: string, cause: unknown): ExedError {
  const message = `${messageOf(cause)}; job ${jid} may have been stored, and is being withdrawn`
  return new ExedError('redis_unavailable', message, { jid })
}

function hostHeld(jid: string, host: string): ExedError {
  return new ExedError('host_conflict', `operate conflict: job ${jid} holds ${host}`, { jid, host })
}

function keyReused(jid: string): ExedError {
  return new ExedError('idempotency_conflict', `this Idempotency-Key made job ${jid} from another request`, {
    jid,
  })
}
