import { stringifyExact } from '@exed/core'
import { type JobRecord, noSuchJob, type StoredEvent } from '@exed/store'
import type { FastifyReply } from 'fastify'
import { liveSightOf } from './access/authorise.js'
import type { Context } from './context.js'
import { sendStream, untilClosed } from './http/streaming.js'
import { entryOf, withOutputs } from './job-view.js'

export const JSON_LINES = 'application/x-ndjson'

/** The classic stream: the job, then one entry a line. */
export async function followJob(context: Context, reply: FastifyReply, record: JobRecord, outputs: boolean) {
  const { dialect } = reply.request
  const first = outputs ? await withOutputs(context, dialect, record) : dialect.job(record.job)
  const feed = feedFor(context, reply, record)
  // A heartbeat is a space before the next document, since a blank line would not parse.
  let lineOpen = false
  const heartbeat = () => {
    lineOpen = true
    return ' '
  }
  const line = (event: StoredEvent) => {
    const entry = entryOf(dialect, event)
    return entry ? `${JSON.stringify({ [event.host]: { ...entry, state: entry.status } })}\n` : ''
  }

  // Classic clients ask for no type, and are told the one that they always were.
  const type = reply.request.headers.accept?.includes(JSON_LINES) ? JSON_LINES : 'application/json'
  await stream(context, reply, type, heartbeat, async function* (signal) {
    yield `${stringifyExact(first)}\n`
    for await (const events of feed(outputs || first.outputs_dropped ? record.lastEvent : 0, signal)) {
      const text = events.map(line).join('')
      if (text) lineOpen = false
      yield text
    }
    if (lineOpen) yield '{}\n'
  })
}

export async function sendJobEvents(
  context: Context,
  reply: FastifyReply,
  record: JobRecord,
  after: number,
  notes: boolean,
) {
  const { jid } = record.job
  const { dialect } = reply.request
  const feed = feedFor(context, reply, record)
  const frame = (id: number, type: string, data: unknown) =>
    `id: ${id}\nevent: ${type}\ndata: ${stringifyExact(data)}\n\n`
  const render = (event: StoredEvent) => {
    const { id, type, host, at } = event
    if (type === 'output') return frame(id, type, { host, at, ...(JSON.parse(event.data) as object) })
    if (type === 'note')
      return notes ? frame(id, type, { host, at, note: JSON.parse(event.data) as object }) : ''
    const entry = entryOf(dialect, event)
    return entry ? frame(id, type, { host, at, entry }) : ''
  }

  await stream(
    context,
    reply,
    'text/event-stream',
    () => ':\n\n',
    async function* (signal) {
      for await (const events of feed(after, signal)) yield events.map(render).join('')
      signal.throwIfAborted()
      const { job, lastEvent } = await context.store.jobs.get(jid)
      yield frame(lastEvent + 1, 'end', dialect.job(job))
    },
  )
}

/** A playbook can come to a host that the reader may not see. The job then no longer exists for it. */
export function feedFor(context: Context, { request }: FastifyReply, { job: { jid, project } }: JobRecord) {
  const maySee = liveSightOf(context, request)
  return async function* (after: number, signal: AbortSignal) {
    for await (const events of context.store.feed.follow(jid, after, signal)) {
      if (
        !(await maySee(
          events.map(({ host }) => host),
          project,
        ))
      )
        throw noSuchJob(jid)
      yield events
    }
  }
}

export async function stream(
  { streamSlots, closing, config }: Context,
  reply: FastifyReply,
  type: string,
  heartbeat: () => string,
  pieces: (signal: AbortSignal) => AsyncIterable<string>,
): Promise<void> {
  const giveBack = streamSlots.take()
  const { signal } = untilClosed(reply, closing)
  const streaming = { type, signal, heartbeat: { seconds: config.api.heartbeat, text: heartbeat } }
  await sendStream(reply, pieces(signal), streaming).finally(giveBack)
}
