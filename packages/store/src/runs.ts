import { randomUUID } from 'node:crypto'
import { type EndPhase, stopNotice, type WorkerView } from '@exed/core'
import type { DispatchEvent } from '@exed/core/work'
import type { Connection } from './connection.js'
import type { Delivery, Offer } from './delivery.js'
import { lanesOf } from './formats.js'
import {
  type Checkout,
  chunks,
  closingEntry,
  decodeJob,
  type JobRecord,
  JOINED,
  type OnEnded,
  type Outcome,
  type RawJob,
  type Remarks,
} from './record.js'
import { persist } from './persist.js'
import type { Replication } from './replication.js'
import { mergeOutcomes, partsOf, sliceCount, ticketFor } from './slices.js'

/** The right to run one job, or one slice of it. Redis refuses any write by an owner whose job has been ended. */
export interface Claim extends JobRecord {
  owner: string
  slice?: number
  /** For a slice: how long its job has been running, and why it is to stop, if that was asked before. */
  ageMs?: number
  cancelReason?: string
}

const SILENT_WORKER = 'its worker stopped answering'
const NOBODY_LEFT = 'nobody is left to tell'

export type WorkerReport = Omit<WorkerView, 'last_seen' | 'alive'>

/** An event as Redis takes it. All but "host" are numbered and go into the job's stream. */
export type Row = [kind: 'entry' | 'output' | 'note' | 'host', host: string, data: string, at: number]

/** The events that are about one host. */
export type HostEvent = Extract<DispatchEvent, { host: string }>

export function toRow(event: HostEvent): Row {
  switch (event.type) {
    case 'entry':
      return ['entry', event.host, JSON.stringify(event.entry), Date.now()]
    case 'output':
      return ['output', event.host, JSON.stringify({ stream: event.stream, text: event.text }), Date.now()]
    case 'note':
      return ['note', event.host, JSON.stringify(event.note), Date.now()]
    case 'joined':
      return ['host', event.host, JOINED, 0]
    default:
      return ['host', event.host, event.type === 'status_so_far' ? `${event.status}?` : `${event.status}`, 0]
  }
}

/** Jobs as their workers see them. Each call is safe to repeat when its answer was lost. */
export class Runs {
  constructor(
    private readonly connection: Connection,
    private readonly replication: Replication,
    private readonly delivery: Delivery,
    private readonly onEnded: OnEnded,
  ) {}

  async claim(jid: string, owner: string): Promise<Claim | undefined> {
    const fields = await this.replication.strictly<string[] | null>('claim', [jid, owner])
    return fields ? { ...decodeJob(jid, [fields, [], []])!, owner } : undefined
  }

  /** Turns a claimed job into slices, which any worker may then claim. */
  async divide({ job, owner, spec }: Claim): Promise<void> {
    this.delivery.offer(await this.replication.ifPossible('divide', [job.jid, owner, sliceCount(spec)]))
  }

  /** "later" if the worker has its share of the job, and another may yet come for this slice. */
  async claimSlice(ticket: string, owner: string, worker: string): Promise<Claim | 'later' | undefined> {
    type Reply = [ageMs: number, fields: string[]] | 'later' | null
    const reply = await this.replication.strictly<Reply>('claim_slice', [ticket, owner, worker])
    if (!Array.isArray(reply)) return reply ?? undefined
    const [{ jid, slice }, [ageMs, fields]] = [partsOf(ticket), reply]
    const cancelReason = [...chunks(fields, 2)].find(([name]) => name === 'cancel')?.[1]
    return { ...decodeJob(jid, [fields, [], []])!, owner, slice, ageMs, cancelReason }
  }

  /** Returns what the job has, which for a slice may be another worker's word. */
  async noteCheckout({ job }: Claim, checkout: Checkout): Promise<Checkout> {
    return JSON.parse(
      await this.connection.script<string>('checkout', [job.jid, JSON.stringify(checkout)]),
    ) as Checkout
  }

  /** Takes further hosts for a running job. Those that another slice of it has taken are in neither list. */
  async lockLate({ job, owner, slice, spec }: Claim, hosts: string[]) {
    const args = [ticketFor(job.jid, slice), owner, spec.fleet ?? '', JSON.stringify(hosts)]
    const reply = await this.replication.strictly<[string[], [string, string][]] | null>('lock_late', args)
    if (!reply) throw new Error('it was given up as lost')
    return { locked: reply[0], held: reply[1].map(([host, jid]) => ({ host, jid })) }
  }

  /** `after` is the id of the last event stored before these. False if the job is no longer the claim's. */
  async append(
    { job, owner, slice }: Claim,
    after: number,
    rows: Row[],
    despiteFullMemory = false,
  ): Promise<boolean> {
    const args = [
      ticketFor(job.jid, slice),
      owner,
      after,
      despiteFullMemory ? 'despite full memory' : '',
      ...rows.flat(),
    ]
    return (await this.replication.ifPossible('append', args)) === 1
  }

  async finish(claim: Claim, phase: EndPhase, error: string, remarks: Remarks = {}): Promise<void> {
    const { job, owner, spec } = claim
    const args = [job.jid, owner, phase, error, closingEntry(spec, error), JSON.stringify(remarks)]
    this.ended(claim, phase, error, await this.replication.ifPossible('finish', args))
  }

  /** Waits out an outage. `reason` is for its hosts that have no verdict. */
  async finishSlice({ job, owner, slice, spec }: Claim, outcome: Outcome, reason: string): Promise<void> {
    const args = [ticketFor(job.jid, slice), owner, JSON.stringify(outcome), closingEntry(spec, reason)]
    await persist(() => this.replication.ifPossible('end_slice', args))
    const finish = await persist(() => this.conclusionOf(job.jid))
    if (finish) await persist(finish)
  }

  /** Ends a job if all its slices have ended. */
  async conclude(jid: string): Promise<void> {
    const finish = await this.conclusionOf(jid)
    await finish?.()
  }

  private async conclusionOf(jid: string): Promise<(() => Promise<void>) | undefined> {
    const [raw] = await this.connection.script<[RawJob]>('get', [jid])
    const record = decodeJob(jid, raw)
    if (!record?.outcomes) return undefined
    const { phase, error, remarks } = mergeOutcomes(record.job, record.outcomes)
    const claim = { ...record, owner: randomUUID() }
    return () => this.finish(claim, phase, error, remarks)
  }

  /** Gives up a slice whose lease has run out, provided that it still has. */
  async expireSlice({ job, spec }: JobRecord, ticket: string): Promise<boolean> {
    const { msg, ...extra } = stopNotice(SILENT_WORKER, NOBODY_LEFT)
    const outcome: Outcome = { phase: 'lost', error: SILENT_WORKER }
    const args = [ticket, '', JSON.stringify(outcome), closingEntry(spec, msg, extra)]
    const ended = (await this.connection.script('end_slice', args)) === 1
    if (ended) await this.conclude(job.jid)
    return ended
  }

  /** Ends a job whose lease or time for an approval has run out, provided that it still has. */
  async expire(record: JobRecord): Promise<boolean> {
    const { job, spec } = record
    const [deadlines, phase, reason] =
      job.phase === 'running'
        ? (['leases', 'lost', SILENT_WORKER] as const)
        : (['approvals', 'timed_out', 'nobody approved it in time'] as const)
    const { msg, ...extra } = phase === 'lost' ? stopNotice(reason, NOBODY_LEFT) : { msg: reason }
    const args = [job.jid, deadlines, phase, reason, closingEntry(spec, msg, extra)]
    return this.ended(record, phase, reason, await this.connection.script('expire', args))
  }

  private ended(record: JobRecord, phase: EndPhase, error: string, offers: Offer[] | null): boolean {
    if (!offers) return false
    this.delivery.offer(offers)
    this.onEnded(record, phase, error)
    return true
  }

  /** Extends the leases. A worker that is `leaving` is taken off the list of workers. */
  async renew(worker: WorkerReport, claims: Claim[], leaving = false) {
    const answers = await this.connection.script<[number, string][]>('renew', [
      worker.id,
      JSON.stringify(lanesOf(worker.pool)),
      leaving ? '' : JSON.stringify(worker),
      ...claims.flatMap(({ job, owner, slice }) => [ticketFor(job.jid, slice), owner]),
    ])
    return answers.map(([owned, cancelReason]) => ({ owned: owned === 1, cancelReason }))
  }

  async workers(): Promise<WorkerView[]> {
    const rows = await this.connection.script<[string, number, string][]>('workers', [])
    return rows.map(([seen, alive, report]) => ({
      ...(JSON.parse(report) as WorkerReport),
      last_seen: Math.floor(Number(seen) / 1000),
      alive: alive === 1,
    }))
  }
}
