import { createHash } from 'node:crypto'
import { assertInScope, needsApproval } from '@exed/access'
import { admissionFor, type JobWork, onHosts, type Selection } from '@exed/admission'
import { JobSchema, JobState, stringifyExact, Type } from '@exed/core'
import type { Prepared } from '@exed/runbooks'
import { type Keyring, sealWork } from '@exed/secrets'
import type { Admission, JobSpec } from '@exed/store'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { type Asker, audit, noteWork } from './access/audit-trail.js'
import { authorisedProject, authoriseWork } from './access/authorise.js'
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

export interface Submission {
  /** Tells apart requests whose bodies are alike. */
  subject: string
  work: JobWork
  /** Resolves and authorises the hosts. */
  hosts(): Promise<Prepared>
  /** In place of an Idempotency-Key, for an inbound hook. */
  delivery?: string
}

/** What an Idempotency-Key is read from, and compared by. */
type Keyed = Partial<Pick<FastifyRequest, 'headers' | 'body'>>

/** Stores a job and answers for it. */
export async function submit(context: Context, reply: FastifyReply, submission: Submission) {
  const { request } = reply
  const { wait } = request.query as { wait?: number }
  // Taken first, so that a 429 never leaves a job behind.
  const giveBack = wait ? context.streamSlots.take() : undefined
  try {
    const { jid, replayed } = await admit(context, request, submission)
    reply.header('location', `/jobs/${jid}`)
    if (replayed) reply.header('idempotent-replayed', 'true')

    // The job exists, so whatever goes wrong from here on, the caller must learn its jid.
    const finished = wait ? await waitFor(context, reply, jid, wait).catch(() => undefined) : undefined
    return finished ? reply.code(200).send(finished) : reply.code(201).send({ jid })
  } finally {
    giveBack?.()
  }
}

/** Authorises a job, stores it, and records that. */
export async function admit(context: Context, request: Asker & Keyed, submission: Submission) {
  const { jobs } = context.store
  const { principal, ip } = request
  const { subject, delivery } = submission
  authoriseWork(context, request, submission.work)
  let work = sealWork(context, submission.work)
  const approvalMs = needsApproval(principal, work) ? context.config.auth.approval_timeout * 1000 : undefined
  context.store.connection.assertUsable()
  const keyring = work.sealed || work.operate === 'runbook' ? context.keyring : undefined
  const idempotency = delivery ? undefined : idempotencyOf(request, subject, keyring)
  // A repeat has to get its job even if the inventory has changed since.
  const earlier = idempotency && (await jobs.madeBy(idempotency.key))
  const isRepeat = delivery ? await jobs.hasDelivery(delivery) : earlier !== undefined
  const prepared: Prepared = isRepeat
    ? await selectionOf(context, request, earlier?.spec)
    : await submission.hosts()
  if (prepared.work) {
    noteWork(context, request, prepared.work)
    work = sealWork(context, prepared.work)
  }
  const { hosts, commit, progress } = prepared
  const spec = {
    ...onHosts(work, prepared),
    actor: principal.name,
    identities: principal.identities,
    ip,
    reqId: request.id,
  }
  const admission = {
    ...admissionFor(context, spec),
    approvalMs,
    idempotency,
    delivery,
    isRepeat,
    progress,
  }
  const { jid, replayed } = await jobs.create(spec, admission)
  audit(context, request, replayed ? 'replayed' : approvalMs ? 'awaiting_approval' : 'accepted', {
    jid,
    hosts,
    commit,
  })
  return { jid, replayed }
}

/** The token may have been narrowed since it made the job. */
async function selectionOf(context: Context, request: Asker, earlier?: JobSpec): Promise<Selection> {
  if (!earlier) return { hosts: [], warnings: [] }
  const { project, hosts, commit } = earlier
  const { principal } = request
  const own = authorisedProject(context, request, { project })
  if (principal.hosts !== undefined)
    await own.use(({ executors }) => assertInScope(executors.inventory, principal, hosts), commit)
  return { hosts, commit, warnings: [] }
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

/** `keyring` is for a body with secrets, which could be guessed from a plain hash. */
function idempotencyOf(
  { headers, principal, body }: Asker & Keyed,
  subject: string,
  keyring?: Keyring,
): Admission['idempotency'] {
  const key = headers?.['idempotency-key']
  if (key === undefined) return undefined
  const request = canonical([subject, body])
  return {
    key: sha256(canonical([principal.identity ?? principal.name, key])),
    fingerprint: keyring?.digest(request) ?? sha256(request),
  }
}

const sha256 = (text: string) => createHash('sha256').update(text).digest('hex')

function canonical(value: unknown): string {
  return stringifyExact(value, (_key, inner: unknown) =>
    typeof inner === 'object' && inner !== null && !Array.isArray(inner)
      ? Object.fromEntries(Object.entries(inner).toSorted(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  )
}
