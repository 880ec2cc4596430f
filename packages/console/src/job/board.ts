import type { JobEvent, NoteEvent } from '@exed/client'
import { isFailure, outcomeOn, Status, statusWord } from '@exed/client/format'
import type { Entry, Job } from '@exed/core'
import { Causes, type LogEvent } from '@exed/log'

export interface Cell {
  startedAt?: number
  /** For a step that is not announced, the earliest that it can have started. */
  since: number
  endedAt?: number
  entry?: Entry
  /** What a command has printed while it runs. */
  output: string
}

export interface Row {
  host: string
  /** By column. */
  cells: Cell[]
  /** The play that it is in, and how often each step has come up on it. */
  play?: string
  seen: Map<string, number>
  open?: { name: string; cell: Cell }
  batch?: number
  statusSoFar?: Status
  lastAt?: number
}

export interface Batch {
  number: number
  hosts: number
  state: 'waiting' | 'running' | 'done' | 'failed' | 'skipped'
}

const SIMPLE = new Set(['execute', 'service', 'ping', 'facter'])

export function stateOfCell({ entry }: Cell): string {
  if (!entry) return 'running'
  if (entry.rescued) return 'rescued'
  // Every command that succeeds counts as a change, which says nothing to a reader.
  return entry.ignored ? 'ignored' : entry.rtc === 0 ? 'ok' : statusWord(entry.status)
}

/** A job's events, arranged as hosts by steps. */
export class Board {
  /** The names of the columns. No host has been at one of them before an earlier one. */
  steps: string[] = []
  readonly events: LogEvent[] = []
  readonly causes = new Causes()
  /** Whether it has all the job's events. */
  isComplete = false
  private columns = new Map<string, number>()
  private readonly rows: Map<string, Row>
  private batchCount = 0
  /** That which all its targets are in. */
  private readonly domain: string

  constructor(public job: Job) {
    const domain = /\.[a-z].*/i.exec(job.targets[0] ?? '')?.[0] ?? ''
    this.domain = job.targets.every((host) => host.endsWith(domain)) ? domain : ''
    this.rows = new Map(job.targets.map((host) => [host, { host, cells: [], seen: new Map() }]))
  }

  take(event: JobEvent | NoteEvent): void {
    if (event.type === 'end') return this.end(event.job)
    this.events.push(event)
    if (event.type === 'note') return
    // A playbook may come to hosts that are not among its targets.
    const row: Row = this.rows.get(event.host) ?? { host: event.host, cells: [], seen: new Map() }
    this.rows.set(event.host, row)
    if (event.type === 'output') {
      row.open ??= this.begin(row, this.job.operate)
      row.open.cell.output += event.text
      return
    }
    const { entry, at } = event
    this.causes.take(row.host, entry)
    const name = (entry.name as string | undefined) ?? this.job.operate
    const { play, batch, batches } = (entry.result ?? {}) as {
      play?: boolean
      batch?: number
      batches?: number
    }
    if (entry.status !== Status.announce) {
      const { cell } = row.open?.name === name ? row.open : this.begin(row, name)
      Object.assign(cell, { entry, endedAt: at, output: '' })
      // Salt reports all of a host's states at the end, each with its own milliseconds.
      const { duration, __run_num__: place } = (entry.result ?? {}) as Record<string, unknown>
      if (place !== undefined && typeof duration === 'number')
        Object.assign(cell, { startedAt: cell.since, endedAt: cell.since + duration })
      row.lastAt = cell.endedAt
      if (row.open?.cell === cell) row.open = undefined
      if (isFailure(entry.status) && !entry.ignored && !entry.rescued) row.statusSoFar = entry.status
    } else if (batches) {
      row.batch = batch
      this.batchCount = batches
    } else if (play) row.play = name
    else {
      row.open = this.begin(row, name, entry.place as string | undefined)
      row.open.cell.startedAt = at
    }
  }

  readonly shortName = (host: string): string =>
    this.domain && host.endsWith(this.domain) ? host.slice(0, -this.domain.length) : host

  row(host: string): Row | undefined {
    return this.rows.get(host)
  }

  stateOf({ host, statusSoFar, cells }: Row): string {
    const outcome = this.job.state !== 1 && outcomeOn(this.job, host)
    if (outcome) return outcome
    const last = cells.at(-1)
    if (statusSoFar) return statusWord(statusSoFar)
    // One entry is all that a host gets from a simple operation, and nothing announces its start.
    if (!last) return this.job.phase === 'running' && SIMPLE.has(this.job.operate) ? 'running' : 'waiting'
    return last.entry && !('name' in last.entry) ? stateOfCell(last) : 'running'
  }

  /** Failures first, and otherwise in the job's order. */
  sortedRows(): Row[] {
    const failed = (row: Row) => ['failed', 'unreachable'].includes(this.stateOf(row))
    const rows = [...this.rows.values()]
    return [...rows.filter(failed), ...rows.filter((row) => !failed(row))]
  }

  batches(): Batch[] {
    const members = new Map<number | undefined, Row[]>()
    for (const row of this.rows.values())
      if (!members.get(row.batch)?.push(row)) members.set(row.batch, [row])
    const active = this.job.state === 1
    return Array.from({ length: this.batchCount }, (_, index) => {
      const rows = members.get(index + 1) ?? []
      const begun = rows.some(({ statusSoFar }) => statusSoFar)
        ? 'failed'
        : active && !members.has(index + 2)
          ? 'running'
          : 'done'
      return {
        number: index + 1,
        hosts: rows.length,
        state: rows.length > 0 ? begun : active ? 'waiting' : 'skipped',
      }
    })
  }

  private end(job: Job): void {
    Object.assign(this, { job, isComplete: true })
    // Its hosts' entries only repeat the job's error.
    if (job.not_run) this.reorder([])
  }

  private begin(row: Row, name: string, place = ''): { name: string; cell: Cell } {
    const step = JSON.stringify([row.play, name, place])
    const count = (row.seen.get(step) ?? 0) + 1
    row.seen.set(step, count)
    const key = `${count} ${step}`
    if (!this.columns.has(key)) this.columns.set(key, this.steps.push(name) - 1)
    const column = this.columns.get(key)!
    // With `serial`, a later host may have had steps on its way here that no earlier one had.
    if (row.cells.length > column) {
      const later = [...this.steps.keys()].slice(column)
      const [had, others] = [later.filter((at) => row.cells[at]), later.filter((at) => !row.cells[at])]
      this.reorder([...[...this.steps.keys()].slice(0, column), ...had, ...others])
    }
    const cell = { output: '', since: row.lastAt ?? this.job.startat * 1000 }
    row.cells[this.columns.get(key)!] = cell
    return { name, cell }
  }

  /** `order` has the present places of the columns. */
  private reorder(order: number[]): void {
    const keys = [...this.columns.keys()]
    this.columns = new Map(order.map((from, to) => [keys[from]!, to]))
    this.steps = order.map((from) => this.steps[from]!)
    for (const row of this.rows.values()) {
      const { cells } = row
      row.cells = []
      for (const [to, from] of order.entries()) if (cells[from]) row.cells[to] = cells[from]
    }
  }
}
