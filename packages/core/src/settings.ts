/** One key of a section in exed.conf. */
export interface Setting<T> {
  /** Completes "expected …" in the error for a bad value. */
  expected: string
  /** Returns undefined for a bad value. */
  parse(text: string): T | undefined
  fallback: T
  /** Keeps a bad value out of the error message. */
  secret?: boolean
}

export type Settings = Record<string, Setting<unknown>>
export type SettingValues<S extends Settings> = { [Key in keyof S]: S[Key]['fallback'] }

const TRUE = new Set(['1', 'true', 'yes', 'on'])
const FALSE = new Set(['0', 'false', 'no', 'off'])

export function parseBoolean(text: string): boolean | undefined {
  const word = text.toLowerCase()
  return TRUE.has(word) ? true : FALSE.has(word) ? false : undefined
}

const TIME_UNITS = { '': 1, s: 1, m: 60, min: 60, h: 3600, d: 86_400, w: 604_800 }
const [KIB, MIB, GIB] = [2 ** 10, 2 ** 20, 2 ** 30]
const SIZE_UNITS = {
  '': 1,
  b: 1,
  k: KIB,
  kb: KIB,
  kib: KIB,
  m: MIB,
  mb: MIB,
  mib: MIB,
  g: GIB,
  gb: GIB,
  gib: GIB,
}

function parseQuantity(text: string, units: Record<string, number>): number | undefined {
  const [, amount, unit = ''] = /^(\d{1,12}(?:\.\d+)?)\s*([a-z]*)$/.exec(text.toLowerCase()) ?? []
  return amount !== undefined && Object.hasOwn(units, unit) ? Number(amount) * units[unit]! : undefined
}

/** Reads "90", "5m" or "30d" as seconds. */
export function parseDuration(text: string): number | undefined {
  return parseQuantity(text, TIME_UNITS)
}

function within(value: number | undefined, min: number, max: number): number | undefined {
  return value !== undefined && value >= min && value <= max ? value : undefined
}

function text(): Setting<string | undefined>
function text(fallback: string): Setting<string>
function text(fallback?: string): Setting<string | undefined> {
  return { expected: 'text', parse: (value) => value, fallback }
}

export const setting = {
  text,
  boolean: (fallback: boolean): Setting<boolean> => ({
    expected: 'true or false',
    parse: parseBoolean,
    fallback,
  }),
  integer: (fallback: number, min = 0, max = 1_000_000_000): Setting<number> => ({
    expected: `a whole number from ${min} to ${max}`,
    parse: (value) => within(/^\d+$/.test(value) ? Number(value) : undefined, min, max),
    fallback,
  }),
  /** In seconds. The default `max` is what a timer can hold. */
  duration: (fallback: number, min = 0, max = 2_000_000): Setting<number> => ({
    expected: `a time such as 90, 5m, 12h or 7d, from ${min} to ${max} seconds`,
    parse: (value) => within(parseDuration(value), min, max),
    fallback,
  }),
  /** In bytes. */
  size: (fallback: number, maxMebibytes = 64): Setting<number> => ({
    expected: `a size such as 65536, 512 KiB or 1 MiB, up to ${maxMebibytes} MiB`,
    parse: (value) => within(Math.floor(parseQuantity(value, SIZE_UNITS) ?? 0), 1, maxMebibytes * MIB),
    fallback,
  }),
  choice: <const T extends string>(values: readonly T[], fallback: T): Setting<T> => ({
    expected: `one of ${values.join(', ')}`,
    parse: (value) => values.find((known) => known === value.toLowerCase()),
    fallback,
  }),
}
