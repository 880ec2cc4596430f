import { ExedError } from '@exed/core'
import { type EvictedUpTo, listBoth, type RecentPlaces } from '../archive/listing.js'
import { findJobs } from '../archive/lookup.js'
import { key } from '../keys.js'
import type { Offer } from '../offers/delivery.js'
import type { Parts } from '../parts.js'
import { gatherSlices } from '../slices/gather.js'
import { encodeOutcome } from '../versions/index.js'
import type { Admission } from './admission.js'
import { createJob } from './create.js'
import { noteEnd } from './ending.js'
import { awaitsNoApproval, hostHeld, noSuchJob, rejection, stalePlan } from './errors.js'
import type { JobFilter } from './filter.js'
import { readJobs } from './read.js'
import { closingEntry, type JobRecord } from './record.js'
import type { JobSpec } from './spec.js'

export interface JobPage {
  jids: string[]
  /** For each jid, where to go on after it. */
  cursors: string[]
  /** Where to go on, if there may be more. */
  next?: string
  /** Jobs were left out for their output. */
  isSifted?: boolean
}

const JID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/
const OPEN_PHASES = ['awaiting_approval', 'queued', 'running']

type Undecidable = ['missing'] | ['other', string]
const undecidable = (jid: string, reply: Undecidable) =>
  reply[0] === 'missing' ? noSuchJob(jid) : awaitsNoApproval(jid, reply[1])

/** Jobs as their callers see them. */
export class Jobs {
  constructor(private readonly parts: Parts) {}

  create(spec: JobSpec, admission: Admission): Promise<{ jid: string; replayed: boolean }> {
    return createJob(this.parts, spec, admission)
  }

  /** The job that an idempotency key has made, if any. */
  async madeBy(digest: string): Promise<JobRecord | undefined> {
    const jid = await this.parts.connection.use((redis) => redis.get(key.idempotency(digest)))
    return jid ? (await this.getMany([jid]))[0] : undefined
  }

  async hasDelivery(delivery: string): Promise<boolean> {
    return (await this.parts.connection.use((redis) => redis.exists(key.delivery(delivery)))) === 1
  }

  async get(jid: string): Promise<JobRecord> {
    const [record] = JID.test(jid) ? await this.getMany([jid]) : []
    if (!record) throw noSuchJob(jid)
    return record
  }

  /** Leaves out those that no longer exist. */
  getMany(jids: string[]): Promise<JobRecord[]> {
    return findJobs(this.parts, jids)
  }

  /** Undefined if it has left Redis. This never needs the history database. */
  async getRecent(jid: string): Promise<JobRecord | undefined> {
    return (await readJobs(this.parts, [jid]))[0]
  }

  async list(filter: JobFilter, limit: number, cursor?: string): Promise<JobPage> {
    const before = Number(cursor ?? Number.MAX_SAFE_INTEGER)
    const { found, next, isSifted } = await listBoth(
      this.parts.history,
      filter,
      limit,
      before,
      (skipArchived) => this.listRecent(filter, limit, before, skipArchived),
    )
    return {
      jids: found.map(([jid]) => jid),
      cursors: found.map(([, seq]) => String(seq)),
      next: next?.toString(),
      isSifted,
    }
  }

  private async listRecent(
    { projects, prefix = '', since, until, texts = [], output: _output, ...filter }: JobFilter,
    limit: number,
    before: number,
    skipArchived: boolean,
  ): Promise<RecentPlaces> {
    const indexes = Object.entries(filter).flatMap(([name, value]) =>
      value === undefined ? [] : key.jobsBy(name, String(value)),
    )
    const tests = {
      projects: projects && Object.fromEntries(projects.map((name) => [name, true])),
      prefix,
      since,
      before: until,
      skipArchived,
      // Lua knows the letter case only of ASCII, and sees a text as JSON has written it.
      texts: texts
        .filter((text) => /^[ -~]+$/.test(text) && !/["\\]/.test(text))
        .map((text) => text.toLowerCase()),
    }
    const args = [before, limit, JSON.stringify(tests), ...indexes]
    type Reply = [
      next: string | null,
      found: [jid: string, seq: string][],
      EvictedUpTo | null,
      deleted: string[],
    ]
    const [next, found, evicted, deleted] = await this.parts.connection.script<Reply>('jobs/list', args)
    return {
      found: found.map(([jid, seq]) => [jid, Number(seq)]),
      next: next === null ? undefined : Number(next),
      evicted: evicted ?? undefined,
      deleted,
    }
  }

  /** For the metrics: what the scripts have counted, and how many jobs are in each phase before the end. */
  async counts() {
    const [stats, ...depths] = await this.parts.connection.use((redis) =>
      Promise.all([
        redis.hgetall(key.stats),
        ...OPEN_PHASES.map((phase) => redis.zcard(key.jobsBy('phase', phase))),
      ]),
    )
    return { stats, depths: OPEN_PHASES.map((phase, index) => [phase, depths[index]!] as const) }
  }

  async cancel(record: JobRecord, reason: string): Promise<void> {
    const { connection, delivery, onEnded } = this.parts
    const [{ jid }, early] = [record, `${reason} before it started`]
    type Reply = ['missing'] | ['ended', string] | ['asked' | 'finished', Offer[]]
    const args = [
      jid,
      reason,
      closingEntry(record.spec, early),
      encodeOutcome({ phase: 'cancelled', error: reason }),
    ]
    const reply = await connection.script<Reply>('jobs/cancel', args)
    if (reply[0] === 'missing') throw noSuchJob(jid)
    if (reply[0] === 'ended')
      throw new ExedError('wrong_phase', `job ${jid} has already ended as ${reply[1]}`)
    delivery.offer(reply[1])
    if (reply[0] === 'finished') onEnded(record, 'cancelled', early)
    else if (record.kind === 'sliced') await gatherSlices(this.parts, jid)
  }

  /** Fails a job that is ready, in place of starting it. One that a worker has taken meanwhile goes on. */
  async refuse(record: JobRecord, error: string): Promise<void> {
    const args = [record.jid, error, closingEntry(record.spec, error)]
    const offers = await this.parts.replication.ifPossible<Offer[] | null>('jobs/refuse', args)
    noteEnd(this.parts, record, { phase: 'failed', error }, offers)
  }

  /** For a job that awaits approval as a whole. */
  async approve({ jid, spec }: JobRecord, approver: string, reason = ''): Promise<void> {
    type Reply =
      Undecidable | ['conflict', string, string] | ['stale', string, string] | ['approved', Offer[]]
    const args = [jid, approver, spec.onConflict, reason]
    const reply = await this.parts.connection.script<Reply>('jobs/approve', args)
    if (reply[0] === 'conflict') throw hostHeld(reply[1], reply[2])
    if (reply[0] === 'stale') throw stalePlan(reply[1], reply[2])
    if (reply[0] !== 'approved') throw undecidable(jid, reply)
    this.parts.delivery.offer(reply[1])
  }

  async reject(record: JobRecord, rejecter: string, reason = ''): Promise<void> {
    const [{ jid, spec }, error] = [record, rejection(rejecter, reason)]
    const args = [jid, rejecter, reason, error, closingEntry(spec, error)]
    const reply = await this.parts.connection.script<Undecidable | ['rejected', Offer[]]>('jobs/reject', args)
    if (reply[0] !== 'rejected') throw undecidable(jid, reply)
    noteEnd(this.parts, record, { phase: 'cancelled', error }, reply[1])
  }

  async remove(jid: string): Promise<void> {
    const { connection } = this.parts
    let outcome = await connection.script<string>('jobs/remove', [jid])
    if (outcome === 'missing') {
      const { idempotency = '' } = await this.get(jid)
      outcome = await connection.script<string>('jobs/remove', [jid, 'archived', idempotency])
    }
    if (outcome === 'missing') throw noSuchJob(jid)
    if (outcome === 'running') throw new ExedError('job_running', `job ${jid} has not ended; cancel it first`)
    if (outcome === 'needed')
      throw new ExedError('job_running', `job ${jid} is a step of a run that has not ended`)
  }
}
