import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { brotliCompress, brotliDecompressSync, constants } from 'node:zlib'
import { DEFAULT_PROJECT, type Entry, isContainer, isFailure } from '@exed/core'
import type { Work } from '@exed/core/work'
import type { Connection } from './connection.js'

type Facts = Record<string, unknown>

const LARGEST_FACTS = 2 ** 16
const MOST_WAIT_MS = 500
/** A login's environment and a device's configuration often hold keys, and a viewer may read facts. */
const NEVER_KEPT = ['ansible_env', 'env', 'ansible_net_config', 'net_config']

const compress = promisify(brotliCompress)
const factsKey = (fleet: string, host: string) => `exed:facts:${fleet}:${host}`

/** What is known of single hosts, apart from their jobs. */
export class Hosts {
  constructor(private readonly connection: Connection) {}

  async facts(fleet: string, host: string): Promise<{ facts: Facts; at: number } | undefined> {
    const packed = await this.connection.use((redis) => redis.getBuffer(factsKey(fleet, host)))
    return packed
      ? (JSON.parse(brotliDecompressSync(packed).toString()) as { facts: Facts; at: number })
      : undefined
  }

  /** The job that has its lock. */
  holder(fleet: string, host: string): Promise<string | null> {
    const line = fleet === DEFAULT_PROJECT ? `exed:lock:${host}` : `exed:fleet:${fleet}:lock:${host}`
    return this.connection.use((redis) => redis.lindex(line, 0))
  }

  /**
   * Keeps the facts among a run's entries, which are masked already, for `seconds` or with 0 for good.
   * They are a by-product, so no run fails for them, or waits long.
   */
  keeperFor({ operate, params }: Work, fleet: string, seconds: number) {
    const writes: Promise<unknown>[] = []
    return {
      take: (host: string, entry: Entry): void => {
        const gathered = entry.gathered && isContainer(entry.result) ? entry.result.ansible_facts : undefined
        const facts = operate === 'facter' ? entry.facts : gathered
        if (!isContainer(facts) || isFailure(entry.status) || Object.keys(facts).length === 0) return
        const isPart = entry.gathered === 'some' || [params.filter ?? []].flat().length > 0
        writes.push(this.keep(fleet, host, facts, isPart, seconds).catch(() => {}))
      },
      flush: async (): Promise<void> => {
        if (writes.length > 0)
          await Promise.race([Promise.all(writes), sleep(MOST_WAIT_MS, undefined, { ref: false })])
      },
    }
  }

  private async keep(
    fleet: string,
    host: string,
    given: Facts,
    isPart: boolean,
    seconds: number,
  ): Promise<void> {
    const earlier = isPart ? await this.facts(fleet, host) : undefined
    const record = { facts: bounded({ ...earlier?.facts, ...given }), at: Math.floor(Date.now() / 1000) }
    const packed = await compress(JSON.stringify(record), { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } })
    const key = factsKey(fleet, host)
    await this.connection.use((redis) =>
      seconds > 0 ? redis.set(key, packed, 'EX', Math.ceil(seconds)) : redis.set(key, packed),
    )
  }
}

/** Leaves out the largest until the rest fit. */
function bounded(facts: Facts): Facts {
  let room = LARGEST_FACTS
  const sized = Object.entries(facts)
    .filter(([name]) => !NEVER_KEPT.includes(name))
    .map((pair) => ({ pair, size: Buffer.byteLength(JSON.stringify(pair)) }))
  const kept = new Set(sized.toSorted((a, b) => a.size - b.size).filter(({ size }) => (room -= size) >= 0))
  return Object.fromEntries(sized.filter((fact) => kept.has(fact)).map(({ pair }) => pair))
}
