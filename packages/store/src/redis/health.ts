import type { Logger } from '@exed/core'
import type { Connection } from './connection.js'
import { ACL_RULES, Refusal } from './refusals.js'
import type { Replication } from './replication.js'

/** A forbidden command that the probe does not use counts for this long. */
const FORBIDDEN_MS = 5000
const REPEAT_IN_LOG_MS = 60_000

const NO_CHANNELS =
  "Redis does not let EXEd's user publish (NOPERM), so readers and cancels are served by polling, which is slower; " +
  `give it the rules "${ACL_RULES}"`

/** Whether Redis, which may well be answering, also takes what it is given. */
export class Health {
  /** Why it does not, as far as is known. */
  refusal?: Refusal
  canPublish = true
  private forbidden?: { refusal: Refusal; at: number }
  private readonly loggedAt = new Map<string, number>()

  constructor(
    private readonly connection: Connection,
    private readonly replication: Replication,
    private readonly log: Logger,
  ) {
    connection.onRefusal = (refusal) => this.note(refusal)
  }

  /** Tries a write. Throws the 503, or returns what works less well than it could. */
  async check(): Promise<string[]> {
    try {
      const published = (await this.connection.script('redis/probe', [])) === 1
      if (this.canPublish && !published) this.log.warn(NO_CHANNELS)
      this.canPublish = published
      await this.replication.check()
      if (this.forbidden && performance.now() - this.forbidden.at < FORBIDDEN_MS) throw this.forbidden.refusal
    } catch (error) {
      if (error instanceof Refusal) this.tell((this.refusal = error))
      throw error
    }
    if (this.refusal) {
      this.log.info(`Redis at ${this.connection.address.label} takes writes again`)
      this.loggedAt.clear()
    }
    this.refusal = undefined
    return this.canPublish ? [] : [NO_CHANNELS]
  }

  private note(refusal: Refusal): void {
    if (refusal.kind === 'NOPERM') this.forbidden = { refusal, at: performance.now() }
    this.tell(refusal)
  }

  private tell({ message, remedy, kind }: Refusal): void {
    if (performance.now() - (this.loggedAt.get(kind) ?? -Infinity) < REPEAT_IN_LOG_MS) return
    this.loggedAt.set(kind, performance.now())
    this.log.error(`${message}; ${remedy}`)
  }
}
