import { describeStart } from '@exed/admission'
import {
  choice,
  ExedError,
  JobActionsSchema,
  JobSchema,
  JobState,
  StartFields,
  textLike,
  Type,
} from '@exed/core'
import type { FastifyRequest } from 'fastify'
import { audit } from '../access/audit-trail.js'
import { controllableJob, readableJob } from '../access/authorise.js'
import { prepareToApply, workToApply } from '../apply.js'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'
import { actionsOn } from '../job-actions.js'
import { followJob, JSON_LINES, sendJobEvents } from '../job-streams.js'
import { withOutputs } from '../job-view.js'
import { prepareAgain, workToRetry } from '../retry.js'
import { JobId, submit, SUBMIT_SCHEMA, unlessEmpty } from '../submit.js'

export const ONE_JOB = { tags: ['jobs'], params: Type.Object({ jid: Type.String() }), querystring: only({}) }
const EventId = Type.Optional(textLike(/^\d{0,15}$/, 'the id of an event'))

const SentEvent = Type.Object(
  {
    id: Type.String(),
    event: choice(['entry', 'output', 'note', 'end']),
    data: Type.String({ description: 'JSON' }),
  },
  { title: 'ServerSentEvent' },
)

export function jobRoutes(app: App, context: Context): void {
  const { jobs } = context.store
  const jobOf = (request: FastifyRequest) => readableJob(context, request)
  const asViewer = { role: 'viewer' as const }
  const asOperator = (action: string) => ({ role: 'operator' as const, action })

  const detail = {
    ...ONE_JOB,
    operationId: 'getJob',
    summary: 'Read or follow a job',
    querystring: only({
      outputs: Type.Optional(Type.Boolean({ description: 'Fill return_data with the entries so far' })),
      follow: Type.Optional(
        Type.Boolean({
          description: `Stream the job, then its entries, one a line. Send "Accept: ${JSON_LINES}", or it is labelled as JSON`,
        }),
      ),
    }),
    response: {
      200: {
        description: 'The job, or with follow a stream',
        content: { 'application/json': { schema: JobSchema }, [JSON_LINES]: { schema: Type.String() } },
      },
    },
  }
  app.get('/jobs/:jid', { schema: detail, config: asViewer }, async (request, reply) => {
    const { outputs = false, follow } = request.query
    const record = await jobOf(request)
    if (!follow)
      return outputs ? withOutputs(context, request.dialect, record) : request.dialect.job(record.job)
    await followJob(context, reply, record, outputs)
    return reply
  })

  const events = {
    ...ONE_JOB,
    operationId: 'getJobEvents',
    summary: 'Follow a job as server-sent events: entry, output and end',
    querystring: only({
      notes: Type.Optional(Type.Boolean({ description: 'Also send what only the log shows, as note' })),
    }),
    response: {
      200: { description: 'The events', content: { 'text/event-stream': { schema: SentEvent } } },
      204: Type.Null({ description: 'It has ended, and the caller has all its events' }),
    },
    headers: Type.Object({ 'last-event-id': EventId }),
  }
  app.get('/jobs/:jid/events', { schema: events, config: asViewer }, async (request, reply) => {
    const record = await jobOf(request)
    const { job, lastEvent } = record
    const after = Number(request.headers['last-event-id'] ?? 0)
    // This is how an EventSource is told not to reconnect.
    if (job.state !== JobState.running && after === lastEvent + 1) return reply.code(204).send(null)
    if (after > lastEvent)
      throw new ExedError('bad_parameter', `Last-Event-ID ${after} is not an event of this job`)
    await sendJobEvents(
      context,
      reply,
      record,
      job.outputs_dropped ? lastEvent : after,
      request.query.notes ?? false,
    )
    return reply
  })

  const actions = {
    ...ONE_JOB,
    operationId: 'getJobActions',
    summary: 'Ask what the caller could do with a job now, and why not',
    response: { 200: JobActionsSchema },
  }
  app.get('/jobs/:jid/actions', { schema: actions, config: asViewer }, async (request) =>
    actionsOn(context, request.principal, await jobOf(request)),
  )

  const remove = {
    ...ONE_JOB,
    operationId: 'deleteJob',
    summary: 'Delete a job that has ended',
    response: { 204: Type.Null() },
  }
  app.delete('/jobs/:jid', { schema: remove, config: asOperator('delete') }, async (request, reply) => {
    await jobs.remove((await controllableJob(context, request)).job.jid)
    audit(context, request, 'deleted')
    return reply.code(204).send(null)
  })

  const cancel = { ...ONE_JOB, operationId: 'cancelJob', summary: 'Stop a job', response: { 202: JobId } }
  app.post('/jobs/:jid/cancel', { schema: cancel, config: asOperator('cancel') }, async (request, reply) => {
    const record = await controllableJob(context, request)
    await jobs.cancel(record, `cancelled by ${request.principal.name}`)
    audit(context, request, 'accepted')
    return reply.code(202).send({ jid: record.job.jid })
  })

  const retry = {
    ...ONE_JOB,
    ...SUBMIT_SCHEMA,
    operationId: 'retryJob',
    summary:
      'Run a job again, on the hosts that did not succeed or on all; a runbook from the step that failed',
    body: only({ hosts: Type.Optional(choice(['failed', 'all'])), ...StartFields }),
  }
  app.post('/jobs/:jid/retry', { schema: retry, config: asOperator('retry') }, async (request, reply) => {
    const record = await jobOf(request)
    const work = { ...workToRetry(context, record), ...describeStart(request.body) }
    return submit(context, reply, {
      subject: `retry ${record.job.jid}`,
      work,
      prepare: () => prepareAgain(context, request.principal, record, work, request.body.hosts ?? 'failed'),
    })
  })

  const apply = {
    ...ONE_JOB,
    ...SUBMIT_SCHEMA,
    operationId: 'applyJob',
    summary: 'Do what a dry run has planned, with the same request, hosts and commit',
    body: only({
      hosts: Type.Optional(
        choice(['all', 'planned'], { description: 'With planned, it may have failed on others' }),
      ),
      ...StartFields,
    }),
  }
  app.post('/jobs/:jid/apply', { schema: apply, config: asOperator('apply') }, async (request, reply) => {
    const record = await jobOf(request)
    const work = {
      ...workToApply(context, record, request.body.hosts === 'planned'),
      ...describeStart(request.body),
    }
    return submit(context, reply, {
      subject: `apply ${record.job.jid}`,
      compared: unlessEmpty(request.body),
      work,
      prepare: () => prepareToApply(context, request.principal, record, work),
    })
  })
}
