import type { Logger } from '@exed/core'
import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import type { Replication } from '../redis/replication.js'
import { unlessDamaged } from '../redis/replies.js'

export interface TokenChanges {
  version: string | null
  /** Without those that cannot be read. */
  records: { sha256: string }[]
  /** The hashes of tokens in files that were revoked through an API. */
  revoked: string[]
}

/** The tokens that were made through the API, and what all APIs have to know of the others. */
export class SharedTokens {
  constructor(
    private readonly connection: Connection,
    private readonly replication: Replication,
    private readonly log: Logger,
  ) {}

  /** Undefined if nothing has changed since that version. */
  since(known: string | null): Promise<TokenChanges | undefined> {
    return this.connection.use(async (redis) => {
      const version = await redis.get(key.tokensVersion)
      if (version === known) return undefined
      const [stored, revoked] = await Promise.all([
        redis.hgetall(key.tokens),
        redis.smembers(key.revokedTokens),
      ])
      const records = Object.entries(stored).flatMap(([name, json]) => this.decode(name, json) ?? [])
      return { version, records, revoked }
    })
  }

  /** False if the name is taken. */
  async add(name: string, record: object): Promise<boolean> {
    return (await this.replication.ifPossible('identity/token', [name, JSON.stringify(record), ''])) === 1
  }

  /** `hash` is that of the token with this name in the file, if there is one. */
  async revoke(name: string, hash = ''): Promise<boolean> {
    return (await this.replication.ifPossible('identity/token', [name, '', hash])) === 1
  }

  async noteUse(hash: string): Promise<void> {
    await this.connection.use((redis) => redis.hset(key.tokenUses, hash, Math.floor(Date.now() / 1000)))
  }

  /** In Unix seconds, by hash. */
  lastUses(): Promise<Record<string, string>> {
    return this.connection.use((redis) => redis.hgetall(key.tokenUses))
  }

  private decode(name: string, json: string): { sha256: string } | undefined {
    const record = unlessDamaged(() => JSON.parse(json) as { name?: string; sha256: string } | null)
    if (record?.name === name && typeof record.sha256 === 'string') return record
    this.log.error({ token: name }, 'its record in Redis cannot be read, so it lets nobody in; revoke it')
    return undefined
  }
}
