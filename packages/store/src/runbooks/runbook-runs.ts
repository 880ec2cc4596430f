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

/** The runs of runbooks that have begun. Any process that has their features may move one on. */
export class RunbookRuns {
  constructor(private readonly parts: Parts) {}

  /** Calls `listener` when a run may have fallen due. Returns the function that stops it. */
  onWake(listener: () => void): () => void {
    return this.parts.notifier.listen(key.runbookRuns, listener)
  }

  /** With no pool, those of all pools. */
  async due(pool = ''): Promise<{ now: number; jids: string[] }> {
    const args = [pool, JSON.stringify(this.parts.features)]
    const [now, jids] = await this.parts.connection.script<[number, string[]]>('runbooks/due', args)
    return { now, jids }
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
      gate: gate ? { until: Number(gate_until), approver: gate_approver } : undefined,
    }
  }

  /** Does nothing if the run has changed since it was read. */
  async move(run: RunbookRun, { progress, events = [], gate, ending }: Move): Promise<void> {
    const { phase = '', error = '', report = {} } = ending ?? {}
    const stored = encodeProgress(progress)
    const offers = await this.parts.connection.script<Offer[] | null>('runbooks/move', [
      run.jid,
      run.turn,
      stored.progress,
      stored.live,
      stored.quiet,
      gate?.name ?? '',
      gate?.ms ?? 0,
      phase,
      error,
      closingEntry(run.spec, error),
      JSON.stringify(report),
      ...events.flatMap(toRow),
    ])
    if (ending) noteEnd(this.parts, run, ending, offers)
  }

  /** Nobody looks at the run before that time, unless it is approved or cancelled. */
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
