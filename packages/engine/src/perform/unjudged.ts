import type { Entry } from '@exed/core'
import { isUnjudged } from '@exed/core/unjudged'

/** Counts the steps of a dry run that check mode could not try, on any host. */
export class Unjudged {
  /** By a step's name, which several steps may share: how often each host has passed over one. */
  private readonly counts = new Map<string, Map<string, number>>()

  take(host: string, entry: Entry): void {
    const { name } = entry
    if (typeof name !== 'string' || !isUnjudged(entry)) return
    const ofHosts = this.counts.get(name) ?? new Map<string, number>()
    this.counts.set(name, ofHosts.set(host, (ofHosts.get(host) ?? 0) + 1))
  }

  /** How many there are, and the names of the first `mostNames`. */
  tally(mostNames: number) {
    const most = (ofHosts: Map<string, number>) => [...ofHosts.values()].reduce((a, b) => Math.max(a, b))
    return {
      unjudged: [...this.counts.values()].reduce((sum, ofHosts) => sum + most(ofHosts), 0),
      unjudged_steps: [...this.counts.keys()].slice(0, mostNames),
    }
  }
}
