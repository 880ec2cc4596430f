import { messageOf, type TSchema, Type } from '@exed/core'
import { FieldError, lazyCheck } from '@exed/validation'
import type { Path } from '../runbook.js'

export const AnyStep = Type.Object(
  {},
  { 'x-expected': 'a step, with a name and one of operate, approve, wait and refresh' },
)

/** Checks a part of a file, in a file's words. */
export function checker(schema: TSchema) {
  const check = lazyCheck(schema)
  return (value: unknown, path: Path) => {
    try {
      check(value)
    } catch (error) {
      const text = messageOf(error)
        .replace('unknown parameter', 'unknown key')
        .replace(/^the body/, 'it')
      throw new FieldError(text, [...path, ...(error as FieldError).path])
    }
  }
}
