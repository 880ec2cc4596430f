import { ExedError, type FreezeRequest, parseDuration, readRfc3339, toRfc3339 } from '@exed/core'
import { type FreezeTimes, nextRun } from '@exed/store'

const LONGEST_SECONDS = 366 * 86_400

const refusal = (why: string) => new ExedError('bad_parameter', why)

/** Throws a 400 unless a request says when, and in one way. */
export function readFreezeTimes({ from, until, cron, duration, tz }: FreezeRequest): FreezeTimes {
  if (cron === undefined) {
    if (until === undefined || (duration ?? tz) !== undefined)
      throw refusal('a freeze needs from and until, or else cron and duration; tz goes only with cron')
    const start = from === undefined ? Math.floor(Date.now() / 1000) * 1000 : readRfc3339('from', from)
    if (readRfc3339('until', until) <= start)
      throw refusal(`until must be later than ${from === undefined ? 'now' : 'from'}`)
    return { from: from ?? toRfc3339(start), until }
  }
  if ((from ?? until) !== undefined) throw refusal('from and until cannot go with cron')
  const seconds = parseDuration(String(duration)) ?? 0
  if (duration === undefined || seconds < 1 || seconds > LONGEST_SECONDS)
    throw refusal('with cron, duration must be a time from 1s to 366d, such as 90m or 12h')
  const times = { cron, tz: tz ?? 'UTC', duration, durationMs: Math.round(seconds * 1000) }
  nextRun(times)
  return times
}
