import { promisify } from 'node:util'
import { brotliCompress, brotliDecompressSync, constants } from 'node:zlib'
import { DEFAULT_PROJECT } from '@exed/core'
import type { HostFacts } from '@exed/core/work'
import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import { unlessDamaged } from '../redis/replies.js'

type Facts = Record<string, unknown>

const LARGEST_FACTS = 2 ** 16

const compress = promisify(brotliCompress)

/** What is known of single hosts, apart from their jobs. */
export class Hosts {
  constructor(private readonly connection: Connection) {}

  async facts(fleet: string, host: string): Promise<{ facts: Facts; at: number } | undefined> {
    const packed = await this.connection.use((redis) => redis.getBuffer(key.facts(fleet, host)))
    if (!packed) return undefined
    return unlessDamaged(
      () => JSON.parse(brotliDecompressSync(packed).toString()) as { facts: Facts; at: number },
    )
  }

  /** The job that has its lock. */
  holder(fleet: string, host: string): Promise<string | null> {
    const lock = fleet === DEFAULT_PROJECT ? key.lock(host) : key.fleetLock(fleet, host)
    return this.connection.use((redis) => redis.lindex(lock, 0))
  }

  /** For `seconds`, or with 0 for good. */
  async keepFacts(
    fleet: string,
    host: string,
    { facts: given, isPart }: HostFacts,
    seconds: number,
  ): Promise<void> {
    const earlier = isPart ? await this.facts(fleet, host) : undefined
    const record = { facts: bounded({ ...earlier?.facts, ...given }), at: Math.floor(Date.now() / 1000) }
    const packed = await compress(JSON.stringify(record), { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } })
    const own = key.facts(fleet, host)
    await this.connection.use((redis) =>
      seconds > 0 ? redis.set(own, packed, 'EX', Math.ceil(seconds)) : redis.set(own, packed),
    )
  }
}

/** Leaves out the largest until the rest fit. */
function bounded(facts: Facts): Facts {
  let room = LARGEST_FACTS
  const sized = Object.entries(facts).map((pair) => ({ pair, size: Buffer.byteLength(JSON.stringify(pair)) }))
  const kept = new Set(sized.toSorted((a, b) => a.size - b.size).filter(({ size }) => (room -= size) >= 0))
  return Object.fromEntries(sized.filter((fact) => kept.has(fact)).map(({ pair }) => pair))
}
