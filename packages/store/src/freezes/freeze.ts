// When a freeze is in force. All times are in Unix milliseconds.
import { nextTime, plainCron } from '../schedules/cron.js'

/** Each costs a reading of the cron expression, and some never end. */
const MOST_JOINED = 50

interface Once {
  from: string
  until: string
}

interface Recurring {
  cron: string
  tz: string
  /** As it was written. */
  duration: string | number
  durationMs: number
}

export type FreezeTimes = Once | Recurring

export type Freeze = FreezeTimes & {
  name: string
  project: string
  /** Projects of this fleet share its hosts. */
  fleet: string
  /** The whole project, if absent. */
  hosts?: string | string[]
  reason?: string
  owner: string
  /** The pattern to which its owner was confined. */
  scope?: string
}

interface Period {
  start: number
  end: number
}

/** The first that has not ended by `time`. */
export function periodAfter(times: FreezeTimes, time: number): Period | undefined {
  if ('until' in times) {
    const [start, end] = [Date.parse(times.from), Date.parse(times.until)]
    return end > time ? { start, end } : undefined
  }
  const start = nextTime(plainCron(times.cron), times.tz, time - times.durationMs)
  return { start, end: start + times.durationMs }
}

export function isInForce(times: FreezeTimes, time: number): boolean {
  return (periodAfter(times, time)?.start ?? Infinity) <= time
}

/** When it next lifts, since periods may touch or overlap. Undefined if it is over, or no end is in sight. */
export function endAfter(times: FreezeTimes, time: number): number | undefined {
  let end = periodAfter(times, time)?.end
  for (let joined = 0; end !== undefined && joined < MOST_JOINED; joined++) {
    const next = periodAfter(times, end)
    if (!next || next.start > end) return end
    end = next.end
  }
  return undefined
}
