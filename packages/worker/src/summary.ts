import { isFailure, plural } from '@exed/core'
import { LEFT_OUT } from '@exed/core/service'
import type { DispatchEvent } from '@exed/core/work'
import { Unjudged } from '@exed/engine'
import { type JobSpec, MOST_UNJUDGED_NAMES, MOST_WARNINGS, type EndReport } from '@exed/store'
import { keptStats } from './stats.js'

/** Gathers, from a job's events, what is stored with its end. */
export class Summary {
  failures = 0
  readonly hosts: string[]
  private readonly warnings = new Set<string>()
  private readonly unfinished: string[] = []
  private stats: EndReport = {}
  private readonly unjudged?: Unjudged

  constructor(
    private readonly spec: JobSpec,
    private readonly slices: number,
  ) {
    if (spec.options.check) this.unjudged = new Unjudged()
    this.hosts = [...spec.hosts]
  }

  take(event: DispatchEvent): void {
    if (event.type === 'joined') this.hosts.push(event.host)
    else if (event.type === 'entry') this.unjudged?.take(event.host, event.entry)
    else if (event.type === 'warning') this.warnings.add(event.text)
    else if (event.type === 'stats') {
      const { report, warning } = keptStats(event, this.slices)
      this.stats = report
      if (warning) this.warnings.add(warning)
    } else if (event.type === 'verdict') {
      if (isFailure(event.status)) this.failures++
      else if (event.unfinished) this.unfinished.push(event.host)
    }
  }

  /** Of hosts that its targets select now, but that are not the job's. A confined caller may not learn their names. */
  noteMissed(hosts: string[]): void {
    const own = new Set(this.hosts)
    const count = hosts.filter((host) => !own.has(host)).length
    if (count > 0 && ![...this.warnings].some((text) => text.startsWith(LEFT_OUT)))
      this.warnings.add(`${LEFT_OUT}: ${plural(count, 'host')} that its targets select now`)
  }

  report(): EndReport {
    const warnings = [...this.warnings]
    const more = warnings.splice(MOST_WARNINGS).length
    if (more > 0) warnings.push(`and ${more} more`)
    return {
      ...(warnings.length > 0 && { warnings }),
      ...(this.unfinished.length > 0 && { unfinished: this.unfinished }),
      ...this.stats,
      handed: this.spec.partOf && (this.stats.handed ?? []),
      ...this.unjudged?.tally(MOST_UNJUDGED_NAMES),
    }
  }
}
