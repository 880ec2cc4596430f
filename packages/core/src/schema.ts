import { type SchemaOptions, type TUnsafe, Type } from '@sinclair/typebox'

/** One of a fixed set of values, written as a JSON Schema `enum`. */
export function choice<const T extends string | number>(
  values: readonly T[],
  options: SchemaOptions = {},
): TUnsafe<T> {
  return Type.Unsafe<T>({ enum: [...values], ...options })
}

/** Spells out what, within brackets, the regular expressions of other languages lack or read otherwise. */
function portable({ source }: RegExp): string {
  const spellings: Record<string, string> = {
    '\\p{Cc}': '\\x00-\\x1f\\x7f-\\x9f',
    '\\0': '\\x00',
    '[': '\\[',
  }
  const respell = (set: string) => set.replace(/\\p\{Cc\}|\\.|\[/g, (token) => spellings[token] ?? token)
  return source.replace(/\\.|\[((?:\\.|[^\\\]])*)\]/g, (token, set?: string) =>
    set === undefined ? token : `[${respell(set)}]`,
  )
}

/** A string of a given form. `expected` is how an error message describes that form. */
export function textLike(pattern: RegExp, expected: string, options: SchemaOptions = {}) {
  return Type.String({ pattern: portable(pattern), 'x-expected': expected, ...options })
}

export function shellCommand(options: SchemaOptions = {}) {
  return textLike(/^\s*[^\s\0][^\0]*$/, 'a shell command that is not blank and has no NUL character', options)
}

// A longer delay overflows Node's timers.
const MAX_SECONDS = 2_000_000

export function seconds(options: SchemaOptions = {}) {
  return Type.Number({ exclusiveMinimum: 0, maximum: MAX_SECONDS, ...options })
}

export function label(options: SchemaOptions = {}) {
  return textLike(/^\w[\w.-]{0,63}$/, 'a name of up to 64 letters, digits, ".", "_" and "-"', options)
}
