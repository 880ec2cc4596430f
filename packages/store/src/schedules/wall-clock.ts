// Times of day in a zone whose clocks change. All numbers are milliseconds.
const DAY = 86_400_000

export interface Recurrence {
  /** The next time, if the clock on the wall were UTC. Infinity if there is none. */
  nextInUtc: (after: number) => number
  /** Whether it names every hour, and so is about intervals more than about times of day. */
  everyHour: boolean
}

export function offsetsOf(timeZone: string): (time: number) => number {
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
  return (time) => {
    const [, sign, hours = 0, minutes = 0] = /GMT(?:([+\-−])(\d+):(\d+))?/.exec(format.format(time))!
    return (sign === '+' ? 1 : -1) * (Number(hours) * 60 + Number(minutes)) * 60_000
  }
}

/** The first moment after `from`, up to `to`, at which the offset is another. */
function firstChange(offsetAt: (time: number) => number, from: number, to: number): number | undefined {
  const offset = offsetAt(from)
  let [same, other] = [from, from]
  while (offsetAt(other) === offset) {
    if (other === to) return undefined
    ;[same, other] = [other, Math.min(other + 7 * DAY, to)]
  }
  while (other - same > 1) {
    const middle = Math.floor((same + other) / 2)
    if (offsetAt(middle) === offset) same = middle
    else other = middle
  }
  return other
}

/**
 * A time of day comes once a day: if the clocks skip it, as much later as they jumped, and if they
 * repeat it, the first time. What recurs every hour goes on by the real time.
 */
export function nextByWallClock(
  { nextInUtc, everyHour }: Recurrence,
  timeZone: string,
  after: number,
): number {
  const offsetAt = offsetsOf(timeZone)
  const nextWith = (offset: number, from: number) => nextInUtc(Math.max(from, after) + offset) - offset
  // From one change of the clocks to the next. It starts a day early, since a change just past still matters.
  let [start, earliest, skipped] = [after - DAY, after, Infinity]
  for (;;) {
    const offset = offsetAt(start)
    const next = nextWith(offset, earliest)
    const change = firstChange(offsetAt, start, next < Infinity ? next : Math.max(start, after + DAY))
    if (change === undefined) return Math.min(next, skipped)
    const jump = everyHour ? 0 : offsetAt(change) - offset
    if (next < change + jump) skipped = Math.min(skipped, next)
    ;[start, earliest] = [change, change - 1 + Math.max(0, -jump)]
  }
}

/** The moment at which the clock on the wall shows `wall`, which is counted as if it were UTC. */
export function momentOf(wall: number, timeZone: string): number {
  const nextInUtc = (after: number) => (after < wall ? wall : Infinity)
  return nextByWallClock({ nextInUtc, everyHour: false }, timeZone, wall - DAY)
}
