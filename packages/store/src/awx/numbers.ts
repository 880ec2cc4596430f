import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'

/** AWX's callers and playbooks know a job by a number. Each gets one when it is first asked for. */
export class AwxNumbers {
  constructor(private readonly connection: Connection) {}

  /** `subject` is a jid, or JID/STEP. */
  numberOf(subject: string): Promise<number> {
    return this.connection.script<number>('awx/number', [subject])
  }

  async keyOf(number: number): Promise<string | undefined> {
    const [subject] = await this.connection.use((redis) =>
      redis.zrangebyscore(key.awxNumbers, number, number),
    )
    return subject
  }
}
