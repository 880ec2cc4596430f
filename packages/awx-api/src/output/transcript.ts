// One job's events as AWX's. Those that it has made never change, since clients go on from a line or an id.
import { type Entry, isFailure, type Job, type Note, Status, statusWord, type StepCounts } from '@exed/core'
import { Recap } from '@exed/log'
import type { StoredEvent } from '@exed/store'
import type { Fields } from '../call.js'
import { banner, painted, recapLine, resultLines, resultOf } from './ansible-text.js'

export interface Happening {
  /** The id of the stored event that it comes from. Infinite for what is told at the job's end. */
  source: number
  at: number
  event: string
  host?: string
  play: string
  task: string
  failed?: boolean
  changed?: boolean
  lines: string[]
  data?(): Fields
}

interface Heading {
  name: string
  title: string
  place?: unknown
  /** Those that have come to it. One that comes again is at the next of that name. */
  hosts: Set<string>
}

/** By what AWX calls each. */
export const COUNTS = {
  ok: 'ok',
  changed: 'changed',
  dark: 'unreachable',
  failures: 'failed',
  skipped: 'skipped',
  rescued: 'rescued',
  ignored: 'ignored',
} as const satisfies Record<string, keyof StepCounts>

export class Transcript {
  readonly happenings: Happening[] = []
  readonly recap = new Recap()
  /** The id of the last event that it has taken. */
  position = 0
  isComplete = false
  private play?: Heading
  private task?: Heading
  private readonly taskOf = new Map<string, Heading>()
  private readonly isVerbose: boolean
  private now: number

  constructor({ operate, operate_args, startat }: Job) {
    this.isVerbose = operate === 'module' || Number(operate_args.verbosity) > 0
    this.now = startat * 1000
  }

  take({ id, type, host, at, data }: StoredEvent): void {
    this.position = id
    this.now = at
    if (type === 'note') this.note(host, JSON.parse(data) as Note)
    if (type !== 'entry') return
    const entry = JSON.parse(data) as Entry
    if (entry.status === Status.announce) this.announce(host, entry)
    else this.result(host, entry, data)
  }

  end({ warnings, error, stats, phase }: Job): void {
    this.isComplete = true
    this.task = undefined
    for (const text of warnings)
      this.add({ event: 'warning', lines: painted(`[WARNING]: ${text}`, 'warning') })
    const hosts = [...this.recap.byHost].toSorted(([a], [b]) => (a < b ? -1 : 1))
    const failed = phase !== 'done'
    // That hosts have failed is in the recap.
    if (failed && !/^\d+ of \d+ hosts? failed$/.test(error))
      this.add({ event: 'error', failed, lines: painted(`ERROR! ${error}`, 'failed') })
    if (hosts.length === 0) return
    const tally = (count: (counts: StepCounts) => number) =>
      Object.fromEntries(
        hosts.flatMap(([host, counts]) => (count(counts) > 0 ? [[host, count(counts)]] : [])),
      )
    this.add({
      event: 'playbook_on_stats',
      failed,
      changed: hosts.some(([, { changed }]) => changed > 0),
      lines: [...banner('PLAY RECAP'), ...hosts.map(([host, counts]) => recapLine(host, counts))],
      data: () => ({
        ...Object.fromEntries(
          Object.entries(COUNTS).map(([name, own]) => [name, tally((counts) => counts[own])]),
        ),
        processed: tally(() => 1),
        artifact_data: stats,
      }),
    })
  }

  private add(own: Omit<Happening, 'source' | 'at' | 'play' | 'task'>): void {
    const source = this.isComplete ? Infinity : this.position
    this.happenings.push({
      source,
      at: this.now,
      play: this.play?.name ?? '',
      task: this.task?.name ?? '',
      ...own,
    })
  }

  /** Each host announces a play or a step, and Ansible prints it once. */
  private announce(host: string, entry: Entry): void {
    const { play, batches, handler } = resultOf(entry)
    if (batches && !play) return
    const [name, { place }] = [String(entry.name), entry]
    const title = `${play ? 'PLAY' : handler ? 'RUNNING HANDLER' : 'TASK'} [${name}]`
    const last = play ? this.play : this.task
    const isSame = last?.title === title && last.place === place && !last.hosts.has(host)
    const heading = isSame ? last : { name, title, place, hosts: new Set<string>() }
    heading.hosts.add(host)
    if (!play) {
      this.taskOf.set(host, heading)
      return this.comeTo(heading)
    }
    this.taskOf.delete(host)
    if (isSame) return
    this.play = heading
    this.task = undefined
    this.add({ event: 'playbook_on_play_start', lines: banner(title) })
  }

  /** Hosts that do not keep in step get their heading again. */
  private comeTo(heading: Heading | undefined): void {
    if (!heading || heading === this.task) return
    this.task = heading
    this.add({ event: 'playbook_on_task_start', lines: banner(heading.title) })
  }

  private result(host: string, entry: Entry, stored: string): void {
    const { status, name, ignored, rescued } = entry
    if (typeof name === 'string' && this.taskOf.get(host)?.name !== name)
      this.announce(host, { status: Status.announce, name, result: {} })
    this.comeTo(this.taskOf.get(host))
    this.recap.count(host, entry)
    this.add({
      event: `runner_on_${status === Status.changed ? 'ok' : statusWord(status)}`,
      host,
      failed: isFailure(status) && !ignored && !rescued,
      changed: status === Status.changed,
      lines: resultLines(host, entry, this.isVerbose),
      data: () => ({ host, res: resultOf(JSON.parse(stored) as Entry), ignore_errors: ignored }),
    })
  }

  private note(host: string, note: Note): void {
    if (note.kind === 'recap') this.recap.set(host, note.counts)
    if (note.kind === 'include')
      this.add({
        event: 'playbook_on_include',
        host,
        lines: painted(`included: ${note.file} for ${host}`, 'skipped'),
      })
    if (note.kind !== 'retry') return
    const text = `FAILED - RETRYING: [${host}]: ${this.taskOf.get(host)?.name ?? ''} (${note.left} retries left).`
    this.add({ event: 'runner_retry', host, lines: painted(text, 'dim') })
  }
}
