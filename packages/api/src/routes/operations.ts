import {
  authoriseWork,
  describeJob,
  describeStart,
  describeWork,
  overrideFacts,
  passFreezes,
} from '@exed/admission'
import {
  capitalised,
  type Entry,
  EntrySchema,
  ExedError,
  getSchema,
  isFailure,
  messageOf,
  OPERATION_NAMES,
  type OperationName,
  operationNamed,
  Type,
} from '@exed/core'
import type { Work } from '@exed/core/work'
import { abortAfter, conclusion, factsKeeper, perform } from '@exed/engine'
import { bodySchema, declaredOptions } from '@exed/plugins/requests'
import { prepareRun } from '@exed/runbooks'
import type { FastifyReply } from 'fastify'
import { audit, noteWork } from '../access/audit-trail.js'
import { authorisedHosts, authorisedProject } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { untilClosed } from '../http/streaming.js'
import { sendWarnings } from '../http/warnings.js'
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
  const operationId = `submit${capitalised(name)}${path === operationNamed(name).paths[0] ? '' : 'Alias'}`
  const schema = {
    ...SUBMIT_SCHEMA,
    operationId,
    summary,
    tags: ['operations'],
    body: bodySchema(context.plugins, name),
  }
  app.post(path, { schema, config: { role: 'operator', action: name } }, async (request, reply) => {
    const { body } = request
    authorisedProject(context, request, body)
    const work = describeJob(context, name, body)
    return submit(context, reply, {
      subject: name,
      work,
      prepare: () =>
        name === 'runbook'
          ? prepareRun(context, work, request.principal)
          : authorisedHosts(context, request, work, body.targets),
    })
  })
}

function getRoute(app: App, context: Context, name: OperationName, path: string): void {
  const { summary } = operationNamed(name)
  const response = { 200: Type.Record(Type.String(), EntrySchema, { description: 'An entry for each host' }) }
  const schema = {
    operationId: `run${capitalised(name)}`,
    summary,
    tags: ['operations'],
    querystring: getSchema(name, declaredOptions(context.plugins, name)),
    response,
  }
  const config = { role: 'operator' as const, action: name, changes: operationNamed(name).changes({}) }
  app.get(path, { schema, config }, async (request, reply) => {
    const { query, principal } = request
    const targets = [...(query.target ?? []), ...(query.targets ?? [])]
    if (targets.length === 0) throw new ExedError('bad_parameter', 'target is required')
    authorisedProject(context, request, query)
    const work = { ...describeWork(context, name, query), ...describeStart(query) }
    noteWork(context, request, work)
    authoriseWork(context, principal, work, { unapproved: 'at_once' })
    const giveBack = context.syncSlots.take()
    try {
      const { hosts, commit, warnings } = await authorisedHosts(context, request, work, targets)
      sendWarnings(reply, warnings)
      const whole = { ...work, hosts, commit }
      const freezes = config.changes ? await context.store.freezes.known() : []
      const overridden = await passFreezes(context, freezes, whole)
      if (overridden.length > 0) audit(context, request, 'accepted', overrideFacts(work, overridden))
      return await runNow(context, reply, whole)
    } finally {
      giveBack()
    }
  })
}

async function runNow(context: Context, reply: FastifyReply, work: Work): Promise<Record<string, Entry>> {
  const stop = untilClosed(reply, context.overdue)
  const callOffTimeout = abortAfter(stop, work.options.timeout ?? context.config.runner.sync_timeout)
  const entries = new Map<string, Entry>()
  const { fleet } = context.projects.get(work.project).config
  const facts = factsKeeper(work, (host, found) =>
    context.store.hosts.keepFacts(fleet, host, found, context.config.runner.retention),
  )
  const alters = operationNamed(work.operate).changes(work.params) && !work.options.check
  const endTouching = alters ? context.store.plans.beginTouching(fleet, work.hosts) : undefined
  let failures = 0
  try {
    for await (const event of perform(context, work, { signal: stop.signal, log: reply.log })) {
      if (event.type === 'verdict' && isFailure(event.status)) failures++
      if (event.type !== 'entry') continue
      entries.set(event.host, reply.request.dialect.entry(event.entry)!)
      facts.take(event.host, event.entry)
    }
  } catch (error) {
    // Every host has an entry by now that says so.
    reply.log.warn(`${work.operate} failed: ${messageOf(error)}`)
    if (entries.size < work.hosts.length) throw error
  } finally {
    callOffTimeout()
    endTouching?.()
  }
  const { phase, error } = conclusion(work, failures, '', stop.signal)
  await facts.flush()
  context.metrics.operations.inc({ operate: work.operate, outcome: phase })
  audit(context, reply.request, phase, { commit: work.commit, message: error || undefined })
  return Object.fromEntries(work.hosts.map((host) => [host, entries.get(host)!]))
}
