import { type Entry, isContainer, Status } from '@exed/core'
import { MOST_UNJUDGED_NAMES, type Remarks } from '@exed/store'

/** Ansible gives a reason when a condition or an empty loop skips a step. Check mode gives a message, or nothing. */
function wasPassedOver(result: unknown): boolean {
  if (!isContainer(result)) return false
  if (Array.isArray(result.results) && result.results.length > 0) return result.results.some(wasPassedOver)
  if (['skip_reason', 'skipped_reason', 'censored'].some((field) => field in result)) return false
  const said = typeof result.msg === 'string' ? result.msg : ''
  return (
    result.changed !== true &&
    /(support|would have run|supported).*check.mode|check.mode.*not supported/i.test(said)
  )
}

/** Counts the steps of a dry run that check mode could not try, on any host. */
export class Unjudged {
  /** By a step's name, which several steps may share: how often each host has passed over one. */
  private readonly counts = new Map<string, Map<string, number>>()

  take(host: string, { name, status, result }: Entry): void {
    if (typeof name !== 'string' || status === Status.announce) return
    const isSilent =
      status === Status.skipped &&
      isContainer(result) &&
      Object.keys(result).every((field) => ['changed', 'skipped'].includes(field))
    if (!isSilent && !wasPassedOver(result)) return
    const ofHosts = this.counts.get(name) ?? new Map<string, number>()
    this.counts.set(name, ofHosts.set(host, (ofHosts.get(host) ?? 0) + 1))
  }

  remarks(): Remarks {
    const most = (ofHosts: Map<string, number>) => [...ofHosts.values()].reduce((a, b) => Math.max(a, b))
    return {
      unjudged: [...this.counts.values()].reduce((sum, ofHosts) => sum + most(ofHosts), 0),
      unjudged_steps: [...this.counts.keys()].slice(0, MOST_UNJUDGED_NAMES),
    }
  }
}
