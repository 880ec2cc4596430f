import { byName, formatDuration, Status } from '@exed/client/format'
import type { Block } from './block.js'

const WORTH_TIMING_MS = 5000
/** What went wrong comes last, where the eye stays. */
const RANK: Status[] = [Status.skipped, Status.ok, Status.changed, Status.unreachable, Status.failed]

export interface Held {
  block: Block & { hosts: string[] }
  /** Notes come before results, and a loop's items in their order. */
  order: number
  status?: Status
  /** It should not wait for the step's other hosts. */
  urgent?: boolean
}

/** One step or play, and what its hosts have said that is not written yet. */
export class Section {
  /** The hosts that are at it, and since when. */
  readonly running = new Map<string, number>()
  /** How many hosts have come to it, gone past it, or failed before it. */
  passed = 0
  answered = 0
  /** The characters that it holds. */
  size = 0
  lastAt: number
  headed = false
  private readonly held = new Map<string, Held>()
  /** The first host of each result that has been written. */
  private readonly written = new Map<string, string>()

  constructor(
    readonly index: number,
    readonly name: string,
    /** Absent for an operation that has no steps. */
    readonly heading: Block | undefined,
    /** How many hosts may come to it. */
    readonly expected: number,
    /** Whether no host goes on before all are done. */
    readonly inLockstep: boolean,
    readonly firstAt: number,
  ) {
    this.lastAt = firstAt
  }

  add(host: string, block: Block, place: Omit<Held, 'block'>): void {
    const key = JSON.stringify([place.order, block])
    this.size += host.length
    if (this.held.get(key)?.block.hosts.push(host)) return
    this.held.set(key, { ...place, block: { ...block, hosts: [host] } })
    this.size += 2 * key.length
  }

  /** A step that includes a file has nothing else to say. */
  dropPlainResults(host: string): void {
    for (const [key, { block, status }] of this.held) {
      const at = status === Status.ok ? block.hosts.indexOf(host) : -1
      if (at >= 0) block.hosts.splice(at, 1)
      if (block.hosts.length === 0) this.held.delete(key)
    }
  }

  peek(): Block[] {
    return sorted([...this.held]).map(([, { block }]) => block)
  }

  take(wanted: (held: Held) => boolean = () => true): Block[] {
    return sorted([...this.held].filter(([, held]) => wanted(held))).map(([key, { block }]) => {
      const twin = this.written.get(key)
      this.held.delete(key)
      if (!block.body?.length) return block
      if (!twin) this.written.set(key, block.hosts[0]!)
      return twin ? { ...block, body: [], detail: `${block.detail ?? ''} same as ${twin}`.trim() } : block
    })
  }

  forget(): void {
    this.written.clear()
    this.size = 0
  }

  timing(): Block[] {
    const ms = this.lastAt - this.firstAt
    return this.heading?.kind === 'step' && ms >= WORTH_TIMING_MS
      ? [{ kind: 'result', label: `took ${formatDuration(ms)}`, tone: 'dim' }]
      : []
  }
}

function sorted(results: [key: string, Held][]): [string, Held][] {
  for (const [, { block }] of results) block.hosts = [...new Set(block.hosts)].toSorted(byName)
  const rank = ({ status }: Held) => RANK.indexOf(status!)
  return results.toSorted(
    ([, a], [, b]) => a.order - b.order || rank(a) - rank(b) || byName(a.block.hosts[0]!, b.block.hosts[0]!),
  )
}
