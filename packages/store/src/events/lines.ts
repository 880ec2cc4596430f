// The lines of a job's output, as a search sees them. They come from stored events, whose secrets are masked.
import { type Entry, type Match, Status } from '@exed/core'
import type { StoredEvent } from './blocks.js'

const MOST_MATCHES = 20
const EXCERPT = 400

/** Drops letter case. The database's index holds text in this form, so it may not change. */
export const folded = (text: string) => text.toLowerCase().replaceAll('ς', 'σ')

/** A number counts within a result or among facts, with its key. Those at the top are EXEd's own, such as the status. */
function gatherTexts(value: unknown, texts: string[], depth = 0, key = ''): string[] {
  if (typeof value === 'string') texts.push(value)
  else if (typeof value === 'number' && depth > 1 && Math.abs(value) <= Number.MAX_SAFE_INTEGER)
    texts.push(`${key}: ${value}`)
  else if (typeof value === 'object' && value !== null)
    for (const [name, inner] of Object.entries(value))
      gatherTexts(inner, texts, depth + 1, Array.isArray(value) ? key : name)
  return texts
}

/** Takes a job's events in order, and tells of each line. One may come more than once. */
export class LineReader {
  private readonly steps = new Map<string, string>()
  /** Live output comes in pieces that end anywhere. */
  private readonly unfinished = new Map<string, Match>()

  constructor(private readonly onLine: (match: Match) => void) {}

  take(events: StoredEvent[]): void {
    for (const { type, host, data } of events) {
      const value: unknown = JSON.parse(data)
      if (type === 'output') this.takeOutput(host, value as { stream: string; text: string })
      else if (type === 'note') this.tell(host, { ...(value as object), kind: undefined })
      else {
        const { name, place: _place, ...entry } = value as Entry
        for (const stream of this.unfinished.size > 0 ? ['stdout', 'stderr'] : [])
          this.finish(`${stream} ${host}`)
        if (typeof name === 'string') this.steps.set(host, name)
        if (entry.status !== Status.announce) this.tell(host, entry)
      }
    }
  }

  end(): void {
    for (const source of this.unfinished.keys()) this.finish(source)
  }

  private tell(host: string, value: unknown): void {
    const step = this.steps.get(host) ?? ''
    for (const text of gatherTexts(value, []))
      for (const line of text.split(/[\r\n]/)) if (line) this.onLine({ host, step, line })
  }

  private takeOutput(host: string, { stream, text }: { stream: string; text: string }): void {
    const source = `${stream} ${host}`
    const lines = text.split(/[\r\n]/)
    lines[0] = (this.unfinished.get(source)?.line ?? '') + lines[0]
    this.unfinished.set(source, { host, step: this.steps.get(host) ?? '', line: lines.pop()! })
    this.tell(host, lines)
  }

  private finish(source: string): void {
    const rest = this.unfinished.get(source)
    this.unfinished.delete(source)
    if (rest?.line) this.onLine(rest)
  }
}

/** The first lines that have the text, in any letter case. A long one is cut to the part around it. */
export async function matchesIn(pages: AsyncIterable<StoredEvent[]>, text: string): Promise<Match[]> {
  const sought = folded(text)
  const matches = new Map<string, Match>()
  const reader = new LineReader(({ host, step, line }) => {
    const at = matches.size < MOST_MATCHES ? folded(line).indexOf(sought) : -1
    if (at < 0) return
    const match = { host, step, line: excerpt(line, at, text.length) }
    matches.set(JSON.stringify(match), match)
  })
  for await (const events of pages) {
    reader.take(events)
    if (matches.size === MOST_MATCHES) break
  }
  reader.end()
  return [...matches.values()]
}

function excerpt(line: string, foldedAt: number, length: number): string {
  if (line.length <= EXCERPT) return line
  // This one letter becomes two in lower case.
  let at = foldedAt
  for (let dotted = line.indexOf('İ'); dotted >= 0 && dotted < at; dotted = line.indexOf('İ', dotted + 1))
    at--
  const from = Math.max(0, at - Math.floor((EXCERPT - length) / 2))
  return line.slice(from, from + EXCERPT).replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, '')
}
