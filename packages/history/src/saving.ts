import { type AuditRecord, hostsOf, operationNamed } from '@exed/core'
import { type AuditRow, type Changes, type EndedJob, LineReader } from '@exed/store'
import type { Query } from './database.js'
import { Pieces, searchable, storable, storableName } from './text.js'

/** How much is gathered for one statement. */
const BATCH_BYTES = 2 ** 22
const BATCH_ROWS = 2000
const EXPIRED_JOBS = 200
const EXPIRED_RECORDS = 10_000

const timeOf = (ms?: number) => (ms === undefined ? null : new Date(ms).toISOString())

/** The rows' fields are named as the table's columns. */
async function insert(query: Query, table: string, rows: object[]): Promise<void> {
  if (rows.length === 0) return
  await query(
    `insert into exed.${table} select * from json_populate_recordset(null::exed.${table}, $1) on conflict do nothing`,
    [JSON.stringify(rows)],
  )
}

export async function lacking(query: Query, jids: string[]): Promise<string[]> {
  const rows = await query<{ jid: string }>(
    `select jid from unnest($1::uuid[]) as sought (jid)
     where not exists (select from exed.jobs where jid = sought.jid)
       and not exists (select from exed.deleted_jobs where jid = sought.jid)`,
    [jids],
  )
  return rows.map(({ jid }) => jid)
}

function jobRow({ record: { jid, job, spec, times, lastEvent }, hashes, seq, source }: EndedJob) {
  const { state, phase, operate, operate_args: args, project, actor, error, targets } = job
  const subject = args[operationNamed(spec.operate).subject ?? '']
  const words = [
    operate,
    ...Object.values(args).filter((value) => typeof value === 'string'),
    actor,
    ...targets,
  ]
  return {
    jid,
    seq,
    source,
    accepted_at: timeOf(times.accepted),
    began_at: timeOf(times.began),
    ended_at: timeOf(times.ended),
    state,
    phase,
    operate,
    project: storableName(project),
    actor: storable(actor),
    subject: typeof subject === 'string' ? storable(subject) : '',
    dry_run: args.check === true,
    part_of: job.part_of?.jid,
    error: storable(error),
    last_event: lastEvent,
    request_words: searchable(words.join(' ')),
    record: JSON.stringify(hashes),
  }
}

/** Gathers the output of many small jobs into few statements, and spreads that of a large one over many. */
class OutputWriter {
  private blocks: [jid: string, firstId: number, lastId: number, block: Buffer][] = []
  private texts: [jid: string, text: string][] = []
  private bytes = 0

  constructor(private readonly query: Query) {}

  async add(job: EndedJob): Promise<void> {
    const { jid } = job.record
    const pieces = new Pieces((text) => {
      this.texts.push([jid, text])
      this.bytes += text.length
    })
    const lines = new LineReader(({ line }) => pieces.add(line))
    for await (const { events, block } of job.blocks()) {
      this.blocks.push([jid, events[0]!.id, events.at(-1)!.id, block])
      // Also what is not kept counts, so that the server does not take this transaction for idle.
      this.bytes += events.reduce((sum, { data }) => sum + data.length, 0)
      lines.take(events)
      if (this.bytes > BATCH_BYTES || this.texts.length > BATCH_ROWS) await this.flush()
    }
    lines.end()
    pieces.end()
  }

  async flush(): Promise<void> {
    const columns = (rows: unknown[][], length: number) =>
      Array.from({ length }, (_, index) => rows.map((row) => row[index]))
    await this.query(
      'insert into exed.event_blocks select * from unnest($1::uuid[], $2::bigint[], $3::bigint[], $4::bytea[])',
      columns(this.blocks.splice(0), 4),
    )
    await this.query(
      'insert into exed.output_texts select * from unnest($1::uuid[], $2::text[])',
      columns(this.texts.splice(0), 2),
    )
    this.bytes = 0
  }
}

/** The writers' lock makes it safe to ask first which of them are new. */
export async function saveJobs(query: Query, given: EndedJob[]): Promise<void> {
  const jids = given.map(({ record }) => record.jid)
  const wanted = new Set(await lacking(query, jids))
  const jobs = given.filter(({ record }) => wanted.has(record.jid))
  await insert(query, 'jobs', jobs.map(jobRow))
  const hosts = jobs.flatMap(({ record: { jid, job }, seq }) =>
    hostsOf(job).map((host) => ({ jid, seq, host: storableName(host), status: job.hosts[host] })),
  )
  await insert(query, 'job_hosts', hosts)
  const output = new OutputWriter(query)
  for (const job of jobs) await output.add(job)
  await output.flush()
}

function auditRow([id, json]: AuditRow) {
  const [ms, n] = id.split('-')
  const textOf = (value: unknown) => (typeof value === 'string' ? storable(value) : null)
  let record: Partial<AuditRecord> = {}
  try {
    record = { ...(JSON.parse(json) as object) }
  } catch {
    // A damaged record is kept as it is, with no columns.
  }
  const names = ['actor', 'action', 'outcome', 'operate', 'project', 'jid', 'schedule'] as const
  return {
    ms,
    n,
    ...Object.fromEntries(names.map((name) => [name, textOf(record[name])])),
    hosts: Array.isArray(record.hosts) ? record.hosts.map(textOf) : null,
    record: storable(json),
  }
}

async function removeJobs(query: Query, jids: string[]): Promise<void> {
  for (const table of jids.length > 0
    ? ['jobs', 'job_hosts', 'event_blocks', 'output_texts', 'awx_numbers']
    : [])
    await query(`delete from exed.${table} where jid = any($1::uuid[])`, [jids])
}

export async function saveChanges(
  query: Query,
  { audit, deleted, sequels, awxNumbers }: Changes,
): Promise<void> {
  await insert(query, 'audit', audit.map(auditRow))
  await insert(query, 'sequels', sequels)
  const numbers = awxNumbers.map(([subject, number]) => ({
    number,
    jid: subject.split('/')[0],
    subject: storable(subject),
  }))
  await insert(query, 'awx_numbers', numbers)
  // Its name stays, so that a process which read the job earlier cannot bring it back.
  const names = deleted.map((jid) => ({ jid }))
  await insert(query, 'deleted_jobs', names)
  await removeJobs(query, deleted)
  await query(
    `update exed.archive set
       last_audit_id = coalesce((select ms || '-' || n from exed.audit order by ms desc, n desc limit 1), last_audit_id),
       last_awx_number = greatest(last_awx_number, $1)`,
    [awxNumbers.at(-1)?.[1] ?? 0],
  )
}

export async function expire(query: Query, before: number): Promise<boolean> {
  const old = await query<{ jid: string }>('select jid from exed.jobs where ended_at < $1 limit $2', [
    timeOf(Math.max(before, 0)),
    EXPIRED_JOBS,
  ])
  const jids = old.map(({ jid }) => jid)
  await removeJobs(query, jids)
  await query('delete from exed.sequels where origin = any($1::uuid[])', [jids])
  const records = await query(
    'delete from exed.audit where (ms, n) in (select ms, n from exed.audit where ms < $1 limit $2) returning ms',
    [before, EXPIRED_RECORDS],
  )
  return jids.length === EXPIRED_JOBS || records.length === EXPIRED_RECORDS
}
