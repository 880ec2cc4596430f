import {
  ExedError,
  type HostSource,
  type Inventory,
  isContainer,
  matchHosts,
  messageOf,
  patternWarnings,
} from '@exed/core'
import { type SaltApi, SaltError } from './api.js'

const LIFE_MS = 30_000
const FAILURE_LIFE_MS = 2000
/** The matchers that look at a minion's grains, pillar or addresses. */
const BY_DATA = /(^|[\s(])[GPIJS]\W?@/

type Nodegroups = Record<string, unknown>

/** The accepted minions, and the master's nodegroups. */
export class SaltInventory implements Inventory {
  private readonly answers = new Map<string, { until: number; answer: Promise<unknown> }>()

  constructor(private readonly api: SaltApi) {}

  async match(pattern: string): Promise<readonly string[]> {
    return matchHosts(pattern, await this.source())
  }

  async warningsFor(pattern: string): Promise<string[]> {
    const source = await this.source()
    return patternWarnings(pattern, {
      hosts: new Set(source.hosts),
      groups: async () => new Set(source.groups),
      match: (part) => matchHosts(part, source),
    })
  }

  async groups(): Promise<Record<string, string[]>> {
    const source = await this.source()
    const groups = new Map([['all', [...source.hosts]]])
    for (const name of source.groups) groups.set(name, [...(await source.membersOf(name))])
    return Object.fromEntries(groups)
  }

  refresh(): void {
    this.answers.clear()
  }

  minions(): Promise<string[]> {
    return this.remembered('keys', async () => {
      type Reply = { data?: { return?: { minions?: string[] } } }
      const { data } = await this.api.ask<Reply>({ client: 'wheel', fun: 'key.list_all' })
      if (!data?.return?.minions)
        throw new SaltError(`key.list_all failed: ${JSON.stringify(data?.return)}`, 'refused')
      return data.return.minions
    })
  }

  private async source(): Promise<HostSource> {
    const [hosts, nodegroups] = await Promise.all([
      this.minions(),
      this.remembered('nodegroups', async () => {
        const found = await this.api.runner('config.get', { key: 'nodegroups' })
        return isContainer(found) ? found : {}
      }),
    ])
    const membersOf = async (name: string) => {
      const members = await this.remembered(`group ${name}`, () => this.resolve(name, nodegroups))
      return hosts.filter((host) => members.has(host))
    }
    return { hosts, groups: Object.keys(nodegroups), membersOf }
  }

  /** The master takes a minion of which it knows nothing to match any grain. */
  private async resolve(name: string, nodegroups: Nodegroups): Promise<Set<string>> {
    const grains = await this.api.runner<Record<string, object>>('cache.grains', {
      tgt: name,
      tgt_type: 'nodegroup',
    })
    const needsData = looksAtData(name, nodegroups)
    const members = Object.entries(isContainer(grains) ? grains : {})
    return new Set(
      members.filter(([, known]) => !needsData || Object.keys(known ?? {}).length > 0).map(([id]) => id),
    )
  }

  private remembered<T>(question: string, ask: () => Promise<T>): Promise<T> {
    const last = this.answers.get(question)
    if (last && last.until > performance.now()) return last.answer as Promise<T>
    const answer = ask().catch((error: unknown) => {
      entry.until = performance.now() + FAILURE_LIFE_MS
      throw new ExedError('inventory_unavailable', `the inventory cannot be read: ${messageOf(error)}`)
    })
    const entry = { until: performance.now() + LIFE_MS, answer }
    this.answers.set(question, entry)
    return answer
  }
}

function looksAtData(name: string, nodegroups: Nodegroups, seen = new Set<string>()): boolean {
  if (seen.has(name)) return false
  const expression = [nodegroups[name]].flat().join(' ')
  const inner = [...expression.matchAll(/N@([^\s)]+)/g)].map(([, group]) => group!)
  return BY_DATA.test(expression) || inner.some((group) => looksAtData(group, nodegroups, seen.add(name)))
}
