// What the listings have in common.
import { ExedError, Type } from '@exed/core'

export const TimeFilter = Type.Optional(
  Type.String({ description: 'Unix seconds, or a time such as 2027-01-31T12:00:00Z' }),
)

export const partOf = (what: string) =>
  Type.Optional(Type.String({ maxLength: 256, description: `A part of ${what}, in any letter case` }))

export const contains = (text: string, part = '') => text.toLowerCase().includes(part.toLowerCase())

export function milliseconds(field: string, given?: string): number | undefined {
  if (given === undefined) return undefined
  const iso = /^\d{4}-\d\d-\d\d(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/.test(given)
  const time = /^\d{1,11}$/.test(given) ? Number(given) * 1000 : iso ? Date.parse(given) : NaN
  if (time >= 0) return time
  throw new ExedError(
    'bad_parameter',
    `${field} must be Unix seconds, or a time such as 2027-01-31T12:00:00Z`,
  )
}
