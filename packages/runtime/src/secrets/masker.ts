import { decodeUrlPart, type Entry, HIDDEN, type Logger } from '@exed/core'

const SHORTEST_LINE = 4
/** An entry's fields that EXEd itself fills from a fixed set of values. */
const STRUCTURE = new Set(['status', 'rtc', 'stopped', 'truncated', 'ignored', 'rescued'])

/** Base64 differs by how many bytes come before, as in "user:secret". Only the characters that are the secret's alone. */
function inBase64(secret: string, before: number): string[] {
  const bytes = Buffer.concat([Buffer.alloc(before), Buffer.from(secret)])
  const toTheEnd = bytes
    .toString('base64')
    .replace(/=+$/, '')
    .slice(Math.ceil((before * 4) / 3))
  return [toTheEnd, bytes.length % 3 === 0 ? toTheEnd : toTheEnd.slice(0, -1)]
}

/** The ways in which a value tends to be written by the time it comes back in output. */
function spellings(secret: string): string[] {
  const json = JSON.stringify(secret).slice(1, -1)
  const asciiJson = json.replace(
    /[\u0080-\uFFFF]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  const lines = secret.split(/\r?\n/).map((line) => line.trim())
  const base64 = [0, 1, 2].flatMap((before) => inBase64(secret, before))
  const encoded = [json, asciiJson, encodeURIComponent(secret), decodeUrlPart(secret)]
  return [
    secret,
    secret.trim(),
    ...encoded,
    ...[`'\\''`, `'"'"'`].map((quoted) => secret.replaceAll("'", quoted)),
    ...[...lines, ...base64].filter(({ length }) => length >= SHORTEST_LINE),
  ]
}

/** Whether an entry's output may end in the middle of a secret. */
export function brokeOff({ truncated, stopped }: Entry): boolean {
  return Boolean(truncated || stopped)
}

/** Replaces a request's secrets wherever they turn up. */
export class Masker {
  private readonly forms: string[]

  constructor(secrets: readonly string[]) {
    const forms = new Set(secrets.flatMap(spellings).filter((form) => form.trim() !== ''))
    this.forms = [...forms].toSorted((a, b) => b.length - a.length)
  }

  text(text: string): string {
    let masked = ''
    let position = 0
    for (const [start, end] of this.matches(text)) {
      masked += text.slice(position, start) + HIDDEN
      position = end
    }
    return masked + text.slice(position)
  }

  /** Masks as much as can be judged now. `held` may be the start of a secret, and goes before the next chunk. */
  chunk(text: string): { ready: string; held: string } {
    let ready = ''
    let position = 0
    let cut = this.doubtFrom(text, 0)
    for (const [index, end] of this.matches(text)) {
      if (index >= cut) break
      ready += text.slice(position, index) + HIDDEN
      position = end
      if (position > cut) cut = this.doubtFrom(text, position)
    }
    return { ready: ready + text.slice(position, cut), held: text.slice(cut) }
  }

  entry(entry: Entry): Entry {
    if (this.forms.length === 0) return entry
    const cut = brokeOff(entry)
    const fields = Object.entries(entry).map(([key, value]) => [
      key,
      STRUCTURE.has(key) ? value : this.value(value, key, cut),
    ])
    return Object.fromEntries(fields) as Entry
  }

  data<T>(value: T): T {
    return this.forms.length === 0 ? value : (this.value(value, '', false) as T)
  }

  logger(log: Logger): Logger {
    if (this.forms.length === 0) return log
    const at = (level: keyof Logger) => (first: object | string, message?: string) =>
      log[level](this.value(first, '', false) as object, message && this.text(message))
    return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') }
  }

  /** In output that was `cut`, the last characters may be the first of a secret. */
  private value(value: unknown, key: string, cut: boolean): unknown {
    if (typeof value === 'string')
      return cut && /^std(out|err)$/.test(key) ? this.chunk(value).ready : this.text(value)
    if (typeof value === 'number') return this.forms.includes(String(value)) ? HIDDEN : value
    if (value instanceof Error) return this.text(value.stack ?? value.message)
    if (Array.isArray(value)) return value.map((item) => this.value(item, key, cut))
    if (typeof value !== 'object' || value === null) return value
    return Object.fromEntries(
      Object.entries(value).map(([name, inner]) => [this.text(name), this.value(inner, name, cut)]),
    )
  }

  /** Leftmost first, and then longest. Not a regular expression, since a large secret would not compile as one. */
  private *matches(text: string): Generator<[start: number, end: number]> {
    let next = this.forms.map((form) => ({ form, at: text.indexOf(form) }))
    while ((next = next.filter(({ at }) => at >= 0)).length > 0) {
      const first = next.reduce((best, other) => (other.at < best.at ? other : best))
      const end = first.at + first.form.length
      yield [first.at, end]
      for (const other of next) if (other.at < end) other.at = text.indexOf(other.form, end)
    }
  }

  /** The first place from `start` on at which the rest of the text could be the beginning of a secret. */
  private doubtFrom(text: string, start: number): number {
    return this.forms.reduce((earliest, form) => {
      let at = text.indexOf(form[0]!, Math.max(start, text.length - form.length + 1))
      while (at >= 0 && at < earliest && !form.startsWith(text.slice(at))) at = text.indexOf(form[0]!, at + 1)
      return at >= 0 ? Math.min(at, earliest) : earliest
    }, text.length)
  }
}
