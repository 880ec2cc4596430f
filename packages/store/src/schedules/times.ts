// When a schedule fires, whether it says so by cron or by rrule.
import { ExedError, messageOf } from '@exed/core'
import { assertZone, nextRun, nextTime, plainCron } from './cron.js'
import { readRecurrence } from './rrule-text.js'

export interface Times {
  /** It has one of the two. */
  cron?: string
  rrule?: string
  /** For a rule that has no DTSTART of its own. */
  dtstart?: string
  tz: string
}

/** All that a clock needs, beside the zone. */
export function patternOf({ cron, rrule, dtstart }: Times): string {
  return rrule === undefined ? plainCron(cron!) : `${dtstart ? `DTSTART:${dtstart} ` : ''}${rrule}`
}

/** In Unix milliseconds. Undefined once a rule has run out. */
export async function nextByPattern(pattern: string, tz: string, after: number): Promise<number | undefined> {
  if (!/FREQ=/i.test(pattern)) return nextTime(pattern, tz, after)
  const { nextByRule } = await import('./rrule.js')
  try {
    const next = await nextByRule(pattern, tz, after)
    return next < Infinity ? next : undefined
  } catch {
    // It was sound when it was put, so all that can be wrong is that no further time is in sight.
    return undefined
  }
}

/** A clock may wake at a time that an EXRULE leaves out. */
export async function isFalseAlarm(times: Times, at: number): Promise<boolean> {
  return (
    /EXRULE/i.test(times.rrule ?? '') &&
    (await import('./rrule.js')).isLeftOut(patternOf(times), times.tz, at)
  )
}

/** For BullMQ, which keeps the time of the schedules. Its own reckoning goes wrong where the clocks change. */
export const SCHEDULER_SETTINGS = {
  repeatStrategy: (after: number, { pattern = '', tz = 'UTC' }: { pattern?: string; tz?: string }) =>
    nextByPattern(pattern, tz, after),
}

function startOfRule(rrule: string, given: string | undefined) {
  const { start } = readRecurrence(rrule)
  const zone = start?.zone === 'UTC' ? undefined : start?.zone
  if (zone && given && zone !== given) throw new Error(`its TZID is ${zone}, and tz is ${given}`)
  const tz = zone ?? given ?? 'UTC'
  assertZone(tz)
  return { start, tz }
}

function refuseRule(error: unknown): never {
  throw ExedError.is(error)
    ? error
    : new ExedError('bad_parameter', `rrule is not valid: ${messageOf(error)}`)
}

/** Throws a 400 for times that could never be valid. A rule that has run out passes. */
export function checkTimes({ cron, rrule, tz }: Partial<Times>): void {
  if ((cron === undefined) === (rrule === undefined))
    throw new ExedError('bad_parameter', 'a schedule needs either cron or rrule')
  if (cron !== undefined) return void nextRun({ cron, tz: tz ?? 'UTC' })
  try {
    startOfRule(rrule!, tz)
  } catch (error) {
    refuseRule(error)
  }
}

async function readRule(rrule: string, given: string | undefined, earlier?: Times): Promise<Times> {
  const { start, tz } = startOfRule(rrule, given)
  // To put it again must not shift "every second week", nor start a COUNT anew.
  if (earlier?.rrule === rrule && earlier.tz === tz) return { rrule, dtstart: earlier.dtstart, tz }
  const { assertCountable, firstStart, isLeftOut, nextByRule } = await import('./rrule.js')
  const now = Date.now()
  const times = { rrule, dtstart: start ? undefined : firstStart(rrule, tz, now), tz }
  assertCountable(patternOf(times), tz)
  const next = await nextByRule(patternOf(times), tz, now)
  if (next === Infinity) throw new Error('all its times have passed')
  if (isLeftOut(patternOf(times), tz, next))
    throw new Error('its EXRULE leaves out thousands of times in a row')
  return times
}

/** Throws a 400 for times that are not valid. `earlier` are those of the schedule that is to be replaced. */
export async function readTimes({ cron, rrule, tz }: Partial<Times>, earlier?: Times): Promise<Times> {
  checkTimes({ cron, rrule, tz })
  return rrule === undefined ? { cron, tz: tz ?? 'UTC' } : readRule(rrule, tz, earlier).catch(refuseRule)
}
