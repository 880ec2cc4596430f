import { ExedError, messageOf } from '@exed/core'
import { CronExpressionParser } from 'cron-parser'
import { nextByWallClock } from './wall-clock.js'

const NAMES = ['jan feb mar apr may jun jul aug sep oct nov dec', 'sun mon tue wed thu fri sat'].map((list) =>
  list.split(' '),
)

interface Field {
  first: number
  last: number
  names?: string[]
}

const SIXTY = { first: 0, last: 59 }
const WEEKDAYS = { first: 0, last: 6, names: NAMES[1] }
const FIELDS: Field[] = [
  SIXTY,
  SIXTY,
  { first: 0, last: 23 },
  { first: 1, last: 31 },
  { first: 1, last: 12, names: NAMES[0] },
  WEEKDAYS,
]

/** The values of one item of a list, if it is a number, a name, a range or a step. A range may wrap, as in fri-mon. */
function valuesOf(item: string, field: Field): number[] | undefined {
  const { first, last, names = [] } = field
  const [, star, from, to, step] = /^(?:(\*)|(\w+)(?:-(\w+))?)(?:\/([1-9]\d*))?$/.exec(item) ?? []
  const number = (word = '') =>
    names.includes(word) ? names.indexOf(word) + first : /^\d+$/.test(word) ? Number(word) : NaN
  const start = star ? first : number(from)
  const end = to ? number(to) : star || step ? last : start
  // Sunday is 7 as well.
  const highest = field === WEEKDAYS ? 7 : last
  if (![start, end].every((value) => value >= first && value <= highest)) return undefined
  if (end < start && !field.names) return undefined
  const span = last - first + 1
  const length = end - start + (end < start ? span : 0)
  return Array.from({ length: Math.floor(length / Number(step ?? 1)) + 1 }, (_, index) => {
    return first + ((start - first + index * Number(step ?? 1)) % span)
  })
}

function parses(cron: string): boolean {
  try {
    return Boolean(CronExpressionParser.parse(cron))
  } catch {
    return false
  }
}

/** The same times, in a form that the parser takes. It knows fewer words than cron, and refuses a value that comes twice. */
export function plainCron(written: string): string {
  if (parses(written)) return written
  const cron = written.trim().toLowerCase()
  if (cron.startsWith('@')) return cron === '@midnight' ? '@daily' : cron
  const fields = cron.split(/\s+/)
  return fields
    .map((text, index) => {
      const field = FIELDS.at(index - fields.length)
      if (!field || !/[,-]/.test(text)) return text.replace(/(?<![a-z])l/, 'L')
      const values = text
        .split(',')
        .flatMap<number | string>((item) => valuesOf(item, field) ?? item.toUpperCase())
      return [...new Set(values)].join()
    })
    .join(' ')
}

/** The first time after `after`, both in Unix milliseconds. */
export function nextTime(cron: string, tz: string, after: number): number {
  const everyHour = CronExpressionParser.parse(cron).fields.hour.values.length === 24
  const nextInUtc = (time: number) =>
    CronExpressionParser.parse(cron, { tz: 'UTC', currentDate: new Date(time) })
      .next()
      .getTime()
  return nextByWallClock({ nextInUtc, everyHour }, tz, after)
}

export function assertZone(tz: string): void {
  try {
    new Intl.DateTimeFormat('en', { timeZone: tz }).format()
  } catch {
    throw new ExedError(
      'bad_parameter',
      `tz must be a time zone such as Europe/Paris, got ${JSON.stringify(tz)}`,
    )
  }
}

/** In Unix seconds. Throws a 400 for an expression or a zone that is not valid. */
export function nextRun({ cron, tz }: { cron: string; tz: string }): number {
  assertZone(tz)
  try {
    // The parser would fill in missing fields, and so run far more often than was meant.
    if (!/^(@\w+|\S+(\s+\S+){4,5})$/.test(cron.trim()))
      throw new Error('it needs five fields, or six with seconds first')
    if (/(^|[\s,])H/i.test(cron)) throw new Error('H is not supported')
    return Math.floor(nextTime(plainCron(cron), tz, Date.now()) / 1000)
  } catch (error) {
    throw new ExedError('bad_parameter', `cron is not valid: ${messageOf(error)}`)
  }
}
