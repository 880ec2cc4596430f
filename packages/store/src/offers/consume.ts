import { type Logger, messageOf } from '@exed/core'
import { WaitingError, Worker } from 'bullmq'
import { key } from '../keys.js'
import { baseOptions, type Connection } from '../redis/connection.js'
import { SCHEDULER_SETTINGS } from '../schedules/times.js'

/** With "later", the delivery goes back to the front of its queue, for this consumer or another. */
export type Taker = (delivery: { id: string; name: string }) => Promise<'later' | void>

/**
 * Takes deliveries from a BullMQ queue. They may come twice, so `take` has to claim each in our own
 * records. Returns the function that stops it.
 */
export function consume(
  connection: Connection,
  queue: string,
  concurrency: number,
  log: Logger,
  take: Taker,
): () => Promise<void> {
  const worker = new Worker(
    queue,
    async (job, token) => {
      if ((await take({ id: job.id ?? '', name: job.name })) !== 'later') return
      await job.moveToWait(token)
      throw new WaitingError()
    },
    {
      // A primary that was demoted keeps its connections, and its name may lead to the new one.
      connection: {
        ...baseOptions(connection.address),
        reconnectOnError: ({ message }: Error) => message.includes('READONLY'),
      },
      settings: SCHEDULER_SETTINGS,
      prefix: key.bullPrefix,
      concurrency,
      skipVersionCheck: true,
      maxStalledCount: 1_000_000,
      lockDuration: 5000,
      stalledInterval: 2000,
      drainDelay: 2,
      runRetryDelay: 500,
    },
  )
  let lastComplaint = ''
  worker.on('error', (error) => {
    if (connection.noteError(error)) return
    if (messageOf(error) !== lastComplaint) log.debug(`queue: ${(lastComplaint = messageOf(error))}`)
  })
  return () => worker.close(true)
}
