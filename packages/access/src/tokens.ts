import { timingSafeEqual } from 'node:crypto'
import { type Logger, messageOf } from '@exed/core'
import { hasExpired, hashToken, readTokens, type TokenRecord } from './token-file.js'

const FRESH_MS = 250

/** The tokens as the file has them now. While it cannot be read, there are none. */
export class Tokens {
  private known: { record: TokenRecord; hash: Buffer }[] = []
  private readAt = -Infinity
  private problem?: string

  constructor(
    private readonly file: string,
    private readonly log: Logger,
  ) {
    this.refresh()
  }

  find(token: string): TokenRecord | undefined {
    const hash = hashToken(token)
    const look = () => this.known.filter((known) => timingSafeEqual(known.hash, hash))[0]?.record
    let record = performance.now() - this.readAt > FRESH_MS ? undefined : look()
    // Also for one that is unknown, so that a token that was made a moment ago works at once.
    if (!record) {
      this.refresh()
      record = look()
    }
    return record && !hasExpired(record) ? record : undefined
  }

  all(): TokenRecord[] {
    this.refresh()
    return this.known.map(({ record }) => record)
  }

  private refresh(): void {
    this.readAt = performance.now()
    try {
      this.known = readTokens(this.file).map((record) => ({
        record,
        hash: Buffer.from(record.sha256, 'hex'),
      }))
      this.problem = undefined
    } catch (error) {
      this.known = []
      if (this.problem !== messageOf(error)) this.log.error(`nobody is let in: ${messageOf(error)}`)
      this.problem = messageOf(error)
    }
  }
}
