import type { Hook } from '@exed/config'
import { ExedError, Type } from '@exed/core'
import { readEvent } from '@exed/forges/events'
import { followConfig } from '@exed/runtime'
import { isOutage } from '@exed/store'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { audit, noteForAudit } from '../access/audit-trail.js'
import { Failures, MOST_FAILURES } from '../access/failures.js'
import type { App, Context } from '../context.js'
import { Deliveries } from '../hooks/deliveries.js'
import { type Errand, principalOf, startRun } from '../hooks/errand.js'
import { inputsOf, isNothingToRun, matches, readPayload } from '../hooks/payload.js'
import { Reception } from '../hooks/reception.js'
import { ErrorSchema } from '../http/errors.js'
import { only } from '../http/input.js'
import { JobId } from '../submit.js'
import { syncProject } from './projects.js'

const schema = {
  operationId: 'deliverHook',
  summary: 'Start the runbook of a [hook.NAME], or sync its project; a signature stands in for the token',
  tags: ['runbooks'],
  params: Type.Object({ name: Type.String() }),
  querystring: only({}),
  response: {
    200: Type.Object(
      { project: Type.String() },
      { description: 'It has no runbook, and the project is synced' },
    ),
    201: JobId,
    202: Type.Object(
      { reqId: Type.String({ description: 'What the log and the audit trail know it by' }) },
      { description: 'It is stored, and is carried out after this answer' },
    ),
    204: Type.Null({ description: 'The delivery does not match' }),
    401: { ...ErrorSchema, description: 'The signature is wrong' },
    429: { ...ErrorSchema, description: 'Too many deliveries are waiting' },
  },
}

export function hookRoutes(app: App, context: Context): void {
  const { config, store } = context
  const failures = new Failures()
  const reception = new Reception(config)
  const deliveries = new Deliveries(context)
  let stops: (() => Promise<void>)[] = []
  app.addHook('onListen', async () => {
    stops = [
      followConfig(
        context,
        ({ hooks }) => hooks.length > 0,
        (hasAny) => (hasAny ? deliveries.watch() : undefined),
      ),
      followConfig(
        context,
        ({ hooks }) => hooks.filter(({ forge }) => forge),
        (planning) => {
          const starting =
            planning.length > 0
              ? import('@exed/forges').then((forges) => forges.startReports(context, store))
              : undefined
          return () => starting?.then((stop) => stop())
        },
      ),
    ]
  })
  app.addHook('onClose', () => Promise.all(stops.map((stop) => stop())))

  /** Undefined for a delivery that is about something else, or about a branch that `refs` does not allow. */
  function pullRequestIn({ name, forge, project }: Hook, payload: unknown): Errand['pullRequest'] {
    const event = readEvent(forge!, payload)
    if (!event) return undefined
    if (context.projects.get(project).listsRef(event.branch)) return { ...event, forge: forge!.name }
    context.log.info(
      { hook: name, branch: event.branch },
      'a pull request is not planned, since refs does not allow its branch',
    )
    return undefined
  }

  async function authenticate(request: FastifyRequest, name: string) {
    try {
      const hook = config.hooks.find((known) => known.name === name.toLowerCase())
      if (!hook) throw new ExedError('not_found', 'there is no such hook')
      const { delivery, body } = await reception.read(hook, request.raw)
      request.principal = principalOf(hook.name, hook.project)
      request.unaudited = false
      return { hook, delivery, body }
    } catch (error) {
      // The first records stand for a flood, which must not push real ones out of the trail.
      request.unaudited = failures.add(request.ip) > MOST_FAILURES
      throw error
    }
  }

  function errandOf(request: FastifyRequest, hook: Hook, delivery: string, payload: unknown): Errand {
    const { id, ip, method, url } = request
    const inputs = inputsOf(hook, payload, config.limits)
    const warnings = hook.inputs
      .filter(([name]) => !Object.hasOwn(inputs, name))
      .map(([name, pointer]) => `the payload has nothing at ${pointer} for the input ${name}`)
    const { name, project, runbook } = hook
    return { hook: name, project, runbook, inputs, warnings, delivery, request: { id, ip, method, url } }
  }

  async function answer(reply: FastifyReply, errand: Errand, deadline: number) {
    const { request } = reply
    const withJob = (jid: string, isRepeat: boolean) => {
      if (isRepeat) reply.header('idempotent-replayed', 'true')
      return reply.code(201).header('location', `/jobs/${jid}`).send({ jid })
    }
    if (errand.runbook && !errand.pullRequest && (await store.jobs.hasDelivery(errand.delivery)))
      return withJob(await startRun(context, request, errand), true)

    const { isNew, answer: outcome } = await deliveries.submit(errand, deadline)
    if (!outcome) {
      audit(context, request, 'stored')
      return reply.code(202).send({ reqId: request.id })
    }
    // Whoever carried it out has written its record.
    request.unaudited = isNew
    if (outcome.refusal) throw new ExedError(outcome.refusal.code, outcome.refusal.message)
    if (!isNew) audit(context, request, 'replayed', { jid: outcome.jid })
    if (errand.pullRequest && !outcome.jid) return reply.code(204).send(null)
    return outcome.jid ? withJob(outcome.jid, !isNew) : reply.send({ project: errand.project })
  }

  void app.register(async (scope: App) => {
    // A signature is of the bytes as they came, and nothing reads them before it has been checked.
    scope.removeAllContentTypeParsers()
    scope.addContentTypeParser('*', async () => undefined)
    scope.addHook('onRequest', async (request) => void (request.unaudited = true))

    scope.post(
      '/hooks/:name',
      { schema, config: { public: true, action: 'hook' } },
      async (request, reply) => {
        const arrivedAt = performance.now()
        const { hook, delivery, body } = await authenticate(request, request.params.name)
        noteForAudit(request, { project: hook.project })
        const payload = readPayload(body)
        if (!matches(hook, payload) || (hook.runbook && !hook.forge && isNothingToRun(payload)))
          return reply.code(204).send(null)
        const pullRequest = hook.forge && pullRequestIn(hook, payload)
        if (hook.forge && !pullRequest) return reply.code(204).send(null)
        const errand = { ...errandOf(request, hook, delivery, payload), pullRequest }
        return answer(reply, errand, arrivedAt + hook.answerWithin * 1000).catch(async (error: unknown) => {
          if (hook.runbook || !isOutage(error)) throw error
          // A sync needs no Redis.
          await syncProject(context, context.projects.get(hook.project))
          audit(context, request, 'synced')
          return { project: hook.project }
        })
      },
    )
  })
}
