import { isContainer, pythonSpelling } from './json.js'

/** Every text and number in a value, in each spelling that it may come back in. */
export function leavesOf(value: unknown): string[] {
  if (typeof value === 'string' || typeof value === 'number') return [String(value)]
  if (value instanceof Number)
    return [value.toString(), pythonSpelling(value.toString()), String(value.valueOf())]
  return isContainer(value) ? Object.values(value).flatMap(leavesOf) : []
}
