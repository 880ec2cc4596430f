import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import type { Replication } from '../redis/replication.js'

export interface TokenChanges {
  version: string | null
  /** As JSON. */
  records: string[]
  /** The hashes of tokens in files that were revoked through an API. */
  revoked: string[]
}

/** The tokens that were made through the API, and what all APIs have to know of the others. */
export class SharedTokens {
  constructor(
    private readonly connection: Connection,
    private readonly replication: Replication,
  ) {}

  /** Undefined if nothing has changed since that version. */
  since(known: string | null): Promise<TokenChanges | undefined> {
    return this.connection.use(async (redis) => {
      const version = await redis.get(key.tokensVersion)
      if (version === known) return undefined
      const [records, revoked] = await Promise.all([
        redis.hvals(key.tokens),
        redis.smembers(key.revokedTokens),
      ])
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
}
