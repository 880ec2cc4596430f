// One page of jobs from both stores. They overlap, and a job that ran long can be in Redis among far older ones.
import { JobState, type Phase, PHASE_STATE } from '@exed/core'
import type { JobFilter } from '../jobs/filter.js'
import type { Places } from './archive.js'
import { type History, isHistoryDown } from './history.js'

/** As `evicted_up_to` in Lua answers. */
export type EvictedUpTo = [seq: number, accepted: number]

export interface RecentPlaces extends Places {
  /** Absent if nothing is archived. */
  evicted?: EvictedUpTo
  /** Jobs that the database has yet to delete. */
  deleted: string[]
}

/** `fromRedis` may be told to leave out the jobs that the database has. */
export async function listBoth(
  history: History,
  filter: JobFilter,
  limit: number,
  before: number,
  fromRedis: (skipArchived: boolean) => Promise<RecentPlaces>,
): Promise<Places & { isSifted?: boolean }> {
  // The database has an index of outputs, which spares reading those in Redis.
  const isSifted = filter.output !== undefined && history.problem === undefined
  const recent = await fromRedis(isSifted)
  const state = filter.state ?? PHASE_STATE[filter.phase as Phase]
  if (!recent.evicted || state === JobState.running) return recent
  try {
    const older = await history.database.list(filter, limit, before, recent.next ?? 0)
    return { ...merged(recent, older, limit), isSifted }
  } catch (error) {
    if (!isHistoryDown(error)) throw error
    return withoutDatabase(isSifted ? await fromRedis(false) : recent, recent.evicted, filter, error)
  }
}

function merged(recent: RecentPlaces, older: Places, limit: number): Places {
  const floor = Math.max(recent.next ?? 0, older.next ?? 0)
  const deleted = new Set(recent.deleted)
  const found = [...new Map([...older.found, ...recent.found])]
    .filter(([jid, seq]) => seq >= floor && !deleted.has(jid))
    .toSorted(([, a], [, b]) => b - a)
  return found.length > limit
    ? { found: found.slice(0, limit), next: found[limit - 1]![1] }
    : { found, next: floor || undefined }
}

/** Goes as far as Redis is known to have every job. The page after that is refused. */
function withoutDatabase(
  recent: Places,
  [seq, accepted]: EvictedUpTo,
  { since = 0 }: JobFilter,
  outage: Error,
): Places {
  const isWhole = seq === 0 || (seq > 0 && since > accepted) || (recent.next ?? -Infinity) > seq
  if (isWhole) return recent
  const found = recent.found.filter(([, place]) => place > seq)
  if (found.length === 0) throw outage
  return { found, next: found.at(-1)![1] }
}
