import { type Entry, isContainer, Status } from '@exed/core'
import { MOST_UNJUDGED_NAMES, type Remarks } from '@exed/store'

const NO_CHECK_MODE = /(support|would have run).*check.mode|check.mode.*not supported|no test mode/i

function wasPassedOver(result: unknown, said?: unknown): boolean {
  if (!isContainer(result)) return false
  if (Array.isArray(result.results) && result.results.length > 0)
    return result.results.some((item) => wasPassedOver(item))
  // A command with "creates" has the same message, but it has been judged.
  return (
    result.changed !== true &&
    [result.msg, said].some((text) => typeof text === 'string' && NO_CHECK_MODE.test(text))
  )
}

/** As Ansible's raw is. A condition or an empty loop gives its reason. */
function wasSkippedSilently({ status, result }: Entry): boolean {
  const fields = isContainer(result) ? Object.keys(result) : []
  return (
    status === Status.skipped &&
    fields.length > 0 &&
    fields.every((field) => ['changed', 'skipped', 'failed'].includes(field))
  )
}

/** Counts the steps of a dry run that check mode could not try, on any host. */
export class Unjudged {
  /** By a step's name, which several steps may share: how often each host has passed over one. */
  private readonly counts = new Map<string, Map<string, number>>()

  take(host: string, entry: Entry): void {
    const { name, status, result, return_data: said } = entry
    if (typeof name !== 'string' || status === Status.announce || entry.shown) return
    if (!wasSkippedSilently(entry) && !wasPassedOver(result, status === Status.skipped && said)) return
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
