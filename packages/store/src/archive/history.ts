import { ExedError, type Logger, messageOf } from '@exed/core'
import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import type { Archive, ArchiveFacts } from './archive.js'

export const isHistoryDown = (error: unknown): error is ExedError =>
  ExedError.is(error) && error.code === 'history_unavailable'

const NO_KEY = 'older history is in a database, and this process has no [history] database'

/** What the database has yet to confirm. */
export interface Backlog {
  jobs: number
  auditRecords: number
  /** The age of the oldest of those. */
  seconds: number
}

/** The way to the database, if there is one. While that is known to be down, nobody waits for it. */
export class History {
  /** Why the database cannot be used. */
  problem?: string

  constructor(
    private readonly connection: Connection,
    private readonly log: Logger,
    private readonly archive?: Archive,
  ) {
    this.problem = archive ? `the history database at ${archive.label} has not answered yet` : NO_KEY
  }

  get hasDatabase(): boolean {
    return this.archive !== undefined
  }

  /** Throws the 503 unless it can be used. */
  get database(): Archive {
    if (this.problem !== undefined) throw new ExedError('history_unavailable', this.problem)
    return this.archive!
  }

  /** Finds out whether it can be used. Redis takes up the first database that it hears of, and no other. */
  async check(): Promise<void> {
    const archive = this.archive!
    // While it is in use, this is not worth a command each second.
    const mayCreate = this.problem !== undefined && (await this.databaseId()) === undefined
    let facts: ArchiveFacts
    try {
      facts = await archive.identify(mayCreate)
    } catch (error) {
      return this.report(messageOf(error))
    }
    const { id, lastSeq, lastAccepted, lastAwxNumber } = facts
    if (!(await this.connection.script('archive/attach', [id, lastSeq, lastAccepted, lastAwxNumber])))
      return this.report(
        `this Redis keeps its history in another database than the one at ${archive.label}; to change it, first run for 15 s with [history] database = off`,
      )
    if (this.problem !== undefined) this.log.info(`connected to the history database at ${archive.label}`)
    this.problem = undefined
  }

  /** Of the database that this Redis has, if it has one yet. */
  async databaseId(): Promise<string | undefined> {
    return (await this.connection.use((redis) => redis.hget(key.archive, 'database'))) ?? undefined
  }

  /** Undefined if no process of this Redis has a database. */
  async backlog(): Promise<Backlog | undefined> {
    const reply = await this.connection.script<[number, number, number] | null>('archive/backlog', [])
    return reply ? { jobs: reply[0], auditRecords: reply[1], seconds: reply[2] / 1000 } : undefined
  }

  private report(problem: string): void {
    if (problem !== this.problem) this.log.warn(problem)
    this.problem = problem
  }
}
