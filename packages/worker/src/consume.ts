import { type Logger, messageOf } from '@exed/core'
import { baseOptions, BULL_PREFIX, type Store } from '@exed/runtime'
import { type Processor, Worker } from 'bullmq'

/** Takes deliveries from a BullMQ queue. They may come twice, so `processor` has to claim each in our own records. */
export function consume(
  store: Store,
  queue: string,
  concurrency: number,
  log: Logger,
  processor: Processor,
): Worker {
  const worker = new Worker(queue, processor, {
    connection: baseOptions(store.connection.address),
    prefix: BULL_PREFIX,
    concurrency,
    skipVersionCheck: true,
    maxStalledCount: 1_000_000,
    lockDuration: 5000,
    stalledInterval: 2000,
    drainDelay: 2,
    runRetryDelay: 500,
  })
  let lastComplaint = ''
  return worker.on('error', (error) => {
    if (messageOf(error) !== lastComplaint) log.debug(`queue: ${(lastComplaint = messageOf(error))}`)
  })
}
