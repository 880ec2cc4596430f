import { type Logger, messageOf } from '@exed/core'
import { Queue } from 'bullmq'
import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import { SCHEDULER_SETTINGS } from '../schedules/times.js'

export const DEFAULT_POOL = 'default'

const MOST_QUEUES = 100

export type Offer = [jid: string, pool: string]

export function queueName(pool: string): string {
  return `jobs-${pool}`
}

/**
 * Tells workers, through BullMQ, that jobs are ready. An offer may be lost or come twice: the
 * sweep repeats it until the job is claimed, and only one claim wins.
 */
export class Delivery {
  private readonly queues = new Map<string, Queue>()

  constructor(
    private readonly connection: Connection,
    private readonly log: Logger,
  ) {}

  offer(offers: Offer[]): void {
    for (const [jid, pool] of offers) {
      this.use(queueName(pool), (queue) => queue.add('job', {}, { jobId: jid })).catch((error: unknown) =>
        this.log.warn({ jid }, `the job will be offered to the workers again: ${messageOf(error)}`),
      )
    }
  }

  use<T>(name: string, action: (queue: Queue) => Promise<T>): Promise<T> {
    return this.connection.use(async () => {
      const queue = this.queues.get(name) ?? this.open(name)
      try {
        return await action(queue)
      } catch (error) {
        // A queue that failed while it was starting stays broken.
        if (this.queues.get(name) === queue) this.forget(name)
        throw error
      }
    })
  }

  private forget(name: string): void {
    this.queues
      .get(name)
      ?.close()
      .catch(() => {})
    this.queues.delete(name)
  }

  private open(name: string): Queue {
    // Callers name the pools, so there is no end to them.
    const [oldest] = this.queues.keys()
    if (oldest && this.queues.size >= MOST_QUEUES) this.forget(oldest)
    const queue = new Queue(name, {
      connection: this.connection.redis,
      prefix: key.bullPrefix,
      settings: SCHEDULER_SETTINGS,
      skipVersionCheck: true,
      skipWaitingForReady: true,
      streams: { events: { maxLen: 100 } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    })
    // The shared connection reports outages.
    queue.on('error', () => {})
    this.queues.set(name, queue)
    return queue
  }
}
