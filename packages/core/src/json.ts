// JSON whose numbers keep their spelling. To Ansible 2.0 is a float and 2 is not, and an integer has no upper limit.

/** A number that JavaScript would write otherwise. It is a number in arithmetic, and its own text in a string. */
export class ExactNumber extends Number {
  readonly #text: string

  constructor(text: string) {
    super(text)
    this.#text = text
  }

  override toString(): string {
    return this.#text
  }

  toJSON(): number | string {
    if (!writing) return this.valueOf()
    writing.exact = true
    return MARK + this.#text
  }
}

// Stands before a number while it travels as a string. Nobody's own text can be expected to hold it.
const MARK = `exact${[...crypto.getRandomValues(new Uint32Array(4))].join('')}:`
const MARKED = new RegExp(`"${MARK}([^"]*)"`, 'g')
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g

let writing: { exact: boolean } | undefined

export function exactNumber(text: string): number | ExactNumber {
  return String(Number(text)) === text ? Number(text) : new ExactNumber(text)
}

/** As JSON.stringify, but each ExactNumber is written as it was read. */
export function stringifyExact(value: unknown, replacer?: (key: string, value: unknown) => unknown): string {
  const outer = writing
  const own = (writing = { exact: false })
  try {
    const text = JSON.stringify(value, replacer)
    return own.exact ? text.replace(MARKED, '$1') : text
  } finally {
    writing = outer
  }
}

/** As JSON.parse, but a number that it would respell becomes an ExactNumber. */
export function parseExact(text: string): unknown {
  const plain: unknown = JSON.parse(text)
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || String(Number(token)) === token ? token : `"${MARK}${token}"`,
  )
  if (marked === text) return plain
  return JSON.parse(marked, (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(MARK) ? new ExactNumber(value.slice(MARK.length)) : value,
  )
}

/** Whether a value from JSON has others in it. */
export function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !(value instanceof Number)
}

/** How Python, and so a template, writes the number that it reads from this JSON. */
export function pythonSpelling(written: string): string {
  if (/^-?\d+$/.test(written)) return written === '-0' ? '0' : written
  const value = Number(written)
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : '-inf'
  if (value === 0) return written.startsWith('-') ? '-0.0' : '0.0'
  if (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e16)
    return value.toExponential().replace(/e([+-])(\d)$/, (_, sign, digit) => `e${sign}0${digit}`)
  return Number.isInteger(value) ? `${value}.0` : String(value)
}
