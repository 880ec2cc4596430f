import { admit, type Candidate } from '@exed/admission'
import { JobSchema, JobState, Type } from '@exed/core'
import type { FastifyReply } from 'fastify'
import { type Asker, factsOf, noteWork } from './access/audit-trail.js'
import type { Context } from './context.js'
import { only } from './http/input.js'
import { untilClosed } from './http/streaming.js'
import { fitsOneReply, withOutputs } from './job-view.js'

export const JobId = Type.Object({ jid: Type.String() }, { title: 'JobId', description: 'It is accepted' })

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
    200: Type.Object(JobSchema.properties, { title: 'Job', description: 'The finished job and its outputs' }),
    201: JobId,
  },
}

interface Submission extends Pick<Candidate, 'work' | 'prepare'> {
  /** Tells apart requests whose bodies are alike. */
  subject: string
  /** In place of the request's own, to tell a repeat by. */
  compared?: { body: unknown }
}

/** No body is the same as an empty one, for a route at which earlier releases, which may have made the job, took none. */
export const unlessEmpty = (body: object) => ({ body: Object.keys(body).length > 0 ? body : undefined })

/** Stores a job and answers for it. */
export async function submit(
  context: Context,
  reply: FastifyReply,
  { subject, compared, ...submission }: Submission,
) {
  const { request } = reply
  const key = request.headers['idempotency-key'] as string | undefined
  const keyed =
    key === undefined ? undefined : { key, request: [subject, compared ? compared.body : request.body] }
  const { wait } = request.query as { wait?: number }
  // Taken first, so that a 429 never leaves a job behind.
  const giveBack = wait ? context.streamSlots.take() : undefined
  try {
    const { jid, replayed } = await admitRequest(context, request, { ...submission, once: { keyed } })
    reply.header('location', `/jobs/${jid}`)
    if (replayed) reply.header('idempotent-replayed', 'true')

    // The job exists, so whatever goes wrong from here on, the caller must learn its jid.
    const finished = wait ? await waitFor(context, reply, jid, wait).catch(() => undefined) : undefined
    return finished ? reply.code(200).send(finished) : reply.code(201).send({ jid })
  } finally {
    giveBack?.()
  }
}

/** Has a request admitted, so that the audit trail tells of it whatever the outcome. */
export function admitRequest(
  context: Context,
  request: Asker,
  submission: Pick<Candidate, 'work' | 'prepare' | 'once'>,
) {
  const { principal, ip, id } = request
  noteWork(context, request, submission.work)
  return admit(context, context.store, {
    ...submission,
    caller: principal,
    origin: { actor: principal.name, identities: principal.identities, ip, reqId: id },
    audited: () => factsOf(request),
    async prepare() {
      const prepared = await submission.prepare()
      if (prepared.work) noteWork(context, request, prepared.work)
      return prepared
    },
  })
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
    ? withOutputs(context, reply.request.dialect, record)
    : undefined
}
