// Reads pages of the jobs that a caller asks for, and may see.
import { hostsOf, type Job, type Match } from '@exed/core'
import {
  isHistoryDown,
  isNoSuchJob,
  isOutage,
  type JobFilter,
  type JobRecord,
  matchesIn,
  type Store,
} from '@exed/store'
import type { sightOf } from './access/authorise.js'
import type { Dialect } from './dialect.js'

export const INNER_PAGE = 200
/** For how long one request looks for a text. */
const SEARCH_MS = 3000

type Item = string | Job

export interface Page {
  items: Item[]
  next?: string
  /** Why it is short although there may be more. */
  incomplete?: string
}

export interface Listing {
  filter: JobFilter
  detail: boolean
  dialect: Dialect
  /** Present if the store cannot tell alone which jobs are wanted. */
  matches?: (job: Job) => boolean
  /** Present if the caller is confined to some hosts. */
  maySee?: ReturnType<typeof sightOf>
}

/** Without those that only the API can tell to be unwanted or hidden. */
async function recordsFor(store: Store, { matches, maySee }: Listing, jids: string[]) {
  const records = (await store.jobs.getMany(jids)).filter(({ job }) => matches?.(job) ?? true)
  const seen = maySee && (await Promise.all(records.map(({ job }) => maySee(hostsOf(job), job.project))))
  return new Map(records.filter((_, index) => seen?.[index] ?? true).map((record) => [record.jid, record]))
}

async function matchesOf(
  store: Store,
  { jid, job, lastEvent }: JobRecord,
  text: string,
): Promise<Match[] | 'unreadable'> {
  try {
    return await matchesIn(store.feed.stored(jid, job.outputs_dropped ? 0 : lastEvent), text)
  } catch (error) {
    if (isOutage(error)) throw error
    return isNoSuchJob(error) ? [] : 'unreadable'
  }
}

/** It looks one job ahead, so that neither the cursor nor its absence tells anything of jobs that are not shown. */
export async function readPage(
  store: Store,
  listing: Listing,
  limit: number,
  cursor?: string,
): Promise<Page> {
  const { filter, detail, dialect } = listing
  const { output } = filter
  const isSieved = Boolean(listing.matches ?? listing.maySee ?? output)
  const deadline = output === undefined ? Infinity : performance.now() + SEARCH_MS
  const found: { item: Item; after: string }[] = []
  const items = () => found.slice(0, limit).map(({ item }) => item)

  async function outOfTime(at: string): Promise<Page> {
    // The time is that of the next job that the caller may see.
    const { jids } = await store.jobs.list({ projects: filter.projects }, listing.maySee ? INNER_PAGE : 1, at)
    const [next] = (await recordsFor(store, { ...listing, matches: undefined }, jids)).values()
    const reached = next ? `, and came back to ${new Date((next.job.startat + 1) * 1000).toISOString()}` : ''
    return { items: items(), next: at, incomplete: `the search ran out of time${reached}` }
  }

  try {
    for (;;) {
      const wanted = isSieved ? INNER_PAGE : Math.min(limit + 1 - found.length, INNER_PAGE + 1)
      const { jids, cursors, next, isSifted } = await store.jobs.list(filter, wanted, cursor)
      const records = detail || isSieved ? await recordsFor(store, listing, jids) : undefined
      for (const [index, jid] of jids.entries()) {
        const [record, after] = [records?.get(jid), cursors[index]!]
        if (records && !record) continue
        const matches = output === undefined ? undefined : await matchesOf(store, record!, output)
        if (matches === 'unreadable') {
          const incomplete = `the output of job ${jid} cannot be read, and was not searched`
          return { items: items(), next: after, incomplete }
        }
        if (matches?.length !== 0) {
          const job = detail && dialect.job(record!.job)
          found.push({ item: job ? (matches ? { ...job, matches } : job) : jid, after })
        }
        if (found.length > limit) return { items: items(), next: found[limit - 1]!.after }
        if (performance.now() > deadline && (next ?? index < jids.length - 1)) return await outOfTime(after)
      }
      if (!next) return { items: items() }
      // To stop at a hidden job that the index has found would tell that it has the text.
      if (performance.now() > deadline && !(isSifted && next === cursors.at(-1))) return await outOfTime(next)
      cursor = next
    }
  } catch (error) {
    if (!isHistoryDown(error) || found.length === 0) throw error
    const incomplete = found.length < limit ? error.message : undefined
    return { items: items(), next: found.at(-1)!.after, incomplete }
  }
}
