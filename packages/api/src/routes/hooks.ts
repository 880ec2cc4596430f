import { ExedError, Type } from '@exed/core'
import { prepareRun } from '@exed/runbooks'
import { describeJob, type Hook } from '@exed/runtime'
import type { FastifyRequest } from 'fastify'
import { audit, noteForAudit } from '../access/audit-trail.js'
import { Failures, MOST_FAILURES } from '../access/failures.js'
import type { App, Context } from '../context.js'
import { inputsOf, isNothingToRun, matches, readPayload } from '../hooks/payload.js'
import { verify } from '../hooks/signatures.js'
import { ErrorSchema } from '../http/errors.js'
import { only } from '../http/input.js'
import { JobId, submit } from '../submit.js'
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
    204: Type.Null({ description: 'The delivery does not match' }),
    401: { ...ErrorSchema, description: 'The signature is wrong' },
    429: { ...ErrorSchema, description: 'Too many jobs are waiting' },
  },
}

export function hookRoutes(app: App, context: Context): void {
  const failures = new Failures()

  function authenticate(
    request: FastifyRequest,
    name: string,
    body: Buffer,
  ): { hook: Hook; delivery: string } {
    try {
      const hook = context.config.hooks.find((known) => known.name === name.toLowerCase())
      if (!hook) throw new ExedError('not_found', 'there is no such hook')
      const delivery = verify(hook, request.headers, body)
      request.principal = { name: `hook:${hook.name}`, role: 'operator', projects: [hook.project] }
      request.unaudited = false
      return { hook, delivery }
    } catch (error) {
      // The first records stand for a flood, which must not push real ones out of the trail.
      request.unaudited = failures.add(request.ip) > MOST_FAILURES
      throw error
    }
  }

  void app.register(async (scope: App) => {
    // A signature is of the bytes as they came, and nothing reads them before it has been checked.
    scope.removeAllContentTypeParsers()
    scope.addContentTypeParser('*', { parseAs: 'buffer' }, async (_request: unknown, bytes: Buffer) => bytes)
    scope.addHook('onRequest', async (request) => void (request.unaudited = true))

    scope.post(
      '/hooks/:name',
      { schema, config: { public: true, action: 'hook' } },
      async (request, reply) => {
        const body = (request.body as Buffer | undefined) ?? Buffer.alloc(0)
        const { hook, delivery } = authenticate(request, request.params.name, body)
        const { runbook } = hook
        const project = context.projects.get(hook.project)
        noteForAudit(request, { project: project.name })
        const payload = readPayload(body)
        if (!matches(hook, payload) || (runbook && isNothingToRun(payload))) return reply.code(204).send(null)
        if (!runbook) {
          await syncProject(context, project)
          audit(context, request, 'synced')
          return { project: project.name }
        }

        const inputs = inputsOf(hook, payload, context.config.limits.max_depth)
        const absent = hook.inputs.filter(([name]) => !Object.hasOwn(inputs, name))
        const warnings = absent.map(
          ([name, pointer]) => `the payload has nothing at ${pointer} for the input ${name}`,
        )
        // A sender cannot wait for a host to be free, and few of them try again.
        const fields = { runbook, inputs, project: project.name, on_conflict: 'queue' as const }
        const work = { ...describeJob(context, 'runbook', fields), warnings }
        return submit(context, reply, {
          subject: 'hook',
          work,
          delivery,
          async hosts() {
            // The push may be to this very project. If the fetch fails, the job has a warning.
            await project.follower?.sync()
            return prepareRun(context, work, request.principal).catch((error: Error) => {
              error.message = [error.message, ...warnings].join('; ')
              throw error
            })
          },
        })
      },
    )
  })
}
