import { setImmediate as nextTurn } from 'node:timers/promises'
import { type Claim, type HostEvent, persist, type Row, Refusal, toRow, type WorkerStore } from '@exed/store'

const BACKLOG_BYTES = 32 * 2 ** 20
/** What a job may still store in a Redis that is full, so that an ordinary one comes to its end. */
const RESERVE_BYTES = 2 ** 20
/** Each write costs Redis a sync of its disk, so a quick run's events gather for this long after one. */
const GATHER_MS = 20
const ROW_OVERHEAD = 256

const sizeOf = ([, , data]: Row) => data.length + ROW_OVERHEAD

/** Writes a job's events to Redis in order and in batches, and keeps them while Redis is away. */
export class Recorder {
  private readonly backlog: Row[] = []
  private backlogBytes = 0
  private lastId = 0
  private reserve = RESERVE_BYTES
  private readonly verdicts: Row[] = []
  private readonly generation: number
  private writing?: Promise<void>
  private isFlushing = false
  private stopGathering?: () => void

  constructor(
    private readonly store: WorkerStore,
    private readonly claim: Claim,
    private readonly onDisowned: () => void,
  ) {
    this.generation = store.generation()
  }

  /** Holds the caller while the backlog is full, which in turn holds the executor. */
  async add(event: HostEvent): Promise<void> {
    const row = toRow(event)
    if (event.type === 'verdict') this.verdicts.push(row)
    if (row[0] !== 'host' && this.backlogBytes > BACKLOG_BYTES) await this.writing
    this.backlog.push(row)
    this.backlogBytes += sizeOf(row)
    if (this.backlogBytes > this.store.batchBytes) this.stopGathering?.()
    this.writing ??= this.write()
  }

  async flush(): Promise<void> {
    this.isFlushing = true
    this.stopGathering?.()
    await this.writing
    this.isFlushing = false
    // The Redis of now may be a replica that had not received them all.
    if (this.store.generation() !== this.generation && this.verdicts.length > 0)
      await persist(() => this.append(this.verdicts))
  }

  private async write(): Promise<void> {
    await nextTurn()
    while (this.backlog.length > 0) {
      const batch = this.takeBatch()
      if (!(await persist(() => this.append(batch)))) this.onDisowned()
      this.lastId += batch.filter(([kind]) => kind !== 'host').length
      if (!this.isFlushing && this.backlogBytes < this.store.batchBytes) await this.gather()
    }
    this.writing = undefined
  }

  private gather(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, GATHER_MS)
      this.stopGathering = () => {
        clearTimeout(timer)
        resolve()
      }
    })
  }

  private async append(batch: Row[]): Promise<boolean> {
    try {
      return await this.store.append(this.claim, this.lastId, batch)
    } catch (error) {
      const bytes = batch.reduce((sum, row) => sum + sizeOf(row), 0)
      if (!(error instanceof Refusal && error.kind === 'OOM') || bytes > this.reserve) throw error
      this.reserve -= bytes
      return this.store.append(this.claim, this.lastId, batch, true)
    }
  }

  /** A verdict stays with the entry before it, so that a crash cannot store one without the other. */
  private takeBatch(): Row[] {
    let bytes = 0
    let count = 0
    for (const row of this.backlog) {
      if (bytes > this.store.batchBytes && row[0] !== 'host') break
      bytes += sizeOf(row)
      count++
    }
    this.backlogBytes -= bytes
    return this.backlog.splice(0, count)
  }
}
