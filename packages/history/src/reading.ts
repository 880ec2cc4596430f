import {
  type ArchivedJob,
  type AuditNarrowing,
  type AuditRow,
  type Hashes,
  type Sequel,
  unlessDamaged,
  unpackBlock,
} from '@exed/store'
import { Conditions } from './conditions.js'
import { type Query, TooSlow } from './database.js'
import { storable } from './text.js'

const AUDIT_STRETCH = 50_000
const AUDIT_COLUMNS = ['actor', 'action', 'operate', 'outcome', 'jid', 'schedule'] as const

interface JobRow {
  jid: string
  source: string
  /** For a sequel, its jid. */
  record: string
  kind: Sequel['kind'] | null
  /** What the other columns say, as fields of a record. */
  outline: string[]
}

const millisecondsOf = (column: string) => `round(extract(epoch from ${column}) * 1000)::text`
const OUTLINE = `array['phase', phase, 'operate', operate, 'project', project, 'pool', '', 'error', error,
  'last', last_event::text, 'startat', ${millisecondsOf('accepted_at')}, 'endat', ${millisecondsOf('ended_at')}]`

/** A damaged record gives way to the outline. That has no request, so the store shows the job as damaged. */
function hashesOf({ record, outline }: JobRow): Hashes {
  const whole = unlessDamaged(() => {
    const [fields, verdicts] = JSON.parse(record) as Hashes
    return fields.includes('phase') && Array.isArray(verdicts) ? ([fields, verdicts] as Hashes) : undefined
  })
  return whole ?? [outline, []]
}

export async function findJobs(query: Query, jids: string[]): Promise<Map<string, ArchivedJob>> {
  const rows = await query<JobRow>(
    `select jid, source, record, null as kind, ${OUTLINE} as outline from exed.jobs where jid = any($1::uuid[])
     union all select origin, null, jid::text, kind, null from exed.sequels where origin = any($1::uuid[])`,
    [jids],
  )
  const found = new Map(jids.map((jid): [string, ArchivedJob] => [jid, { sequels: [] }]))
  for (const row of rows) {
    const { jid, source, record, kind } = row
    const job = found.get(jid)!
    if (kind) job.sequels.push({ origin: jid, kind, jid: record })
    else job.stored = { hashes: hashesOf(row), source }
  }
  return found
}

export async function readEvents(query: Query, jid: string, after: number) {
  const [row] = await query<{ last_event: string; first_id: string; block: Buffer | null }>(
    `select last_event, first_id, block from exed.jobs left join lateral
       (select first_id, block from exed.event_blocks where jid = $1 and last_id > $2 order by last_id limit 1) as next on true
     where jid = $1`,
    [jid, after],
  )
  if (!row) return undefined
  const firstId = Number(row.first_id)
  const events = row.block ? unpackBlock(row.block, firstId).slice(after + 1 - firstId) : []
  return { events, last: Number(row.last_event) }
}

export async function readAudit(
  query: Query,
  narrowing: AuditNarrowing,
  limit: number,
  before: string,
  since: number,
): Promise<{ rows: AuditRow[]; next?: string }> {
  async function select(floor: string) {
    const where = new Conditions()
      .and('(ms, n) < (?, ?)', ...before.split('-'))
      .and('(ms, n) >= (?, ?)', ...floor.split('-'))
      .and('? = any(hosts)', narrowing.host && storable(narrowing.host))
    for (const column of AUDIT_COLUMNS)
      where.and(`${column} = ?`, narrowing[column] && storable(narrowing[column]))
    const found = await query<{ id: string; record: string }>(
      `select ms || '-' || n as id, record from exed.audit where ${where.sql}
       order by ms desc, n desc limit ${where.parameter(limit)}`,
      where.values,
    )
    const rows = found.map(({ id, record }): AuditRow => [id, record])
    return { rows, next: rows.length === limit ? rows.at(-1)![0] : undefined }
  }

  try {
    return await select(`${since}-0`)
  } catch (error) {
    if (!(error instanceof TooSlow)) throw error
    const [edge] = await query<{ id: string }>(
      `select ms || '-' || n as id from exed.audit where (ms, n) < ($1, $2) and ms >= $3
       order by ms desc, n desc offset $4 limit 1`,
      [...before.split('-'), since, AUDIT_STRETCH],
    )
    const { rows, next } = await select(edge?.id ?? `${since}-0`)
    return { rows, next: next ?? edge?.id }
  }
}
