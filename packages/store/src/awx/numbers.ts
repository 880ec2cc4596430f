import { key } from '../keys.js'
import type { Parts } from '../parts.js'

/** AWX's callers and playbooks know a job by a number. Each gets one when it is first asked for. */
export class AwxNumbers {
  constructor(private readonly parts: Parts) {}

  /** `subject` is a jid, or JID/STEP. */
  async numberOf(subject: string): Promise<number> {
    const { connection, history } = this.parts
    return (
      (await connection.script<number | null>('awx/number', [subject])) ??
      (await history.database.awxNumberOf(subject)) ??
      connection.script<number>('awx/number', [subject, 'asked'])
    )
  }

  async keyOf(number: number): Promise<string | undefined> {
    const { connection, history } = this.parts
    const [[subject], isArchiving] = await connection.use((redis) =>
      Promise.all([redis.zrangebyscore(key.awxNumbers, number, number), redis.exists(key.archive)]),
    )
    return subject ?? (isArchiving ? history.database.awxSubjectOf(number) : undefined)
  }
}
