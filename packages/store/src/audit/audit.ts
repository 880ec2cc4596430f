import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { type AuditRecord, type Logger, parseExact, stringifyExact } from '@exed/core'
import { cutText } from '@exed/core/service'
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

/** The audit trail. A record goes to the file at once, and to Redis as soon as that can be reached. */
export class Audit {
  private readonly waiting: string[] = []
  private readonly writer = randomUUID()
  private sending?: Promise<void>

  constructor(
    private readonly connection: Connection,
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
  ) {
    // Nothing lies before it, and Redis refuses to be asked.
    if (/^0+-0+$/.test(before ?? '')) return { records: [] }
    await this.flush()
    const records: AuditRecord[] = []
    let cursor = before
    for (let scanned = 0; scanned < MOST_SCANNED; scanned += BATCH) {
      const start = cursor === undefined ? '+' : cursor.includes('-') ? `(${cursor}` : cursor
      const rows = await this.connection.use((redis) =>
        redis.xrevrange(key.audit, start, since, 'COUNT', BATCH),
      )
      for (const [id, [, text]] of rows) {
        const record = unlessDamaged(() => parseExact(text!) as AuditRecord)
        if (record && (await matches(record))) {
          if (records.length === limit) return { records, next: cursor }
          records.push(record)
        }
        cursor = id
      }
      if (rows.length < BATCH) return { records }
    }
    return { records, next: cursor }
  }

  private async send(): Promise<void> {
    while (this.waiting.length > 0) {
      const args = [randomUUID(), this.settings.keep, this.writer, ...this.waiting.splice(0, BATCH)]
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
