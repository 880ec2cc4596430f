import { isFailure } from '@exed/core'
import type { DispatchEvent } from '@exed/core/work'
import { MOST_WARNINGS, type Remarks } from '@exed/store'
import { Unjudged } from './unjudged.js'

// They are part of the job's record, which every listing reads.
const LARGEST_STATS = 2 ** 18

/** Gathers, from a job's events, what is stored with its end. */
export class Summary {
  failures = 0
  readonly hosts: string[]
  private readonly warnings = new Set<string>()
  private readonly unfinished: string[] = []
  private stats: Pick<Remarks, 'stats' | 'host_stats'> = {}

  private readonly largestStats: number
  private readonly unjudged?: Unjudged

  constructor(targets: string[], slices = 1, isDryRun = false) {
    if (isDryRun) this.unjudged = new Unjudged()
    this.largestStats = Math.floor(LARGEST_STATS / 1024 / slices) * 1024
    this.hosts = [...targets]
  }

  take(event: DispatchEvent): void {
    if (event.type === 'joined') this.hosts.push(event.host)
    else if (event.type === 'entry') this.unjudged?.take(event.host, event.entry)
    else if (event.type === 'warning') this.warnings.add(event.text)
    else if (event.type === 'stats') {
      const stats = { stats: event.stats, host_stats: event.hostStats }
      if (JSON.stringify(stats).length <= this.largestStats) this.stats = stats
      else
        this.warnings.add(
          `the run's stats were not kept, because they are over ${this.largestStats / 1024} KiB`,
        )
    } else if (event.type === 'verdict') {
      if (isFailure(event.status)) this.failures++
      else if (event.unfinished) this.unfinished.push(event.host)
    }
  }

  remarks(): Remarks {
    const warnings = [...this.warnings]
    const more = warnings.splice(MOST_WARNINGS).length
    if (more > 0) warnings.push(`and ${more} more`)
    return {
      ...(warnings.length > 0 && { warnings }),
      ...(this.unfinished.length > 0 && { unfinished: this.unfinished }),
      ...this.stats,
      ...this.unjudged?.remarks(),
    }
  }
}
