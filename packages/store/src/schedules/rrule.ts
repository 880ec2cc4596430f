// The times of an RFC 5545 recurrence, in Unix milliseconds. It is loaded on its first use.
import { messageOf } from '@exed/core'
import { pacer, TooSlow, withinTime } from '@exed/core/timing'
import { RRuleTemporal } from 'rrule-temporal'
import { momentIn, readRecurrence, readStamp, type RuleParts, wallIn, writeWall } from './rrule-text.js'
import { momentOf, nextByWallClock, offsetsOf } from './wall-clock.js'

const DAY = 86_400_000
/** A rule can make the library search for seconds, and may come from a project's file. */
const CPU_MS = 500
const MOST_LEFT_OUT = 2500

const isWithinDay = ({ FREQ }: RuleParts) => /^(SECOND|MINUTE|HOUR)LY$/.test(FREQ!)

/** Such a rule is only about an interval, and names no hours or days. */
const goesByRealTime = (parts: RuleParts) =>
  isWithinDay(parts) && !Object.keys(parts).some((name) => /^BY(?!SECOND|MINUTE|SETPOS)/.test(name))

/** The library is never told the zone, since it drops the times that the clocks skip or repeat. */
function libraryRule(parts: RuleParts, start: number) {
  const { UNTIL: _, ...rest } = parts
  const rule = Object.entries(rest).map((part) => part.join('='))
  return new RRuleTemporal({
    rruleString: `DTSTART:${writeWall(start)}Z\nRRULE:${rule.join(';')}`,
    strict: true,
  })
}

function nextWithoutEnd(parts: RuleParts, start: number, tz: string, after: number): number {
  const rule = libraryRule(parts, start)
  const nextInUtc = (time: number) => rule.next(new Date(time))?.epochMilliseconds ?? Infinity
  if (goesByRealTime(parts)) {
    const offset = start - momentOf(start, tz)
    return nextInUtc(after + offset) - offset
  }
  const { FREQ, INTERVAL = '1', BYHOUR, COUNT } = parts
  const everyHour = isWithinDay(parts) && !BYHOUR && !COUNT && (FREQ !== 'HOURLY' || Number(INTERVAL) === 1)
  return nextByWallClock({ nextInUtc, everyHour }, tz, after)
}

/** `start` is by the clock on the wall. */
function nextOfRule(parts: RuleParts, start: number, tz: string, after: number): number {
  const until = parts.UNTIL === undefined ? undefined : readStamp(parts.UNTIL)
  const last = !until ? Infinity : until.isDate ? momentOf(until.wall + DAY, tz) - 1 : momentIn(until, tz)
  const next = after < last ? nextWithoutEnd(parts, start, tz, after) : Infinity
  return next <= last ? next : Infinity
}

function bounded<T>(work: () => T): T {
  try {
    return withinTime(CPU_MS, work)
  } catch (error) {
    if (!(error instanceof TooSlow) && !messageOf(error).startsWith('Maximum ')) throw error
    throw new Error('it names a day that never comes, or its times take too long to work out', {
      cause: error,
    })
  }
}

function nextBarringExrules(text: string, tz: string, after: number): number {
  const { start, rules, added, excepted } = readRecurrence(text)
  const wall = wallIn(start!, tz)
  const gaps = excepted.map((stamp) =>
    stamp.isDate
      ? { from: momentOf(stamp.wall, tz), to: momentOf(stamp.wall + DAY, tz) - 1 }
      : { from: momentIn(stamp, tz), to: momentIn(stamp, tz) },
  )
  // A date with no time has that of the start.
  const extra = added.map((stamp) =>
    stamp.isDate ? momentOf(stamp.wall + (wall % DAY), tz) : momentIn(stamp, tz),
  )
  return bounded(() => {
    for (let from = after; ;) {
      const next = Math.min(
        ...extra.filter((time) => time > from),
        ...rules.map((parts) => nextOfRule(parts, wall, tz, from)),
      )
      const gap = gaps.find((one) => one.from <= next && next <= one.to)
      if (!gap) return next
      from = gap.to
    }
  })
}

export function isLeftOut(text: string, tz: string, time: number): boolean {
  const { start, exceptedRules } = readRecurrence(text)
  const isOf = (parts: RuleParts) =>
    bounded(() => nextOfRule(parts, wallIn(start!, tz), tz, time - 1)) === time
  return exceptedRules.some(isOf)
}

/**
 * The first time after `after`, or Infinity. The text has a DTSTART. If an EXRULE leaves out very many in a row,
 * it is one of those, from which the search goes on when its time has come.
 */
export async function nextByRule(text: string, tz: string, after: number): Promise<number> {
  const pace = pacer()
  for (let [from, passed] = [after, 0]; ; passed++) {
    const next = nextBarringExrules(text, tz, from)
    if (next === Infinity || passed === MOST_LEFT_OUT || !isLeftOut(text, tz, next)) return next
    from = next
    await pace()
  }
}

/** For a text with no DTSTART: its first time from now on, by intervals that are counted from the last midnight. */
export function firstStart(text: string, tz: string, now: number): string {
  const [rule, ...others] = readRecurrence(text).rules
  if (others.length > 0) throw new Error('with several rules it needs a DTSTART')
  const { COUNT: _, ...endless } = rule!
  const offsetAt = offsetsOf(tz)
  const midnight = Math.floor((now + offsetAt(now)) / DAY) * DAY
  const first = bounded(() => nextWithoutEnd(endless, midnight, tz, now))
  const [wall, earlier] = [first + offsetAt(first), first + offsetAt(first - DAY)]
  // If the clocks skip that first time, the later ones must not follow it.
  const isMoved = !goesByRealTime(endless) && earlier !== wall && momentOf(earlier, tz) === first
  return writeWall(isMoved ? earlier : wall)
}

/** The library counts from the start each time, and gives up at some point. That must not come as a surprise. */
export function assertCountable(text: string, tz: string): void {
  const { start, rules } = readRecurrence(text)
  for (const parts of rules) if (parts.COUNT) bounded(() => libraryRule(parts, wallIn(start!, tz)).all())
}
