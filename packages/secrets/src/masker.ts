import { type Entry, HIDDEN, type Logger } from '@exed/core'
import { hideOldSides } from './diffs.js'
import { spellings } from './spellings.js'

/** An entry's fields that EXEd itself fills from a fixed set of values. */
const STRUCTURE = new Set(['status', 'rtc', 'stopped', 'truncated', 'ignored', 'rescued', 'gathered'])

/** Whether an entry's output may end in the middle of a secret. */
export function brokeOff({ truncated, stopped }: Entry): boolean {
  return Boolean(truncated || stopped)
}

const formsOf = (secrets: readonly string[]) =>
  secrets.flatMap(spellings).filter((form) => form.trim() !== '')

/** Replaces a request's secrets wherever they turn up. */
export class Masker {
  private forms: string[] = []
  /** Those whose beginning, at the end of a piece of output, is held back. */
  private awaited: string[] = []
  private shortest = Infinity

  constructor(secrets: readonly string[]) {
    const forms = formsOf(secrets)
    this.include(forms, forms)
  }

  /**
   * The lines of a key start with almost any letter, so to await them would cost most output its
   * last character, in every run of a project that has a key.
   */
  addCredentials(values: readonly string[]): void {
    this.include(formsOf(values), formsOf(values.filter((value) => !value.includes('\n'))))
  }

  absorb(other: Masker): void {
    this.include(other.forms, other.awaited)
  }

  text(text: string): string {
    if (text.length < this.shortest) return text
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
    let cut = this.doubtFrom(text)
    for (const [index, end] of this.matches(text)) {
      // What follows may yet turn out to overlap it.
      if (end > cut) {
        cut = Math.min(cut, index)
        break
      }
      ready += text.slice(position, index) + HIDDEN
      position = end
    }
    return { ready: ready + text.slice(position, cut), held: text.slice(cut) }
  }

  entry(given: Entry): Entry {
    const entry = hideOldSides(given, (text) => this.text(text) !== text, this.forms.length > 0)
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
    const at = (level: keyof Logger) => (first: object | string, message?: string) =>
      log[level](this.data(first) as object, message && this.text(message))
    return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') }
  }

  private include(forms: string[], awaited: string[]): void {
    this.forms = [...new Set([...this.forms, ...forms])]
    this.awaited = [...new Set([...this.awaited, ...awaited])]
    this.shortest = forms.reduce((least, { length }) => Math.min(least, length), this.shortest)
  }

  /** In output that was `cut`, the last characters may be the first of a secret. */
  private value(value: unknown, key: string, cut: boolean): unknown {
    if (typeof value === 'string')
      return cut && /^std(out|err)$/.test(key) ? this.chunk(value).ready : this.text(value)
    if (typeof value === 'number') return this.awaited.includes(String(value)) ? HIDDEN : value
    if (value instanceof Error) return this.text(value.stack ?? value.message)
    if (Array.isArray(value)) return value.map((item) => this.value(item, key, cut))
    if (typeof value !== 'object' || value === null) return value
    return Object.fromEntries(
      Object.entries(value).map(([name, inner]) => [this.text(name), this.value(inner, name, cut)]),
    )
  }

  /** Those that overlap count as one. Not a regular expression, since a large secret would not compile as one. */
  private *matches(text: string): Generator<[start: number, end: number]> {
    let next = this.forms.map((form) => ({ form, at: text.indexOf(form) }))
    let span: [number, number] | undefined
    while ((next = next.filter(({ at }) => at >= 0)).length > 0) {
      const first = next.reduce((best, other) => (other.at < best.at ? other : best))
      const end = first.at + first.form.length
      if (span && first.at < span[1]) span[1] = Math.max(span[1], end)
      else {
        if (span) yield span
        span = [first.at, end]
      }
      first.at = text.indexOf(first.form, first.at + 1)
    }
    if (span) yield span
  }

  /** The first place at which the rest of the text could be the beginning of a secret. */
  private doubtFrom(text: string): number {
    return this.awaited.reduce((earliest, form) => {
      let at = text.indexOf(form[0]!, Math.max(0, text.length - form.length + 1))
      while (at >= 0 && at < earliest && !form.startsWith(text.slice(at))) at = text.indexOf(form[0]!, at + 1)
      return at >= 0 ? Math.min(at, earliest) : earliest
    }, text.length)
  }
}
