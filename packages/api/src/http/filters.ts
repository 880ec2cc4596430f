// What the listings have in common.
import { ExedError, Type } from '@exed/core'

export const TimeFilter = Type.Optional(
  Type.String({ description: 'Unix seconds, or a time such as 2027-01-31T12:00:00Z' }),
)

export const partOf = (what: string) =>
  Type.Optional(Type.String({ maxLength: 256, description: `A part of ${what}, in any letter case` }))

export const contains = (text: string, part = '') => text.toLowerCase().includes(part.toLowerCase())

/** A list as it is printed, such as web[1-2], would find nothing, and say nothing. */
export function refuseListOfHosts(part = ''): void {
  if (/\[[\d,-]+\]|,/.test(part))
    throw new ExedError(
      'bad_parameter',
      `"${part}" is a list of hosts; give one name, or a part of their names`,
    )
}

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
