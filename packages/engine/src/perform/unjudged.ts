import { type Entry, isContainer, Status } from '@exed/core'

/** The words differ from module to module, and from release to release. Salt calls it test mode. */
const blamesCheckMode = (text: unknown) => typeof text === 'string' && /(check|test).mode/i.test(text)

function wasPassedOver({ status, result, return_data: said, shown }: Entry): boolean {
  if (!isContainer(result) || shown) return false
  // A command with "creates" has the same message, but it has been judged.
  if (Array.isArray(result.results))
    return result.results.some(
      (item) => isContainer(item) && item.changed !== true && blamesCheckMode(item.msg),
    )
  if (status !== Status.skipped || 'skip_reason' in result) return false
  // Before 2.22, raw says nothing at all.
  return blamesCheckMode(result.msg ?? said) || Object.keys(result).join() === 'changed'
}

/** Counts the steps of a dry run that check mode could not try, on any host. */
export class Unjudged {
  /** By a step's name, which several steps may share: how often each host has passed over one. */
  private readonly counts = new Map<string, Map<string, number>>()

  take(host: string, entry: Entry): void {
    const { name } = entry
    if (typeof name !== 'string' || !wasPassedOver(entry)) return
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
