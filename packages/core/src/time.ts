// Moments as callers write them.
import type { SchemaOptions } from '@sinclair/typebox'
import { ExedError } from './errors.js'
import { textLike } from './schema.js'

const RFC_3339 = /^\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:\d\d(\.\d{1,9})?([Zz]|[+-]\d\d:\d\d)$/
const EXPECTED = 'a time with its zone, such as 2027-01-31T02:00:00Z or 2027-01-31T03:00:00+01:00'

export const rfc3339 = (options: SchemaOptions = {}) => textLike(RFC_3339, EXPECTED, options)

/** In Unix milliseconds. Throws a 400 for a day or an hour that does not exist. */
export function readRfc3339(field: string, text: string): number {
  const written = text.toUpperCase().replace(' ', 'T')
  const [time, onTheWall] = [Date.parse(written), written.slice(0, 19)]
  // Date takes 30 February for a day in March.
  if (Number.isNaN(time) || !new Date(`${onTheWall}Z`).toISOString().startsWith(onTheWall))
    throw new ExedError('bad_parameter', `${field} is ${JSON.stringify(text)}, and there is no such time`)
  return time
}

export const toRfc3339 = (time: number) => new Date(time).toISOString().replace('.000Z', 'Z')
