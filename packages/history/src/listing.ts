// A filter that no index serves can take long on years of jobs. It then goes through a stretch of them at a time.
import type { JobFilter, Places } from '@exed/store'
import { Conditions } from './conditions.js'
import { type Database, TooSlow } from './database.js'
import { containing, isIndexed, storableName } from './text.js'

/** How many jobs one statement goes through, and how many if it reads their output. */
const STRETCH = 20_000
const STRETCH_OF_OUTPUTS = 2000
/** A text that is in more pieces than this is found sooner by going through the jobs in order. */
const MOST_PIECES = 2000

interface Range {
  before: number
  floor: number
}

const timeOf = (ms?: number) => (ms === undefined ? undefined : new Date(ms))

async function select(
  database: Database,
  filter: JobFilter,
  limit: number,
  { before, floor }: Range,
  candidates?: string[],
): Promise<Places> {
  const { state, phase, operate, host, projects, prefix, since, until, texts = [], output } = filter
  // With a host, its own index gives the order.
  const [tables, seq] =
    host === undefined
      ? ['exed.jobs', 'jobs.seq']
      : ['exed.job_hosts join exed.jobs using (jid)', 'job_hosts.seq']
  const where = new Conditions()
    .and(`${seq} < ? and ${seq} >= ?`, before, floor)
    .and('state = ?', state)
    .and('phase = ?', phase)
    .and('operate = ?', operate)
    .and('host = ?', host && storableName(host))
    .and('project = any(?)', projects?.map(storableName))
    .and('accepted_at >= ?', timeOf(since))
    .and('accepted_at <= ?', timeOf(until))
    .and('jid = any(?::uuid[])', candidates)
  if (prefix) {
    const [lowest, highest] = ['0', 'f'].map((fill) =>
      prefix.replaceAll('-', '').slice(0, 32).padEnd(32, fill),
    )
    where.and('jid between ? and ? and starts_with(jid::text, ?)', lowest, highest, prefix)
  }
  for (const text of texts) where.and('request_words like ?', containing(text))
  // The || and the OFFSET keep the planner from the index of texts, which gives no order.
  if (output !== undefined && !candidates)
    where.and(
      "exists (select from exed.output_texts as piece where piece.jid = jobs.jid and (text || '') like ? offset 0)",
      containing(output),
    )
  const rows = await database.read<{ jid: string; seq: string }>(
    `select jid, ${seq} from ${tables} where ${where.sql} order by ${seq} desc limit ${where.parameter(limit + 1)}`,
    where.values,
  )
  const found = rows.slice(0, limit).map((row): [string, number] => [row.jid, Number(row.seq)])
  return { found, next: rows.length > limit ? found.at(-1)![1] : undefined }
}

async function selectInStretch(
  database: Database,
  filter: JobFilter,
  limit: number,
  range: Range,
  length: number,
): Promise<Places> {
  const [edge] = await database.read<{ seq: string }>(
    'select seq from exed.jobs where seq < $1 and seq >= $2 order by seq desc offset $3 limit 1',
    [range.before, range.floor, length - 1],
  )
  const floor = edge && Number(edge.seq)
  try {
    const { found, next } = await select(database, filter, limit, { ...range, floor: floor ?? range.floor })
    return { found, next: next ?? floor }
  } catch (error) {
    if (!(error instanceof TooSlow) || length === 1) throw error
    return selectInStretch(database, filter, limit, range, Math.ceil(length / 50))
  }
}

/** All jobs that have the text, unless those are many. */
async function fewJobsWith(database: Database, text: string): Promise<string[] | undefined> {
  const rows = await database.session('read', async (query) => {
    // For the LIMIT's sake the planner would read the table, in the hope of early finds.
    await query('begin; set local enable_seqscan = off')
    const pieces = await query<{ jid: string }>(
      'select jid from exed.output_texts where text like $1 limit $2',
      [containing(text), MOST_PIECES + 1],
    )
    await query('commit')
    return pieces
  })
  return rows.length > MOST_PIECES ? undefined : rows.map(({ jid }) => jid)
}

export async function listJobs(
  database: Database,
  filter: JobFilter,
  limit: number,
  range: Range,
): Promise<Places> {
  const { output } = filter
  try {
    if (output === undefined) return await select(database, filter, limit, range)
    const candidates = isIndexed(output) ? await fewJobsWith(database, output) : undefined
    if (candidates) return await select(database, filter, limit, range, candidates)
  } catch (error) {
    if (!(error instanceof TooSlow)) throw error
  }
  return selectInStretch(database, filter, limit, range, output === undefined ? STRETCH : STRETCH_OF_OUTPUTS)
}
