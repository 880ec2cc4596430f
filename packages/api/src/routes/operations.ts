import {
  type Entry,
  EntrySchema,
  ExedError,
  getSchema,
  messageOf,
  OPERATION_NAMES,
  type OperationName,
  operationNamed,
  postSchema,
  Type,
} from '@exed/core'
import { abortAfter, DEFAULT_POOL, describeWork, perform, resolveHosts, type Work } from '@exed/runtime'
import type { FastifyReply } from 'fastify'
import type { App, Context } from '../context.js'
import { ErrorSchema } from '../http/errors.js'
import { untilClosed } from '../http/streaming.js'
import { submit, SUBMIT_SCHEMA } from '../submit.js'

export function operationRoutes(app: App, context: Context): void {
  for (const name of OPERATION_NAMES) {
    const { paths, single } = operationNamed(name)
    for (const path of paths) {
      postRoute(app, context, name, path)
      if (single) getRoute(app, context, name, path)
    }
  }
}

function postRoute(app: App, context: Context, name: OperationName, path: string): void {
  const summary = `${operationNamed(name).summary}, as a job`
  const schema = { ...SUBMIT_SCHEMA, summary, tags: ['operations'], body: postSchema(name) }
  app.post(path, { schema }, async ({ body, actor }, reply) => {
    const work = describeWork(context, name, body)
    return submit(context, reply, name, async () => ({
      ...work,
      hosts: await resolveHosts(context, body.targets),
      actor,
      pool: body.pool ?? DEFAULT_POOL,
      onConflict: body.on_conflict ?? 'reject',
    }))
  })
}

function getRoute(app: App, context: Context, name: OperationName, path: string): void {
  const { summary } = operationNamed(name)
  const response = { 200: Type.Record(Type.String(), EntrySchema, { description: 'An entry for each host' }) }
  const schema = {
    summary,
    tags: ['operations'],
    querystring: getSchema(name),
    response: { ...response, default: ErrorSchema },
  }
  app.get(
    path,
    { schema, config: { changes: operationNamed(name).changes({}) } },
    async ({ query }, reply) => {
      const targets = [...(query.target ?? []), ...(query.targets ?? [])]
      if (targets.length === 0) throw new ExedError('bad_parameter', 'target is required')
      const work = describeWork(context, name, query)
      const giveBack = context.syncSlots.take()
      try {
        return await runNow(context, reply, { ...work, hosts: await resolveHosts(context, targets) })
      } finally {
        giveBack()
      }
    },
  )
}

async function runNow(context: Context, reply: FastifyReply, work: Work): Promise<Record<string, Entry>> {
  const stop = untilClosed(reply, context.overdue)
  const callOffTimeout = abortAfter(stop, work.options.timeout ?? context.config.runner.sync_timeout)
  const entries = new Map<string, Entry>()
  try {
    for await (const event of perform(context, work, { signal: stop.signal, log: reply.log })) {
      if (event.type === 'entry') entries.set(event.host, context.dialect.entry(event.entry)!)
    }
  } catch (error) {
    // Every host has an entry by now that says so.
    reply.log.warn(`${work.operate} failed: ${messageOf(error)}`)
    if (entries.size < work.hosts.length) throw error
  } finally {
    callOffTimeout()
  }
  return Object.fromEntries(work.hosts.map((host) => [host, entries.get(host)!]))
}
