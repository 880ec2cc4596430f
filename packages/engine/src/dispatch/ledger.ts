import {
  type Entry,
  type ExecutorEvent,
  failureEntry,
  isFailure,
  type OperationName,
  operationNamed,
  Status,
  statusWord,
  weightier,
} from '@exed/core'
import type { DispatchEvent } from '@exed/core/work'

const STATUSES = new Set<unknown>(Object.values(Status))

/** Keeps a plugin's events honest: each host ends with exactly one verdict, and a failure has a reason. */
export class Ledger {
  private readonly known: Set<string>
  private readonly open: Set<string>
  private readonly statusSoFar = new Map<string, Status>()
  private readonly interrupted = new Set<string>()

  constructor(
    private readonly operation: OperationName,
    hosts: readonly string[],
  ) {
    this.known = new Set(hosts)
    this.open = new Set(hosts)
  }

  /** Also those that have joined. */
  get hosts(): string[] {
    return [...this.known]
  }

  /** What to pass on for an event. */
  record(event: ExecutorEvent): DispatchEvent[] {
    if (event.type === 'warning') return [{ type: 'warning', text: String(event.text) }]
    if (event.type === 'stats') return [event]
    if (event.type === 'joined') return this.admit(event.host)
    if (!this.open.has(event.host)) return []
    switch (event.type) {
      case 'output':
      case 'note':
        return [event]
      case 'entry':
        return this.recordEntry(event.host, event.entry)
      case 'verdict':
        // The one entry of a single-entry operation is its verdict.
        if (operationNamed(this.operation).single) return []
        return [this.settle(event.host, checked(event.status), event.unfinished)]
      default:
        throw new Error(`it sent an event of unknown type ${JSON.stringify((event as ExecutorEvent).type)}`)
    }
  }

  /** Ends those of the hosts that are still open: as failed if there is a `failure`, else by their entries. */
  close(hosts: readonly string[], failure?: Pick<Entry, 'stopped'> & { msg: string }): DispatchEvent[] {
    return hosts
      .filter((host) => this.open.has(host))
      .flatMap((host): DispatchEvent[] => {
        const statusSoFar = this.statusSoFar.get(host)
        if (statusSoFar !== undefined && (!failure || this.interrupted.has(host)))
          return [this.settle(host, statusSoFar)]
        const entry = { ...failureEntry(this.operation, 'no result was reported for this host'), ...failure }
        if ('return_data' in entry) entry.return_data = entry.msg
        const status = statusSoFar === Status.unreachable ? statusSoFar : Status.failed
        return [{ type: 'entry', host, entry }, this.settle(host, status)]
      })
  }

  private admit(host: string): DispatchEvent[] {
    // The answer to a single-entry operation has the caller's hosts and no others.
    if (this.known.has(host) || operationNamed(this.operation).single) return []
    this.known.add(host)
    this.open.add(host)
    return [{ type: 'joined', host }]
  }

  private recordEntry(host: string, given: Entry): DispatchEvent[] {
    const status = checked(given?.status)
    const { single } = operationNamed(this.operation)
    const entry: Entry = { status, ...single, ...(given as object) }
    if (isFailure(status)) entry.msg ||= statusWord(status)
    const event = { type: 'entry', host, entry } as const

    if (single) return status === Status.announce ? [] : [event, this.settle(host, status)]
    if (status === Status.announce) return [event]
    if (entry.stopped && isFailure(status)) this.interrupted.add(host)
    const before = this.statusSoFar.get(host)
    const after = weightier(before, entry.ignored || entry.rescued ? Status.ok : status)
    this.statusSoFar.set(host, after)
    return after === before ? [event] : [event, { type: 'status_so_far', host, status: after }]
  }

  private settle(host: string, status: Status, unfinished?: boolean): DispatchEvent {
    this.open.delete(host)
    return { type: 'verdict', host, status, ...(unfinished && { unfinished }) }
  }
}

function checked(status: Status): Status {
  if (!STATUSES.has(status))
    throw new Error(`it reported the status ${JSON.stringify(status)}, which is not 0 to 5`)
  return status
}
