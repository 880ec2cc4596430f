import type { JobEvent, NoteEvent } from '@exed/client'
import { plural, Status, statusWord } from '@exed/client/format'
import type { Entry, Job, Note } from '@exed/core'
import { type Block, linesOf, oneLine, type Tone } from './block.js'
import { Causes, isAmong } from './causes.js'
import { failureBlocks, outcomeBlock, Recap, warningBlocks } from './ending.js'
import { counts, type Detail, isOwn, itemLabel, partsOf } from './parts.js'
import { type Progress, progressOf } from './progress.js'
import type { Section } from './section.js'
import { Sections } from './sections.js'
import { Underway } from './underway.js'
import { asText } from './values.js'

/** Beyond these, results are written without waiting for the hosts that may have the same. */
const [MOST_HELD, MOST_OPEN] = [8 * 2 ** 20, 2000]
/** For a live reader: how long a step waits for hosts that have not come to it, and a command for its slowest. */
const PATIENCE_MS = 5000
const MOST_WARNINGS = 1000
const [NOTES, WARNINGS] = [-1e9, 1e9]

const THE_END: Block = { kind: 'play', label: 'END OF THE RUN', tone: 'strong' }

export type LogEvent = Exclude<JobEvent, { type: 'end' }> | NoteEvent

export interface LogOptions {
  shows?: (host: string) => boolean
  only?: 'changed' | 'failed'
  /** Show all of each result. */
  verbose?: boolean
}

/**
 * Turns a job's events into blocks, with the hosts whose results are alike folded together. It holds
 * a step until its last host has answered, so the outcome does not depend on who was quicker.
 */
export class Log {
  readonly causes = new Causes()
  private readonly sections: Sections
  private readonly underway: Underway
  private readonly recap = new Recap()
  private readonly warned = new Set<string>()
  private readonly detail: Detail
  private readonly shows: (host: string) => boolean
  private inLockstep: boolean
  private hasSteps = false
  /** The heading of a play that nothing has come under yet. */
  private play?: Block
  private held = 0
  private now = 0

  constructor(
    private readonly job: Pick<Job, 'operate' | 'operate_args' | 'targets' | 'slices' | 'startat'>,
    private readonly options: LogOptions = {},
  ) {
    const { operate, operate_args: args, targets, slices } = job
    this.shows = options.shows ?? (() => true)
    this.sections = new Sections(targets.length)
    this.underway = new Underway(targets.length)
    this.inLockstep = !slices
    const verbose = options.verbose || operate === 'module' || Number(args.verbosity) > 0
    this.detail = { verbose, diff: args.diff === true }
  }

  /** Returns what is settled by it. */
  take(event: LogEvent): Block[] {
    const { host, at } = event
    this.now = at
    if (event.type === 'output') this.underway.addOutput(host, event.text)
    else if (event.type === 'note') this.note(host, event.note)
    else if (event.entry.status === Status.announce) this.announce(host, event.entry)
    else this.result(host, event.entry)
    if (event.type === 'entry' && this.shows(host)) this.causes.take(host, event.entry)

    const blocks: Block[][] = []
    const { sections } = this
    while (sections.firstIsComplete() || sections.open.length > MOST_OPEN) blocks.push(this.close())
    if (this.held > MOST_HELD) blocks.push(this.release())
    return blocks.flat()
  }

  /** For a live reader, now and then: what should wait no longer. `idleMs` have passed since the last event. */
  tick(idleMs: number): Block[] {
    const { open } = this.sections
    const now = this.now + idleMs
    const blocks: Block[][] = []
    const isStale = ({ running, heading, lastAt }: Section) =>
      heading && running.size === 0 && now - lastAt > PATIENCE_MS
    while (open[0] && isStale(open[0])) blocks.push(this.close())
    const [first] = open
    if (first) {
      const isLate = !first.heading && now - first.firstAt > PATIENCE_MS
      const early = first.take(
        ({ urgent, order }) => isLate || (urgent === true && (order < 0 || now - first.lastAt > 1000)),
      )
      blocks.push(this.under(first, early, !this.isFiltered))
    }
    const printed = this.job.operate === 'execute' && !this.isFiltered ? this.underway.takeLines() : []
    if (printed.length > 0) blocks.push([{ kind: 'result', label: '', body: printed }])
    return blocks.flat()
  }

  /** What it holds, for a reader that can draw it again. */
  peek(): Block[] {
    const held = this.sections.open.flatMap((section) => {
      const blocks = [...section.peek(), ...this.underway.blocks(section.running.keys(), this.shows)]
      const isWorthHeading = section.heading && !section.headed && (blocks.length > 0 || !this.isFiltered)
      return isWorthHeading ? [section.heading, ...blocks] : blocks
    })
    const commands =
      this.hasSteps || this.options.only ? [] : this.underway.blocks(this.job.targets, this.shows)
    return [...(this.play && held.length > 0 ? [this.play] : []), ...held, ...commands]
  }

  progress(): Progress | undefined {
    return progressOf(this.job, this.sections, this.underway)
  }

  /** All that it still holds. */
  flush(): Block[] {
    const blocks: Block[][] = []
    while (this.sections.open.length > 0) blocks.push(this.close())
    return blocks.flat()
  }

  /** Those that have not been shown with a step. An older server sends none. */
  warningsLeft({ warnings }: Job): string[] {
    return (warnings ?? []).filter((text) => !this.warned.has(gistOf(text)))
  }

  /** What follows the last step. */
  ending(job: Job): Block[] {
    const { only } = this.options
    const hasEnded = job.state !== 1
    const withFailures =
      hasEnded && !job.not_run && only !== 'changed' && (this.hasSteps || job.targets.length > 1)
    const causes = withFailures ? this.causes.list(job.hosts) : []
    return [
      ...warningBlocks(only ? [] : this.warningsLeft(job)),
      ...(hasEnded && this.hasSteps ? this.recap.blocks(job, only) : []),
      ...(withFailures ? failureBlocks(causes, job.unfinished?.filter(this.shows) ?? []) : []),
      outcomeBlock(isAmong(job.error, causes) ? { ...job, error: '' } : job, this.shows),
    ]
  }

  private get isFiltered(): boolean {
    return Boolean(this.options.only ?? this.options.shows)
  }

  private announce(host: string, entry: Entry): void {
    const name = asText(entry.name)
    const { play, hosts, free, batches, handler } = (entry.result ?? {}) as Record<string, unknown>
    this.hasSteps = true
    if (!play && !batches) {
      const heading = stepHeading(name, handler === true)
      this.sections.enter(host, name, heading, this.inLockstep, this.now).running.set(host, this.now)
      return
    }
    const { sections } = this
    const label = play ? `PLAY [${name}]` : name.toUpperCase()
    const count = typeof hosts === 'number' ? hosts : undefined
    // Slices are each at a play of their own.
    const inTurn = !this.job.slices
    this.detail.marksShown = count !== undefined
    this.inLockstep = inTurn && !free
    if (!inTurn || sections.beginPart(host, label, count, !play))
      sections.enter(host, name, { kind: 'play', label, tone: 'strong' }, inTurn, this.now)
  }

  private result(host: string, given: Entry): void {
    const name = typeof given.name === 'string' ? given.name : undefined
    const current = this.sections.at(host)
    const isAwaited = current?.running.has(host) && current.name === name && this.sections.isOpen(current)
    this.hasSteps ||= name !== undefined
    const isExeds = !isAwaited && isOwn(given)
    if (isExeds && counts(given) && !current?.running.has(host)) {
      // It is said once, among the failures.
      this.sections.dropOut(host)
      return
    }
    const heading = isExeds ? THE_END : name === undefined ? undefined : stepHeading(name)
    const inLockstep = this.inLockstep && this.sections.hasParts
    const section = isAwaited
      ? current!
      : this.sections.enter(host, name ?? '', heading, inLockstep, this.now)
    section.running.delete(host)
    section.answered++
    section.lastAt = this.now
    const { entry, items } = this.underway.settle(host, given)
    if (counts(entry)) this.sections.dropOut(host)
    if (!this.shows(host)) return

    if (!isExeds) this.recap.count(host, entry)
    const { only } = this.options
    const done = items.map(({ item, status }) => ({
      status,
      label: statusWord(status),
      tone: statusWord(status) as Tone,
      detail: itemLabel(item),
    }))
    for (const [order, { status, ...part }] of [...done, ...partsOf(entry, this.detail)].entries()) {
      const urgent = counts({ ...entry, status })
      if (only === 'failed' ? urgent : !only || status === Status.changed)
        this.hold(section, host, { kind: 'result', ...part }, { order, status, urgent })
    }
  }

  private note(host: string, note: Note): void {
    if (!this.shows(host)) return
    if (note.kind === 'recap') return this.recap.set(host, note.counts)
    if (note.kind === 'item') return this.underway.addItem(host, note)
    const last = this.sections.at(host)
    if (this.options.only || !last) return
    const section = this.sections.isOpen(last)
      ? last
      : this.sections.enter(host, last.name, last.heading, true, this.now)
    const add = (block: Omit<Block, 'kind'>, order: number) =>
      this.hold(section, host, { kind: 'result', ...block }, { order, urgent: order < 0 })
    const withItem = (text: string, item: unknown) =>
      item === undefined ? text : `${text} ${itemLabel(item)}`

    if (note.kind === 'retry') {
      const detail = withItem(`(${plural(note.left, 'attempt')} left)`, note.item)
      add({ label: 'retrying', tone: 'dim', detail }, NOTES + this.underway.countNote(host))
    } else if (note.kind === 'waiting')
      add({ label: 'still running', tone: 'dim' }, NOTES + this.underway.countNote(host))
    else if (note.kind === 'include') {
      section.dropPlainResults(host)
      add({ label: 'included', tone: 'skipped', detail: withItem(note.file, note.item) }, 0)
    } else if (note.kind === 'warning') {
      if (this.warned.size < MOST_WARNINGS) this.warned.add(gistOf(note.text))
      add({ label: 'warning', tone: 'warning', body: linesOf(note.text, 'warning') }, WARNINGS)
    }
  }

  private hold(section: Section, ...what: Parameters<Section['add']>): void {
    this.held -= section.size
    section.add(...what)
    this.held += section.size
  }

  private close(): Block[] {
    const section = this.sections.shift()
    const blocks = this.under(section, section.take(), !this.isFiltered)
    this.held -= section.size
    section.forget()
    return section.headed && !this.isFiltered ? [...blocks, ...section.timing()] : blocks
  }

  /** The last section stays open, so that a step with very many hosts keeps its one heading. */
  private release(): Block[] {
    const { open } = this.sections
    const blocks: Block[][] = []
    while (open.length > 1) blocks.push(this.close())
    blocks.push(this.under(open[0]!, open[0]!.take(), false))
    open[0]!.forget()
    this.held = 0
    return blocks.flat()
  }

  /** Puts before the blocks the headings that they still lack. */
  private under(section: Section, blocks: Block[], evenIfEmpty: boolean): Block[] {
    const { heading } = section
    if (section.headed || !heading) return blocks
    const isPlay = heading.kind === 'play'
    if (isPlay) this.play = heading
    if (blocks.length === 0 && !evenIfEmpty) return []
    const headings = [this.play ?? [], isPlay ? [] : heading].flat()
    this.play = undefined
    section.headed = true
    return [...headings, ...blocks]
  }
}

const gistOf = (warning: string) => oneLine(warning).replace(/\.$/, '')

function stepHeading(name: string, isHandler = false): Block {
  return { kind: 'step', label: `${isHandler ? 'RUNNING HANDLER' : 'TASK'} [${name}]`, tone: 'strong' }
}
