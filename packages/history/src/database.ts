import { userInfo } from 'node:os'
import { ExedError, messageOf } from '@exed/core'
import pg from 'pg'

export type Query = <Row = never>(sql: string, values?: unknown[]) => Promise<Row[]>

/** The server has given up on a statement that took too long. */
export class TooSlow extends ExedError {}

/** Each has connections of its own, so that slow searches hold up neither the writer nor the check. */
const USES = {
  check: { max: 2, statementMs: 3000 },
  read: { max: 8, statementMs: 3000 },
  write: { max: 1, statementMs: 120_000 },
  migrate: { max: 1, statementMs: 3_600_000 },
}
type Use = keyof typeof USES

const CONNECT_MS = 4000
/** How much longer than the server's own limit its answer may take. */
const GRACE_MS = 1500
/** A writer that is frozen loses its lock after this. */
const IDLE_TRANSACTION_MS = 15_000
/** Writers and migrations take turns by this advisory lock. It is "exed" in ASCII. */
const WRITER_LOCK = 0x65_78_65_64
/** The classes of SQLSTATE that blame the data, and not the server. */
const BAD_DATA = /^(22|23|54)/

/** Connections to PostgreSQL, none of which is waited for without end. */
export class Database {
  readonly label: string
  private readonly pools: Record<Use, pg.Pool>
  private readonly busy = new Set<() => void>()

  constructor(url: string) {
    const { host, pathname, searchParams, username } = new URL(url)
    this.label = `${searchParams.get('host') ?? (host || 'localhost')}${pathname}`
    // The driver would take the name from $USER, which a service may lack.
    const named = new URL(url)
    if (!username && !searchParams.has('user') && !process.env.PGUSER)
      named.searchParams.set('user', userInfo().username)
    const poolFor = ({ max, statementMs }: (typeof USES)[Use]) =>
      new pg.Pool({
        connectionString: named.href,
        application_name: 'exed',
        max,
        keepAlive: true,
        connectionTimeoutMillis: CONNECT_MS,
        statement_timeout: statementMs,
        query_timeout: statementMs + GRACE_MS,
        idle_in_transaction_session_timeout: IDLE_TRANSACTION_MS,
        allowExitOnIdle: true,
      })
        // A connection that breaks fails its next query, or is replaced.
        .on('error', () => {})
        .on('connect', (client) => client.on('error', () => {}))
    const { check, read, write, migrate } = USES
    this.pools = {
      check: poolFor(check),
      read: poolFor(read),
      write: poolFor(write),
      migrate: poolFor(migrate),
    }
  }

  read: Query = (sql, values) => this.session('read', (query) => query(sql, values))

  /** One transaction, while no other process writes. When it returns, the server has it on disk. */
  write<T>(work: (query: Query) => Promise<T>, use: Use = 'write'): Promise<T> {
    return this.session(use, async (query) => {
      await query(`begin isolation level read committed;
        select set_config('synchronous_commit', 'on', true) where current_setting('synchronous_commit') = 'off';
        select pg_advisory_xact_lock(${WRITER_LOCK})`)
      const result = await work(query)
      await query('commit')
      return result
    })
  }

  /** After any failure the connection is closed: that rolls back, and the driver's timeout leaves it unusable. */
  async session<T>(use: Use, work: (query: Query) => Promise<T>): Promise<T> {
    const client = await this.pools[use].connect().catch((error: unknown) => {
      throw this.unavailable(error)
    })
    const drop = () => {
      if (this.busy.delete(drop)) client.release(true)
    }
    this.busy.add(drop)
    try {
      const result = await work(async <Row>(sql: string, values?: unknown[]) => {
        const { rows } = await client.query(sql, values).catch((error: unknown) => {
          throw this.explained(error)
        })
        return rows as Row[]
      })
      if (this.busy.delete(drop)) client.release()
      return result
    } finally {
      drop()
    }
  }

  /** Fails all that is under way. */
  dropConnections(): void {
    for (const drop of this.busy) drop()
  }

  unavailable(cause: unknown): ExedError {
    // Node has one error for each address that it tried.
    const why = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause)
    return new ExedError('history_unavailable', `the history database at ${this.label} is not usable: ${why}`)
  }

  close(): void {
    this.dropConnections()
    for (const pool of Object.values(this.pools)) void pool.end().catch(() => {})
  }

  private explained(error: unknown): Error {
    const code = error instanceof pg.DatabaseError ? (error.code ?? '') : ''
    if (BAD_DATA.test(code)) return new Error(`the history database refuses it: ${messageOf(error)}`)
    const outage = this.unavailable(error)
    return code === '57014' ? new TooSlow(outage.code, outage.message) : outage
  }
}
