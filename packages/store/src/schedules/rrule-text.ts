// The lines of an RFC 5545 recurrence. The library passes over a part that it does not know, or a value out of range.
import { momentOf, offsetsOf } from './wall-clock.js'

/** A date, or a date and time. `wall` is in milliseconds, counted as if it were UTC. */
export interface Stamp {
  wall: number
  isDate: boolean
  /** Absent for one that goes by the schedule's. */
  zone?: string
}

export type RuleParts = Record<string, string>

export interface RecurrenceText {
  start?: Stamp
  rules: RuleParts[]
  exceptedRules: RuleParts[]
  added: Stamp[]
  excepted: Stamp[]
}

const DAY = '(MO|TU|WE|TH|FR|SA|SU)'
const matching = (form: string) => (value: string) => new RegExp(`^(${form})$`).test(value)
const listOf = (isFit: (item: string) => boolean) => (value: string) => value.split(',').every(isFit)
const between = (least: number, most: number) => (item: string) =>
  /^[+-]?\d{1,9}$/.test(item) &&
  Number(item) >= least &&
  Number(item) <= most &&
  (least >= 0 || Number(item) !== 0)

const PARTS: Record<string, (value: string) => boolean> = {
  FREQ: matching('SECONDLY|MINUTELY|HOURLY|DAILY|WEEKLY|MONTHLY|YEARLY'),
  INTERVAL: between(1, 100_000),
  COUNT: between(1, Infinity),
  UNTIL: matching(String.raw`\d{8}(T\d{6}Z?)?`),
  BYSECOND: listOf(between(0, 59)),
  BYMINUTE: listOf(between(0, 59)),
  BYHOUR: listOf(between(0, 23)),
  BYDAY: listOf(matching(String.raw`([+-]?([1-9]|[1-4]\d|5[0-3]))?${DAY}`)),
  BYMONTHDAY: listOf(between(-31, 31)),
  BYYEARDAY: listOf(between(-366, 366)),
  BYWEEKNO: listOf(between(-53, 53)),
  BYMONTH: listOf(between(1, 12)),
  BYSETPOS: listOf(between(-366, 366)),
  WKST: matching(DAY),
}

export const writeWall = (wall: number) => new Date(wall).toISOString().replace(/[-:]|\..*/g, '')

export function readStamp(text: string, zone?: string): Stamp {
  const [, day, time = '000000', utc] = /^(\d{8})(?:T(\d{6})(Z)?)?$/i.exec(text) ?? []
  const wall = Date.parse(`${day}${time}`.replace(/(....)(..)(..)(..)(..)(..)/, '$1-$2-$3T$4:$5:$6Z'))
  if (!day || Number.isNaN(wall) || writeWall(wall) !== `${day}T${time}`)
    throw new Error(`expected a time such as 20270131T030000, got "${text}"`)
  return { wall, isDate: text.length === 8, zone: utc ? 'UTC' : zone }
}

export const momentIn = ({ wall, zone }: Stamp, tz: string) => momentOf(wall, zone ?? tz)

/** What the clock shows in `tz` then. */
export function wallIn(stamp: Stamp, tz: string): number {
  if ((stamp.zone ?? tz) === tz) return stamp.wall
  const moment = momentIn(stamp, tz)
  return moment + offsetsOf(tz)(moment)
}

function readRule(text: string): RuleParts {
  const parts: RuleParts = {}
  for (const part of text.toUpperCase().split(';').filter(Boolean)) {
    const [, name = part, value = ''] = /^(.*?)=(.*)$/.exec(part) ?? []
    if (!Object.hasOwn(PARTS, name))
      throw new Error(`it has "${name}", and a rule has only ${Object.keys(PARTS).join(', ')}`)
    if (name in parts) throw new Error(`${name} comes twice`)
    if (!PARTS[name]!(value)) throw new Error(`${name} cannot be "${value}"`)
    parts[name] = value
  }
  if (!parts.FREQ) throw new Error('a rule needs FREQ, and has no blanks in it')
  if (parts.COUNT && parts.UNTIL) throw new Error('a rule has COUNT or UNTIL, and not both')
  if (parts.UNTIL) readStamp(parts.UNTIL)
  return parts
}

/** Blanks may stand for line ends, as in AWX. */
export function readRecurrence(text: string): RecurrenceText {
  const recurrence: RecurrenceText = { rules: [], exceptedRules: [], added: [], excepted: [] }
  for (const line of text.trim().split(/\s+/)) {
    const [, name = 'RRULE', parameters = '', value = line] = /^([A-Z]+)((?:;[^:]*)?):(.*)$/i.exec(line) ?? []
    const zone = /;TZID="?([^;"]+)/i.exec(parameters)?.[1]
    const stamps = () => value.split(',').map((item) => readStamp(item, zone))
    const kind = name.toUpperCase()
    if (!/^(;(TZID=[^;]+|VALUE=DATE(-TIME)?))*$/i.test(parameters))
      throw new Error(`${kind} takes only TZID and VALUE=DATE, got "${parameters}"`)
    if (kind === 'RRULE') recurrence.rules.push(readRule(value))
    else if (kind === 'EXRULE') recurrence.exceptedRules.push(readRule(value))
    else if (kind === 'RDATE') recurrence.added.push(...stamps())
    else if (kind === 'EXDATE') recurrence.excepted.push(...stamps())
    else if (kind === 'DTSTART' && !recurrence.start) recurrence.start = readStamp(value, zone)
    else
      throw new Error(
        `its lines are one DTSTART, and RRULE, EXRULE, RDATE and EXDATE, but it has ${kind === 'DTSTART' ? 'a second ' : ''}${kind}`,
      )
  }
  if (recurrence.rules.length === 0) throw new Error('it has no RRULE')
  // Each time that is left out has to be worked out, and those would be too many.
  if (recurrence.exceptedRules.some(({ FREQ }) => FREQ === 'SECONDLY' || FREQ === 'MINUTELY'))
    throw new Error('an EXRULE is HOURLY at the most; narrow the RRULE with BYDAY or BYHOUR instead')
  return recurrence
}
