import { type CommandEntry, failed, isFailure, messageOf, Status, succeeded, whyFailed } from '@exed/core'
import type { Context } from './options.js'
import type { Release } from './record.js'

export type Outcome = 'released' | 'rolled back' | 'unchanged' | 'untouched' | 'put back' | 'not put back'

const STATUS: Record<Outcome, Status> = {
  released: Status.changed,
  'rolled back': Status.changed,
  unchanged: Status.ok,
  untouched: Status.skipped,
  'put back': Status.skipped,
  'not put back': Status.failed,
}

/** Keeps what went wrong on each host, and ends the job with a word on every one. */
export class Tally {
  private readonly faults = new Map<string, { status: Status; why: string }>()
  private readonly outcomes = new Map<string, { outcome: Outcome; release?: Release }>()

  constructor(private readonly context: Context) {}

  /** Whether the job can no longer succeed. */
  get broken(): boolean {
    return this.faults.size > 0 || this.context.signal.aborted
  }

  /** Returns the hosts on which the step succeeded. */
  note(step: string, results: Map<string, CommandEntry>): string[] {
    for (const [host, entry] of failed(results))
      this.fault(host, `${step}: ${whyFailed(entry)}`, entry.status)
    return succeeded(results)
  }

  fault(host: string, why: string, status: Status = Status.failed): void {
    const earlier = this.faults.get(host)
    this.faults.set(host, { status, why: earlier ? `${earlier.why}; then ${why}` : why })
  }

  set(hosts: Iterable<string>, outcome: Outcome, release?: Release): void {
    for (const host of hosts) this.outcomes.set(host, { outcome, release })
  }

  /** Reports every host. `aftermath` says, after a failure, how the fleet was left. */
  conclude(aftermath?: string): void {
    const { hosts, report, signal } = this.context
    for (const host of hosts) {
      const { outcome = 'untouched', release } = this.outcomes.get(host) ?? {}
      const fault = this.faults.get(host)
      const status = fault?.status ?? STATUS[outcome]
      const msg = isFailure(status) && fault ? `${outcome}; ${fault.why}` : outcome
      report.step(host, 'outcome', status, {
        msg,
        result: { outcome, release: release?.id, commit: release?.commit },
      })
      report.verdict(host, status)
    }
    if (aftermath === undefined) return
    const [host, fault] = [...this.faults][0] ?? []
    throw new Error(
      `${signal.aborted ? messageOf(signal.reason) : `${host} failed at ${fault?.why}`}; ${aftermath}`,
    )
  }
}
