import { setImmediate as nextTurn } from 'node:timers/promises'
import { type Claim, type HostEvent, persist, type Row, type Runs, toRow } from '@exed/store'

const BATCH_BYTES = 2 ** 19
const BACKLOG_BYTES = 32 * 2 ** 20
const ROW_OVERHEAD = 256

const sizeOf = ([, , data]: Row) => data.length + ROW_OVERHEAD

/** Writes a job's events to Redis in order and in batches, and keeps them while Redis is away. */
export class Recorder {
  private readonly backlog: Row[] = []
  private backlogBytes = 0
  private lastId = 0
  private writing?: Promise<void>

  constructor(
    private readonly runs: Runs,
    private readonly claim: Claim,
    private readonly onDisowned: () => void,
  ) {}

  /** Holds the caller while the backlog is full, which in turn holds the executor. */
  async add(event: HostEvent): Promise<void> {
    const row = toRow(event)
    if (row[0] !== 'host' && this.backlogBytes > BACKLOG_BYTES) await this.writing
    this.backlog.push(row)
    this.backlogBytes += sizeOf(row)
    this.writing ??= this.write()
  }

  async flush(): Promise<void> {
    await this.writing
  }

  private async write(): Promise<void> {
    await nextTurn()
    while (this.backlog.length > 0) {
      const batch = this.takeBatch()
      if (!(await persist(() => this.runs.append(this.claim, this.lastId, batch)))) this.onDisowned()
      this.lastId += batch.filter(([kind]) => kind !== 'host').length
    }
    this.writing = undefined
  }

  /** A verdict stays with the entry before it, so that a crash cannot store one without the other. */
  private takeBatch(): Row[] {
    let bytes = 0
    let count = 0
    for (const row of this.backlog) {
      if (bytes > BATCH_BYTES && row[0] !== 'host') break
      bytes += sizeOf(row)
      count++
    }
    this.backlogBytes -= bytes
    return this.backlog.splice(0, count)
  }
}
