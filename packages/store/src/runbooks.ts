import type { Connection } from './connection.js'
import type { Delivery, Offer } from './delivery.js'
import { encodeProgress, type Progress } from './progress.js'
import {
  chunks,
  closingEntry,
  decodeJob,
  type JobRecord,
  type OnEnded,
  type Outcome,
  type RawJob,
} from './record.js'
import { type HostEvent, toRow } from './runs.js'

/** The run of a runbook, as it was at one turn. */
export interface Run extends JobRecord {
  progress: Progress
  /** It counts the changes to the run. One that rests on an earlier turn is refused. */
  turn: string
  /** In Unix milliseconds, by Redis's clock. */
  beganAt: number
  /** Why it is to stop, if that was asked. */
  cancel?: string
  /** For a step that is an approval. */
  gate?: { until: number; approver?: string }
}

export interface Move {
  progress: Progress
  events?: HostEvent[]
  /** The run is to wait this long for an approval. */
  gate?: { name: string; ms: number }
  ending?: Outcome
}

/** The runs of runbooks that have begun. Any process may move one on. */
export class Runbooks {
  constructor(
    private readonly connection: Connection,
    private readonly delivery: Delivery,
    private readonly onEnded: OnEnded,
  ) {}

  /** With no pool, those of all pools. */
  async due(pool = ''): Promise<{ now: number; jids: string[] }> {
    const [now, jids] = await this.connection.script<[number, string[]]>('runbooks_due', [pool])
    return { now, jids }
  }

  async read(jid: string): Promise<Run | undefined> {
    const [raw] = await this.connection.script<[RawJob]>('get', [jid])
    const record = decodeJob(jid, raw)
    if (!record?.progress || record.job.endat > 0) return undefined
    const stored = Object.fromEntries(chunks(raw[0], 2)) as Record<string, string | undefined>
    return {
      ...record,
      progress: record.progress,
      turn: stored.turn!,
      beganAt: Number(stored.ranat),
      cancel: stored.cancel,
      gate: stored.gate ? { until: Number(stored.gate_until), approver: stored.gate_approver } : undefined,
    }
  }

  /** Does nothing if the run has changed since it was read. */
  async move(run: Run, { progress, events = [], gate, ending }: Move): Promise<void> {
    const { phase = '', error = '', remarks = {} } = ending ?? {}
    const stored = encodeProgress(progress)
    const offers = await this.connection.script<Offer[] | null>('conduct', [
      run.job.jid,
      run.turn,
      stored.progress,
      stored.live,
      stored.quiet,
      gate?.name ?? '',
      gate?.ms ?? 0,
      phase,
      error,
      closingEntry(run.spec, error),
      JSON.stringify(remarks),
      ...events.flatMap(toRow),
    ])
    if (!offers) return
    this.delivery.offer(offers)
    if (ending) this.onEnded(run, ending.phase, ending.error)
  }
}
