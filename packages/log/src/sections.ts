import type { Block } from './block.js'
import { Section } from './section.js'

interface Walker {
  /** The last section that it came to. */
  at?: Section
  isOut?: boolean
}

/** The steps that are not written yet, in order, and where each host is among them. */
export class Sections {
  readonly open: Section[] = []
  /** The hosts of the play or batch that are still in the run. */
  private hostsLeft: number
  private readonly byTitle = new Map<string, Section[]>()
  private readonly walkers = new Map<string, Walker>()
  private part?: { label: string; members: Set<string> }
  private made = 0

  constructor(hosts: number) {
    this.hostsLeft = hosts
  }

  get hasParts(): boolean {
    return this.part !== undefined
  }

  /** Each host says that it has come to a play or a batch. True if it is the first, and so the last one is over. */
  beginPart(host: string, label: string, hosts: number | undefined, isBatch: boolean): boolean {
    const last = this.part
    const isNew = last?.label !== label || last.members.has(host) || last.members.size === hosts
    const { members } = (this.part = isNew ? { label, members: new Set() } : last)
    members.add(host)
    const walker = this.walkers.get(host)
    if (walker) walker.isOut = false
    if (isNew) for (const { running } of this.open) running.clear()
    if (isBatch) this.hostsLeft = members.size
    else if (isNew && hosts !== undefined) this.hostsLeft = hosts
    return isNew
  }

  at(host: string): Section | undefined {
    return this.walkers.get(host)?.at
  }

  isOpen({ index }: Section): boolean {
    return index >= (this.open[0]?.index ?? Infinity)
  }

  /** Moves a host to the next section of that heading, which it is the first to come to if there is none. */
  enter(host: string, name: string, heading: Block | undefined, inLockstep: boolean, time: number): Section {
    const walker = this.walkers.get(host) ?? {}
    this.walkers.set(host, walker)
    const from = walker.at?.index ?? -1
    const alike = this.byTitle.get(heading?.label ?? '') ?? []
    this.byTitle.set(heading?.label ?? '', alike)
    let section = alike.find(({ index }) => index > from)
    if (!section) {
      section = new Section(this.made++, name, heading, this.hostsLeft, inLockstep, time)
      alike.push(section)
      this.open.push(section)
    }
    if (!walker.isOut) this.pass(from, section.index)
    walker.at?.running.delete(host)
    walker.at = section
    return section
  }

  /** Nobody waits for a host that has failed. */
  dropOut(host: string): void {
    const walker = this.walkers.get(host)
    if (!walker?.at || walker.isOut) return
    walker.isOut = true
    this.hostsLeft--
    this.pass(walker.at.index, this.made - 1)
  }

  /** Whether no more results are to come for the first. */
  firstIsComplete(): boolean {
    const [first, second] = this.open
    if (!first || first.running.size > 0) return false
    return first.inLockstep ? second !== undefined : first.passed >= first.expected
  }

  shift(): Section {
    const first = this.open.shift()!
    const title = first.heading?.label ?? ''
    this.byTitle.get(title)!.shift()
    if (this.byTitle.get(title)!.length === 0) this.byTitle.delete(title)
    return first
  }

  private pass(from: number, upTo: number): void {
    const offset = this.open[0]?.index ?? Infinity
    for (let index = Math.max(from + 1, offset); index <= upTo; index++) this.open[index - offset]!.passed++
  }
}
