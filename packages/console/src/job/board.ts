import type { JobEvent, NoteEvent } from '@exed/client'
import { isFailure, Status, statusWord } from '@exed/client/format'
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
  /** How often each step has come up on this host. */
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

export function stateOfCell({ entry }: Cell): string {
  if (!entry) return 'running'
  if (entry.rescued) return 'rescued'
  // Every command that succeeds counts as a change, which says nothing to a reader.
  return entry.ignored ? 'ignored' : entry.rtc === 0 ? 'ok' : statusWord(entry.status)
}

/** A job's events, arranged as hosts by steps. */
export class Board {
  readonly steps: string[] = []
  readonly events: LogEvent[] = []
  readonly causes = new Causes()
  /** Whether it has all the job's events. */
  isComplete = false
  private readonly columns = new Map<string, number>()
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
    if (event.type === 'end') return void Object.assign(this, { job: event.job, isComplete: true })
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
    } else if (!play) {
      row.open = this.begin(row, name)
      row.open.cell.startedAt = at
    }
  }

  readonly shortName = (host: string): string =>
    this.domain && host.endsWith(this.domain) ? host.slice(0, -this.domain.length) : host

  row(host: string): Row | undefined {
    return this.rows.get(host)
  }

  stateOf({ host, statusSoFar, cells }: Row): string {
    const verdict = this.job.hosts[host] as Status | undefined
    if (this.job.state !== 1 && verdict !== undefined) {
      return this.job.operate === 'execute' && verdict === Status.changed ? 'ok' : statusWord(verdict)
    }
    const last = cells.at(-1)
    if (statusSoFar) return statusWord(statusSoFar)
    // One entry is all that a host gets from a simple operation.
    return !last ? 'waiting' : last.entry && !('name' in last.entry) ? stateOfCell(last) : 'running'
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

  private begin(row: Row, name: string): { name: string; cell: Cell } {
    const count = (row.seen.get(name) ?? 0) + 1
    row.seen.set(name, count)
    const key = `${count} ${name}`
    if (!this.columns.has(key)) this.columns.set(key, this.steps.push(name) - 1)
    const cell = (row.cells[this.columns.get(key)!] = {
      output: '',
      since: row.lastAt ?? this.job.startat * 1000,
    })
    return { name, cell }
  }
}
