import type { Job } from '@exed/core'
import { decodeJob, type RawJob } from '../jobs/record.js'
import { key } from '../keys.js'
import type { Parts } from '../parts.js'
import { unlessDamaged } from '../redis/replies.js'
import { noticeQueuesOf } from '../versions/index.js'
import { NOTICE_KINDS, type NoticeKind } from './audience.js'

/** What one webhook is to be told of one job. */
export interface Notice {
  queue: string
  /** The jid, and for an approval something after it. */
  id: string
  job: Job
  kinds: NoticeKind[]
  attempt: number
  /** For a mail that some recipients have had: the others. */
  owed?: string[]
}

type Row = [
  queue: string,
  id: string,
  attempt: number,
  job: string,
  kinds: string | null,
  owed: string | null,
]

function decodeNotice([queue, id, attempt, snapshot, words, owed]: Row): Notice {
  const [fields, verdicts] = JSON.parse(snapshot) as RawJob
  const kinds = NOTICE_KINDS.filter((kind) => words?.includes(kind))
  const asks = kinds.includes('approval')
  // Lua writes an empty list as an object.
  const raw: RawJob = [fields, Array.from(verdicts), asks ? 'unapproved' : 'ended', asks ? ['approval'] : []]
  const { job } = decodeJob(id.split('_')[0]!, raw)!
  return { queue, id, job, kinds, attempt, owed: owed ? (JSON.parse(owed) as string[]) : undefined }
}

/** What webhooks have yet to be told. */
export class Outbox {
  constructor(private readonly parts: Parts) {}

  /** Those that are due. Other processes do not see them for a while. */
  async take(webhook: string): Promise<Notice[]> {
    const notices: Notice[] = []
    for (const row of await this.parts.connection.script<Row[]>('notices/take', [
      ...noticeQueuesOf(webhook),
    ])) {
      const notice = unlessDamaged(() => decodeNotice(row))
      if (notice) notices.push(notice)
      else {
        this.parts.log.error({ webhook, id: row[1] }, 'a notice in Redis cannot be read, and is dropped')
        await this.settle({ queue: row[0], id: row[1] })
      }
    }
    return notices
  }

  /** With no `retryMs`, it is not sent again. */
  async settle(
    { queue, id }: Pick<Notice, 'queue' | 'id'>,
    retryMs?: number,
    owed?: string[],
  ): Promise<void> {
    await this.parts.connection.script('notices/settle', [
      queue,
      id,
      retryMs ?? '',
      owed ? JSON.stringify(owed) : '',
    ])
  }

  /** No process takes a notice for that webhook meanwhile. */
  async pause(webhook: string, ms: number): Promise<void> {
    await this.parts.connection.use((redis) => redis.set(key.webhookPause(webhook), 1, 'PX', ms))
  }
}
