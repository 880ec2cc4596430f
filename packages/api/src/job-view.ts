import { type Entry, ExedError, hostsOf, type Job } from '@exed/core'
import type { JobRecord, StoredEvent } from '@exed/store'
import type { Context } from './context.js'
import type { Dialect } from './dialect.js'

const MOST_OUTPUT_BYTES = 2 ** 27

export function entryOf(dialect: Dialect, event: StoredEvent): Entry | undefined {
  return event.type === 'entry' ? dialect.entry(JSON.parse(event.data) as Entry) : undefined
}

export function fitsOneReply({ bytes }: JobRecord): boolean {
  return bytes <= MOST_OUTPUT_BYTES
}

/** The job with its entries up to the moment at which the record was read. */
export async function withOutputs(context: Context, dialect: Dialect, record: JobRecord): Promise<Job> {
  const { job, lastEvent } = record
  if (!fitsOneReply(record)) {
    throw new ExedError(
      'too_large',
      'the outputs are over the limit of 128 MiB for one reply; use follow=1 or /events',
    )
  }
  const outputs = new Map(hostsOf(job).map((host) => [host, [] as Entry[]]))
  for await (const events of context.store.feed.stored(job.jid, job.outputs_dropped ? 0 : lastEvent)) {
    for (const event of events) {
      const entry = entryOf(dialect, event)
      if (entry && !outputs.get(event.host)?.push(entry)) outputs.set(event.host, [entry])
    }
  }
  return { ...dialect.job(job), return_data: Object.fromEntries(outputs) }
}
