import type { Entry, Note } from '@exed/core'
import { type Block, type Line, linesOf } from './block.js'
import { itemLabel, resultOf } from './parts.js'

/** Of all hosts' output together. */
const MOST_OUTPUT = 4 * 2 ** 20
const MOST_SHOWN = 20

type Item = Extract<Note, { kind: 'item' }>

interface Trace {
  output: string
  /** Whether some of its output has been written. */
  streamed?: boolean
  items: Item[]
  notes: number
}

/** What hosts have done within their present steps. It is all that is left of a step that is cut short. */
export class Underway {
  private readonly traces = new Map<string, Trace>()

  constructor(private readonly hosts: number) {}

  addOutput(host: string, text: string): void {
    const trace = this.of(host)
    const room = Math.ceil(MOST_OUTPUT / this.hosts)
    trace.output += text
    if (trace.output.length > 2 * room) trace.output = trace.output.slice(-room)
  }

  addItem(host: string, item: Item): void {
    this.of(host).items.push(item)
  }

  lastItem(host: string): string | undefined {
    return this.traces.get(host)?.items.at(-1)?.item
  }

  countNote(host: string): number {
    return this.of(host).notes++
  }

  /** The whole lines that a job's only host has printed since the last time. */
  takeLines(): Line[] {
    const [trace] = this.hosts === 1 ? this.traces.values() : []
    const end = trace?.output.lastIndexOf('\n') ?? -1
    if (!trace || end < 0) return []
    const lines = trace.output.slice(0, end).split(/\r?\n/)
    Object.assign(trace, { output: trace.output.slice(end + 1), streamed: true })
    return lines.map((text) => ({ text }))
  }

  /** The entry with the output that has yet to be shown, and the items that it says nothing of. */
  settle(host: string, entry: Entry): { entry: Entry; items: Item[] } {
    const trace = this.traces.get(host)
    this.end(host)
    if (!trace) return { entry, items: [] }
    const replaces = 'rtc' in entry && (trace.streamed || !(entry.stdout || entry.stderr))
    return {
      entry: replaces ? { ...entry, stdout: trace.output, stderr: '' } : entry,
      items: 'results' in resultOf(entry) ? [] : trace.items,
    }
  }

  end(host: string): void {
    this.traces.delete(host)
  }

  /** The latest of each of a few hosts. */
  blocks(hosts: Iterable<string>, shows: (host: string) => boolean): Block[] {
    const busy = [...hosts].filter((host) => this.traces.has(host) && shows(host)).slice(0, MOST_SHOWN)
    return busy.flatMap((host): Block[] => {
      const { output, items } = this.traces.get(host)!
      if (!output && items.length === 0) return []
      const detail = items.length > 0 ? `after ${itemLabel(items.at(-1)!.item)}` : undefined
      const body = linesOf(output.slice(-8000)).slice(-MOST_SHOWN)
      return [{ kind: 'result', hosts: [host], label: 'running', tone: 'dim', detail, body }]
    })
  }

  private of(host: string): Trace {
    if (!this.traces.has(host)) this.traces.set(host, { output: '', items: [], notes: 0 })
    return this.traces.get(host)!
  }
}
