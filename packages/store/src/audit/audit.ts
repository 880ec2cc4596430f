import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { type AuditRecord, type Logger, parseExact, stringifyExact } from '@exed/core'
import { cutText } from '@exed/core/service'
import type { AuditNarrowing, AuditRow } from '../archive/archive.js'
import { type History, isHistoryDown } from '../archive/history.js'
import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import { unlessDamaged } from '../redis/replies.js'

export type AuditEvent = Omit<AuditRecord, 'time'>

export interface AuditSettings {
  /** How many records Redis keeps. */
  keep: number
  /** Appends a line to audit_log. */
  write?(line: string): void
}

/** How many records Redis keeps, unless the config says otherwise. */
export const AUDIT_KEEP = 200_000

const MOST_WAITING = 50_000
const LONGEST_ARGS = 16_384
const BATCH = 200
const MOST_SCANNED = 20_000
const LATEST_MS = 999_999_999_999_999

/** The audit trail. A record goes to the file at once, and to Redis as soon as that can be reached. */
export class Audit {
  private readonly waiting: string[] = []
  private readonly writer = randomUUID()
  private sending?: Promise<void>

  constructor(
    private readonly connection: Connection,
    private readonly history: History,
    private readonly settings: AuditSettings,
    private readonly log: Logger,
  ) {}

  record(event: AuditEvent): void {
    const time = new Date().toISOString()
    this.settings.write?.(`${stringifyExact({ time, ...event })}\n`)
    const args = JSON.stringify(event.args ?? null)
    const kept = args.length > LONGEST_ARGS ? { args: cutText(args, LONGEST_ARGS), truncated: true } : {}
    if (this.waiting.length >= MOST_WAITING)
      return this.log.error({ action: event.action }, 'an audit record did not reach Redis')
    this.waiting.push(stringifyExact({ time, ...event, ...kept }))
    this.sending ??= this.send()
  }

  /** Gives the records that are waiting a moment to arrive. */
  async flush(): Promise<void> {
    await Promise.race([this.sending, sleep(1000, undefined, { ref: false })])
  }

  /** Newest first, from `before` (a cursor, or a time in milliseconds) down to the time `since`. */
  async read(
    matches: (record: AuditRecord) => boolean | Promise<boolean>,
    limit: number,
    before?: string,
    since = 0,
    narrowing: AuditNarrowing = {},
  ): Promise<{ records: AuditRecord[]; next?: string; outage?: string }> {
    // Nothing lies before it, and Redis refuses to be asked.
    if (/^0+-0+$/.test(before ?? '')) return { records: [] }
    await this.flush()
    const records: AuditRecord[] = []
    let cursor = before?.includes('-') ? before : `${before ? Number(before) + 1 : LATEST_MS}-0`
    const fromStream = (stream: string) => async () => {
      const rows = await this.connection.use((redis) =>
        redis.xrevrange(stream, `(${cursor}`, since, 'COUNT', BATCH),
      )
      const next = rows.length === BATCH ? rows.at(-1)![0] : undefined
      return { rows: rows.map(([id, [, json = '']]): AuditRow => [id, json]), next }
    }
    const fromDatabase = async () =>
      (await this.mayBeArchived(since))
        ? this.history.database.audit(narrowing, BATCH, cursor, since)
        : { rows: [], next: undefined }
    // Each reaches further back than the one before it.
    const sources = [fromStream(key.audit), fromStream(key.unarchivedAudit), fromDatabase]
    try {
      for (let scanned = 0; sources.length > 0; scanned += BATCH) {
        if (scanned >= MOST_SCANNED) return { records, next: cursor }
        const { rows, next } = await sources[0]!()
        for (const [id, json] of rows) {
          const record = unlessDamaged(() => parseExact(json) as AuditRecord)
          if (record && (await matches(record))) {
            if (records.length === limit) return { records, next: cursor }
            records.push(record)
          }
          cursor = id
        }
        if (next) cursor = next
        else sources.shift()
      }
    } catch (error) {
      if (!isHistoryDown(error) || records.length === 0) throw error
      return { records, next: cursor, outage: error.message }
    }
    return { records }
  }

  /** Whether the database may have records from this time on that Redis lacks. */
  private async mayBeArchived(since: number): Promise<boolean> {
    const [isArchiving, earlier] = await this.connection.use((redis) =>
      Promise.all([
        redis.exists(key.archive),
        since > 0 ? redis.xrange(key.audit, '-', since - 1, 'COUNT', 1) : [],
      ]),
    )
    return isArchiving === 1 && earlier.length === 0
  }

  private async send(): Promise<void> {
    while (this.waiting.length > 0) {
      const keeper = this.history.hasDatabase ? 'database' : ''
      const args = [randomUUID(), this.settings.keep, this.writer, keeper, ...this.waiting.splice(0, BATCH)]
      while (
        !(await this.connection.script('audit/add', args).then(
          () => true,
          () => false,
        ))
      ) {
        await sleep(250, undefined, { ref: false })
      }
    }
    this.sending = undefined
  }
}
