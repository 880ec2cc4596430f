import { type EndPhase, stopNotice, type WorkerView } from '@exed/core'
import type { DispatchEvent } from '@exed/core/work'
import type { Connection } from './connection.js'
import type { Delivery, Offer } from './delivery.js'
import { lanesOf } from './formats.js'
import { closingEntry, decodeJob, type JobRecord, JOINED, type OnEnded, type Remarks } from './record.js'
import type { Replication } from './replication.js'

/** The right to run one job. Redis refuses any write by an owner whose job has been ended. */
export interface Claim extends JobRecord {
  owner: string
}

export type WorkerReport = Omit<WorkerView, 'last_seen' | 'alive'>

/** An event as Redis takes it. All but "host" are numbered and go into the job's stream. */
export type Row = [kind: 'entry' | 'output' | 'host', host: string, data: string, at: number]

/** The events that are about one host. */
export type HostEvent = Extract<DispatchEvent, { host: string }>

export function toRow(event: HostEvent): Row {
  switch (event.type) {
    case 'entry':
      return ['entry', event.host, JSON.stringify(event.entry), Date.now()]
    case 'output':
      return ['output', event.host, JSON.stringify({ stream: event.stream, text: event.text }), Date.now()]
    case 'joined':
      return ['host', event.host, JOINED, 0]
    default:
      return ['host', event.host, event.type === 'standing' ? `${event.status}?` : `${event.status}`, 0]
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

  /** `after` is the id of the last event stored before these. False if the job is no longer the claim's. */
  async append(
    { job, owner }: Claim,
    after: number,
    rows: Row[],
    despiteFullMemory = false,
  ): Promise<boolean> {
    const args = [job.jid, owner, after, despiteFullMemory ? 'despite full memory' : '', ...rows.flat()]
    return (await this.replication.ifPossible('append', args)) === 1
  }

  async finish(claim: Claim, phase: EndPhase, error: string, remarks: Remarks = {}): Promise<void> {
    const { job, owner, spec } = claim
    const args = [job.jid, owner, phase, error, closingEntry(spec, error), JSON.stringify(remarks)]
    this.ended(claim, phase, error, await this.replication.ifPossible('finish', args))
  }

  /** Ends a job whose lease or time for an approval has run out, provided that it still has. */
  async expire(record: JobRecord): Promise<boolean> {
    const { job, spec } = record
    const [deadlines, phase, reason] =
      job.phase === 'running'
        ? (['leases', 'lost', 'its worker stopped answering'] as const)
        : (['approvals', 'timed_out', 'nobody approved it in time'] as const)
    const { msg, ...extra } =
      phase === 'lost' ? stopNotice(reason, 'nobody is left to tell') : { msg: reason }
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
      ...claims.flatMap(({ job, owner }) => [job.jid, owner]),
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
