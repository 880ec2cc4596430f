import type { Job } from '@exed/core'
import type { Connection } from './connection.js'
import { decodeJob, type RawJob } from './record.js'

/** The news of one job's end, for one webhook. */
export interface Notice {
  job: Job
  attempt: number
}

/** What webhooks have yet to be told. */
export class Outbox {
  constructor(private readonly connection: Connection) {}

  /** Those that are due. Other processes do not see them for a while. */
  async take(webhook: string): Promise<Notice[]> {
    const due = await this.connection.script<[string, number, string][]>('webhooks', [webhook])
    return due.map(([jid, attempt, snapshot]) => {
      const [fields, verdicts] = JSON.parse(snapshot) as RawJob
      return { job: decodeJob(jid, [fields, verdicts, []])!.job, attempt }
    })
  }

  /** With no `retryMs`, it is not sent again. */
  async settle(webhook: string, jid: string, retryMs?: number): Promise<void> {
    await this.connection.script('delivered', [webhook, jid, retryMs ?? ''])
  }
}
