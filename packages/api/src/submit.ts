import { createHash } from 'node:crypto'
import { JobSchema, JobState, Type } from '@exed/core'
import type { Admission, JobSpec } from '@exed/runtime'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Context } from './context.js'
import { ErrorSchema } from './http/errors.js'
import { only } from './http/input.js'
import { untilClosed } from './http/streaming.js'
import { fitsOneReply, withOutputs } from './job-view.js'

/** The parts of a route's schema that all routes which make a job share. */
export const SUBMIT_SCHEMA = {
  querystring: only({
    wait: Type.Optional(
      Type.Number({
        minimum: 0,
        maximum: 3600,
        description: 'Answer with the job if it ends within these seconds',
      }),
    ),
  }),
  headers: Type.Object({
    'idempotency-key': Type.Optional(
      Type.String({
        minLength: 1,
        maxLength: 255,
        description: 'The same key and request give the same job',
      }),
    ),
  }),
  response: {
    200: Type.Object(JobSchema.properties, { description: 'The finished job and its outputs' }),
    201: Type.Object({ jid: Type.String() }, { description: 'The job is accepted' }),
    default: ErrorSchema,
  },
}

/** Stores a job and answers for it. `subject` tells apart requests whose bodies are alike. */
export async function submit(
  context: Context,
  reply: FastifyReply,
  subject: string,
  build: () => Promise<JobSpec>,
) {
  const { jobs } = context.store
  const { request } = reply
  const { wait } = request.query as { wait?: number }
  // Taken first, so that a 429 never leaves a job behind.
  const giveBack = wait ? context.streamSlots.take() : undefined
  try {
    context.store.connection.assertUsable()
    const idempotency = idempotencyOf(request, subject)
    // A repeat has to get its job even if the inventory has changed since.
    const earlier = idempotency && (await jobs.madeBy(idempotency.key))
    const spec = earlier?.spec ?? (await build())
    const { jid, replayed } = await jobs.create(spec, {
      maxQueued: context.config.limits.max_queued,
      idempotency,
    })
    reply.header('location', `/jobs/${jid}`)
    if (replayed) reply.header('idempotent-replayed', 'true')

    // The job exists, so whatever goes wrong from here on, the caller must learn its jid.
    const finished = wait ? await waitFor(context, reply, jid, wait).catch(() => undefined) : undefined
    return finished ? reply.code(200).send(finished) : reply.code(201).send({ jid })
  } finally {
    giveBack?.()
  }
}

async function waitFor(context: Context, reply: FastifyReply, jid: string, seconds: number) {
  const waiting = untilClosed(reply, context.closing)
  const timer = setTimeout(() => waiting.abort(), seconds * 1000)
  // No event lies beyond this id, so the first step ends only when the job does.
  await context.store.feed
    .follow(jid, Number.MAX_SAFE_INTEGER, waiting.signal)
    .next()
    .finally(() => clearTimeout(timer))
  const record = await context.store.jobs.get(jid)
  return record.job.state !== JobState.running && fitsOneReply(record)
    ? withOutputs(context, record)
    : undefined
}

function idempotencyOf({ headers, actor, body }: FastifyRequest, subject: string): Admission['idempotency'] {
  const key = headers['idempotency-key']
  return key === undefined ? undefined : { key: digest([actor, key]), fingerprint: digest([subject, body]) }
}

function digest(value: unknown): string {
  const sorted = (_key: string, inner: unknown) =>
    typeof inner === 'object' && inner !== null && !Array.isArray(inner)
      ? Object.fromEntries(Object.entries(inner).toSorted(([a], [b]) => (a < b ? -1 : 1)))
      : inner
  return createHash('sha256').update(JSON.stringify(value, sorted)).digest('hex')
}
