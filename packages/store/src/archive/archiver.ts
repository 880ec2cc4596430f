// Redis forgets nothing until the database has committed it, and the database takes nothing twice. So a
// crash at any point, or two processes at once, only repeat some work.
import { randomUUID } from 'node:crypto'
import { messageOf, plural } from '@exed/core'
import { repeat } from '@exed/core/service'
import { Feed } from '../events/feed.js'
import { isNoSuchJob } from '../jobs/errors.js'
import { readRaw } from '../jobs/read.js'
import { decodeJob, fieldsOf } from '../jobs/record.js'
import { key } from '../keys.js'
import type { Parts } from '../parts.js'
import { isOutage } from '../redis/connection.js'
import { chunks } from '../redis/replies.js'
import type { AuditRow, Changes, EndedJob } from './archive.js'
import { isHistoryDown } from './history.js'
import { sequelFrom } from './lookup.js'

/** Times are in seconds, and 0 is no limit for `keep`, `retention` and `max_history`. */
export interface ArchiveLimits {
  keep: number
  recent: number
  recent_jobs: number
  retention: number
  max_history: number
}

type Due = [
  now: number,
  source: string,
  confirmedAuditId: string,
  jids: string[],
  audit: StreamRow[],
  deleted: string[],
  sequels: string[],
  awxNumbers: string[],
  /** Its jobs are so large that others were left for the next turn. */
  isCut: 0 | 1,
]
type StreamRow = [id: string, fields: string[]]

const DAY = 86_400
const FOR_EVER = 36_500 * DAY
const PROGRESS_MS = 5000
const EXPIRY_MS = 60_000
/** With fewer than this in a turn it pauses, so that the next commit has more. */
const WORTH_HURRYING = 50
const NO_CHANGES: Changes = { audit: [], deleted: [], sequels: [], awxNumbers: [] }

const auditRows = (rows: StreamRow[]) => rows.map(([id, [, json = '']]): AuditRow => [id, json])

function isBefore(id: string, other: string): boolean {
  const [[ms, count], [otherMs, otherCount]] = [id.split('-').map(Number), other.split('-').map(Number)]
  return ms === otherMs ? count! < otherCount! : ms! < otherMs!
}

/** Moves history to the database, in one process at a time. Returns the function that stops it. */
export function startArchiving(parts: Parts, limits: ArchiveLimits): () => void {
  const archiver = new Archiver(parts, limits)
  const stops = [
    repeat(1000, parts.log, () => parts.history.check()),
    repeat(500, parts.log, () =>
      archiver.catchUp().catch(async (error: unknown) => {
        // The check reports a database that is down, but not one that only refuses to write.
        if (isHistoryDown(error)) await parts.history.check()
        if (!isHistoryDown(error) || parts.history.problem === undefined) throw error
      }),
    ),
  ]
  return () => {
    archiver.stop()
    for (const stop of stops) stop()
  }
}

class Archiver {
  private readonly id = randomUUID()
  private isStopped = false
  private expiredAt = 0

  constructor(
    private readonly parts: Parts,
    private readonly limits: ArchiveLimits,
  ) {}

  stop(): void {
    this.isStopped = true
  }

  async catchUp(): Promise<void> {
    const { connection, history, log } = this.parts
    let [moved, toldAt, hasTold] = [0, performance.now(), false]
    for (let hasMore = true; hasMore && !this.isStopped && history.problem === undefined;) {
      const due = await connection.script<Due | null>('archive/take', [this.id])
      if (!due) return
      const [now, source, confirmedAuditId, jids, , , , , isCut] = due
      if (await this.mendAfterRestore(confirmedAuditId)) continue
      const changes = await this.saveChanges(due)
      await this.saveJobs(jids, source)
      const evicted = await this.evict()
      hasMore =
        (await this.expire(now)) || isCut === 1 || Math.max(changes, jids.length, evicted) >= WORTH_HURRYING
      moved += jids.length
      if (hasMore && performance.now() - toldAt > PROGRESS_MS) {
        const { jobs = 0, auditRecords = 0 } = (await history.backlog()) ?? {}
        const left = `${plural(jobs, 'job')} and ${plural(auditRecords, 'audit record')}`
        log.info(`moving history to the database: ${plural(moved, 'job')} so far, and ${left} to go`)
        ;[toldAt, hasTold] = [performance.now(), true]
      }
      if (!hasMore && hasTold) log.info(`the history database has caught up, with ${plural(moved, 'job')}`)
    }
  }

  private confirm(done: object): Promise<void> {
    return this.parts.connection.script('archive/confirm', [JSON.stringify(done)])
  }

  /** A database that lacks an audit record which it once confirmed has lost its latest writes. */
  private async mendAfterRestore(confirmedId: string): Promise<boolean> {
    const { connection, history, log } = this.parts
    let { lastAuditId: after } = await history.database.identify()
    if (!isBefore(after, confirmedId)) return false
    log.warn('the history database has lost what it had confirmed; it gets again all that Redis still has')
    for (;;) {
      const from = `(${after}`
      const rows = await connection.use((redis) => redis.xrange(key.audit, from, confirmedId, 'COUNT', 1000))
      if (rows.length === 0) break
      await history.database.saveChanges({ ...NO_CHANGES, audit: auditRows(rows) })
      after = rows.at(-1)![0]
    }
    await connection.script('archive/doubt', [])
    return true
  }

  /** Returns how many there were. */
  private async saveChanges([, , , , audit, deleted, sequels, numbers]: Due): Promise<number> {
    const count = audit.length + deleted.length + sequels.length + numbers.length / 2
    if (count === 0) return 0
    await this.parts.history.database.saveChanges({
      audit: auditRows(audit),
      deleted,
      sequels: sequels.map(sequelFrom),
      awxNumbers: [...chunks(numbers, 2)].map(([subject, number]) => [subject!, Number(number)]),
    })
    await this.confirm({ deleted, sequels, auditId: audit.at(-1)?.[0], awxNumber: numbers.at(-1) })
    return count
  }

  private async saveJobs(jids: string[], source: string): Promise<void> {
    if (jids.length === 0) return
    const { history, log } = this.parts
    try {
      const jobs = await this.read(jids, source)
      await history.database.saveJobs(jobs)
      await this.confirm({ jobs: jobs.map(({ record }) => record.jid) })
    } catch (error) {
      if (isOutage(error)) throw error
      // One job must not hold up the others.
      if (jids.length > 1) for (const jid of jids) await this.saveJobs([jid], source)
      else if (!isNoSuchJob(error)) {
        log.warn({ jid: jids[0] }, `it stays in Redis, since it could not be archived: ${messageOf(error)}`)
        await this.confirm({ failed: jids })
      }
    }
  }

  private async read(jids: string[], source: string): Promise<EndedJob[]> {
    const feed = new Feed(this.parts)
    return (await readRaw(this.parts, jids)).flatMap((raw, index): EndedJob[] => {
      const record = decodeJob(jids[index]!, raw)
      if (!record) return []
      const blocks = () => feed.blocks(record.jid, record.job.outputs_dropped ? 0 : record.lastEvent)
      return [{ record, hashes: [raw[0], raw[1]], seq: Number(fieldsOf(raw).seq), source, blocks }]
    })
  }

  /** The database is asked once more, since it may have gone back to a backup. Returns how many have left Redis. */
  private async evict(): Promise<number> {
    const { connection, history } = this.parts
    const { recent, recent_jobs, max_history } = this.limits
    const [keep, retention] = [this.limits.keep || FOR_EVER, this.limits.retention || FOR_EVER]
    const stayMs = Math.ceil(Math.min(recent, retention, keep) * 1000)
    const jids = await connection.script<string[]>('archive/surplus', [stayMs, recent_jobs, max_history])
    if (jids.length === 0) return 0
    const lists = [jids, await history.database.lacking(jids)].map((list) => JSON.stringify(list))
    const rememberKeysMs = Math.ceil(Math.min(Math.max(retention, 30 * DAY), keep) * 1000)
    return connection.script<number>('archive/evict', [rememberKeysMs, ...lists])
  }

  /** Returns whether there is more to remove. */
  private async expire(now: number): Promise<boolean> {
    const keepMs = this.limits.keep * 1000
    if (!keepMs || now - this.expiredAt < Math.min(keepMs, EXPIRY_MS)) return false
    const hasMore = await this.parts.history.database.expire(Math.floor(now - keepMs))
    if (!hasMore) this.expiredAt = now
    return hasMore
  }
}
