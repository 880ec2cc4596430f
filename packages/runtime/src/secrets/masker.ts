import { decodeUrlPart, type Entry, HIDDEN, type Logger } from '@exed/core'

const SHORTEST_LINE = 4
/** An entry's fields that EXEd itself fills from a fixed set of values. */
const STRUCTURE = new Set(['status', 'rtc', 'stopped', 'truncated', 'ignored'])

/** The ways in which a value tends to be written by the time it comes back in output. */
function spellings(secret: string): string[] {
  const json = JSON.stringify(secret).slice(1, -1)
  const asciiJson = json.replace(
    /[\u0080-\uFFFF]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  const lines = secret.split(/\r?\n/).map((line) => line.trim())
  const base64 = Buffer.from(secret).toString('base64').replace(/=+$/, '')
  const encoded = [json, asciiJson, encodeURIComponent(secret), decodeUrlPart(secret)]
  return [
    secret,
    secret.trim(),
    ...encoded,
    ...[`'\\''`, `'"'"'`].map((quoted) => secret.replaceAll("'", quoted)),
    ...[...lines, base64].filter(({ length }) => length >= SHORTEST_LINE),
  ]
}

/** Replaces a request's secrets wherever they turn up. */
export class Masker {
  private readonly forms: string[]
  private readonly pattern: RegExp

  constructor(secrets: readonly string[]) {
    const forms = new Set(secrets.flatMap(spellings).filter((form) => form.trim() !== ''))
    this.forms = [...forms].toSorted((a, b) => b.length - a.length)
    const escaped = this.forms.map((form) => form.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'))
    this.pattern = new RegExp(escaped.join('|') || '(?!)', 'g')
  }

  text(text: string): string {
    return this.forms.length > 0 ? text.replace(this.pattern, HIDDEN) : text
  }

  /** Masks as much as can be judged now. `held` may be the start of a secret, and goes before the next chunk. */
  chunk(text: string): { ready: string; held: string } {
    let ready = ''
    let position = 0
    let cut = this.doubtFrom(text, 0)
    for (const { index, 0: found } of text.matchAll(this.pattern)) {
      if (index >= cut) break
      ready += text.slice(position, index) + HIDDEN
      position = index + found.length
      if (position > cut) cut = this.doubtFrom(text, position)
    }
    return { ready: ready + text.slice(position, cut), held: text.slice(cut) }
  }

  entry(entry: Entry): Entry {
    if (this.forms.length === 0) return entry
    const cut = entry.truncated === true
    const fields = Object.entries(entry).map(([key, value]) => [
      key,
      STRUCTURE.has(key) ? value : this.value(value, key, cut),
    ])
    return Object.fromEntries(fields) as Entry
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

  private doubtFrom(text: string, start: number): number {
    for (let at = Math.max(start, text.length - (this.forms[0]?.length ?? 0)); at < text.length; at++) {
      const tail = text.slice(at)
      if (this.forms.some((form) => form.length > tail.length && form.startsWith(tail))) return at
    }
    return text.length
  }
}
