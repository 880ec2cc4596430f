import { type HostEvent, toRow } from '../events/rows.js'
import { noteEnd } from '../jobs/ending.js'
import { closingEntry, decodeJob, fieldsOf, type JobRecord, type RawJob } from '../jobs/record.js'
import type { Outcome } from '../jobs/spec.js'
import { key } from '../keys.js'
import type { Offer } from '../offers/delivery.js'
import type { Parts } from '../parts.js'
import { encodeProgress, type Progress } from './progress.js'

/** The run of a runbook, as it was at one turn. */
export interface RunbookRun extends JobRecord {
  progress: Progress
  /** It counts the changes to the run. One that rests on an earlier turn is refused. */
  turn: string
  /** In Unix milliseconds, by Redis's clock. */
  beganAt: number
  /** One of its open approvals, as all releases know it. An API of an earlier one sets `approver`. */
  gate?: { name: string; until: number; approver?: string }
}

export interface Move {
  progress: Progress
  events?: HostEvent[]
  /** The approval that it opens. */
  asks?: string
  /** It is made by one who does not go on to conduct the run. */
  wakes?: boolean
  ending?: Outcome
}

/** What came of locking a step's hosts. With "circle", the job that holds the host waits for this run. */
export type Locking = ['taken'] | ['overtaken'] | ['held' | 'circle' | 'stale', jid: string, host: string]

/** The runs of runbooks that have begun. Any process that has their features may move one on. */
export class RunbookRuns {
  constructor(private readonly parts: Parts) {}

  /** Calls `listener` when a run may have fallen due. Returns the function that stops it. */
  onWake(listener: () => void): () => void {
    return this.parts.notifier.listen(key.runbookRuns, listener)
  }

  /** For a worker, only those of its pool whose projects it has. */
  async due(pool = '', projects: string[] = []): Promise<{ now: number; jids: string[] }> {
    const has = Object.fromEntries(projects.map((name) => [name, true]))
    const args = [pool, JSON.stringify(this.parts.features), JSON.stringify(has)]
    const [now, jids] = await this.parts.connection.script<[number, string[]]>('runbooks/due', args)
    return { now, jids }
  }

  /** By Redis's clock, in Unix milliseconds. */
  async now(): Promise<number> {
    const [seconds, micros] = await this.parts.connection.use((redis) => redis.time())
    return Number(seconds) * 1000 + Math.floor(Number(micros) / 1000)
  }

  /** Undefined if there is no move to make. */
  async read(jid: string): Promise<RunbookRun | undefined> {
    const [raw] = await this.parts.connection.script<[RawJob]>('jobs/get', [jid])
    const record = decodeJob(jid, raw)
    if (record?.damage) await this.abandon(record, record.damage)
    if (!record?.progress || record.situation === 'ended') return undefined
    const { turn, ranat, gate, gate_until, gate_approver } = fieldsOf(raw)
    return {
      ...record,
      progress: record.progress,
      turn: turn!,
      beganAt: Number(ranat),
      gate: gate ? { name: gate, until: Number(gate_until), approver: gate_approver } : undefined,
    }
  }

  /** Does nothing, and returns false, if the run has changed since it was read. */
  async move(run: RunbookRun, { progress, events = [], asks, wakes, ending }: Move): Promise<boolean> {
    const gate = progress.steps.find(
      ({ name, phase }) => phase === 'awaiting_approval' && name === (asks ?? name),
    )
    const { phase = '', error = '', report = {} } = ending ?? {}
    const stored = encodeProgress(progress)
    const offers = await this.parts.connection.script<Offer[] | null>('runbooks/move', [
      run.jid,
      run.turn,
      stored.progress,
      stored.live,
      stored.quiet,
      gate?.name ?? '',
      gate?.dueAt ?? run.gate?.until ?? 0,
      asks ? 'ask' : wakes ? 'wake' : '',
      phase,
      error,
      closingEntry(run.spec, error),
      JSON.stringify(report),
      ...events.flatMap(toRow),
    ])
    if (ending) noteEnd(this.parts, run, ending, offers)
    return offers !== null
  }

  /** They stay locked until the outermost run ends. Safe to repeat. */
  lock({ jid, turn }: RunbookRun, hosts: string[], fleet = ''): Promise<Locking> {
    return this.parts.replication.strictly('locks/take_for_step', [jid, turn, fleet, JSON.stringify(hosts)])
  }

  /** Nobody looks at the run before that time, unless it is decided on or cancelled, or a step ends. */
  async restUntil({ jid, turn }: RunbookRun, at: number): Promise<void> {
    await this.parts.connection.script('runbooks/rest', [jid, turn, Math.ceil(at)])
  }

  private async abandon(record: JobRecord, error: string): Promise<void> {
    const args = [record.jid, error, closingEntry(record.spec, error)]
    noteEnd(
      this.parts,
      record,
      { phase: 'failed', error },
      await this.parts.connection.script('runbooks/abandon', args),
    )
  }
}
