import type { Job } from '@exed/core'
import type { Connection } from './connection.js'
import { decodeJob, type RawJob } from './record.js'

export const NEWS = ['failure', 'recovered', 'changed', 'approval'] as const
export type News = (typeof NEWS)[number]

/** The queues of the webhooks that hear of a job, by the kind of news. */
export interface Audience extends Partial<Record<News, string[]>> {
  done: string[]
  failure: string[]
  /** Shared by the jobs that count as the same thing, so that a success can follow a failure. */
  series?: string
}

/** News of one job, for one webhook. */
export interface Notice {
  queue: string
  /** The jid, and for an approval something after it. */
  id: string
  job: Job
  news: News[]
  attempt: number
  /** For a mail that some recipients have had: the others. */
  owed?: string[]
}

/** Older processes send whatever is in a webhook's own queue as a job's end, in the standard format. */
export const newerQueue = (webhook: string) => `${webhook}+3`

/** What webhooks have yet to be told. */
export class Outbox {
  constructor(private readonly connection: Connection) {}

  /** Those that are due. Other processes do not see them for a while. */
  async take(webhook: string): Promise<Notice[]> {
    type Row = [
      queue: string,
      id: string,
      attempt: number,
      snapshot: string,
      kinds: string | null,
      owed: string | null,
    ]
    const due = await this.connection.script<Row[]>('webhooks', [webhook, newerQueue(webhook)])
    return due.map(([queue, id, attempt, snapshot, kinds, owed]) => {
      const [fields, verdicts] = JSON.parse(snapshot) as RawJob
      const news = NEWS.filter((kind) => kinds?.includes(kind))
      const waiting = news.includes('approval') ? ['approval'] : []
      // Lua writes an empty list as an object.
      const { job } = decodeJob(id.split('_')[0]!, [fields, Array.from(verdicts), waiting])!
      return { queue, id, job, news, attempt, owed: owed ? (JSON.parse(owed) as string[]) : undefined }
    })
  }

  /** With no `retryMs`, it is not sent again. */
  async settle({ queue, id }: Notice, retryMs?: number, owed?: string[]): Promise<void> {
    await this.connection.script('delivered', [queue, id, retryMs ?? '', owed ? JSON.stringify(owed) : ''])
  }

  /** No process takes a notice for that webhook meanwhile. */
  async pause(webhook: string, ms: number): Promise<void> {
    await this.connection.use((redis) => redis.set(`exed:webhook-pause:${webhook}`, 1, 'PX', ms))
  }
}
