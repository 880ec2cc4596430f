import { randomUUID } from 'node:crypto'
import { type ErrorCode, ExedError } from '@exed/core'
import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import { persist } from '../redis/persist.js'
import type { Replication } from '../redis/replication.js'

const BATCH = 50

/** A delivery of an inbound hook that has yet to be dealt with. */
export interface Arrival {
  id: string
  /** Whatever the API needs in order to carry it out. */
  parcel: string
  ageMs: number
  /** Its API never confirmed it, and may have answered 503. */
  isAbandoned: boolean
}

export type Answer = { jid?: string; refusal?: { code: ErrorCode; message: string } }

/** The deliveries of inbound hooks, each hook's in the order in which they came. */
export class Inbox {
  constructor(
    private readonly connection: Connection,
    private readonly replication: Replication,
  ) {}

  /** Returns false if the same one is waiting already. Its sender is taken to wait `senderWaitsMs` for the answer. */
  async put(hook: string, id: string, parcel: string, senderWaitsMs: number, most: number): Promise<boolean> {
    const { connection, replication } = this
    const attempt = randomUUID()
    const args = [hook, id, parcel, Math.round(senderWaitsMs), most, attempt]
    replication.assertPossible()
    const outcome = await replication.strictly<string>('inbox/put', args).catch((error: unknown) => {
      void persist(() => connection.script('inbox/withdraw', [hook, id, attempt]), false)
      throw error
    })
    if (outcome === 'full')
      throw new ExedError('too_busy', `${most} deliveries are waiting, which is the limit max_queued`)
    void persist(() => replication.ifPossible('inbox/confirm', [hook, id]), false)
    return outcome === 'stored'
  }

  /** The hooks that have any. */
  waiting(): Promise<string[]> {
    return this.connection.use((redis) => redis.smembers(key.inboxes))
  }

  /** The first few, which no other owner gets for `holdMs`. With none left, the hook is let go. */
  async take(hook: string, owner: string, holdMs: number): Promise<Arrival[]> {
    type Row = [id: string, parcel: string, ageMs: number, abandoned: 0 | 1]
    const rows = await this.connection.script<Row[]>('inbox/take', [hook, owner, holdMs, BATCH])
    return rows.map(([id, parcel, ageMs, abandoned]) => ({ id, parcel, ageMs, isAbandoned: abandoned === 1 }))
  }

  /** Makes an owner's hold end after `ms`. */
  async hold(hook: string, owner: string, ms: number): Promise<void> {
    await this.connection.script('inbox/take', [hook, owner, Math.ceil(ms), 1])
  }

  /** `unmade` is from `unmadeJob`. False if another has settled it. */
  async settle(hook: string, id: string, answer: Answer, unmade?: string): Promise<boolean> {
    const args = [hook, id, JSON.stringify(answer), ...(unmade ? [unmade] : [])]
    return (await this.connection.script('inbox/settle', args)) === 1
  }

  async answerTo(hook: string, id: string): Promise<Answer | undefined> {
    const answer = await this.connection.use((redis) => redis.hget(key.arrival(hook, id), 'answer'))
    return answer ? (JSON.parse(answer) as Answer) : undefined
  }
}
