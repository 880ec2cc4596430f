import { setTimeout as sleep } from 'node:timers/promises'
import { type Entry, isContainer, isFailure } from '@exed/core'
import type { HostFacts, Work } from '@exed/core/work'

const MOST_WAIT_MS = 500
/** A login's environment and a device's configuration often hold keys, and a viewer may read facts. */
const NEVER_KEPT = ['ansible_env', 'env', 'ansible_net_config', 'net_config']

/**
 * Gives `keep` the facts among a run's entries, which are masked already.
 * They are a by-product, so no run fails for them, or waits long.
 */
export function factsKeeper(
  { operate, params }: Work,
  keep: (host: string, facts: HostFacts) => Promise<void>,
) {
  const writes: Promise<unknown>[] = []
  return {
    take(host: string, entry: Entry): void {
      const gathered = entry.gathered && isContainer(entry.result) ? entry.result.ansible_facts : undefined
      const facts = operate === 'facter' ? entry.facts : gathered
      if (!isContainer(facts) || isFailure(entry.status) || Object.keys(facts).length === 0) return
      const isPart = entry.gathered === 'some' || [params.filter ?? []].flat().length > 0
      const kept = Object.fromEntries(Object.entries(facts).filter(([name]) => !NEVER_KEPT.includes(name)))
      writes.push(keep(host, { facts: kept, isPart }).catch(() => {}))
    },
    async flush(): Promise<void> {
      if (writes.length > 0)
        await Promise.race([Promise.all(writes), sleep(MOST_WAIT_MS, undefined, { ref: false })])
    },
  }
}
