import type { Answer } from '@exed/awx-api'
import type { FastifyContextConfig, FastifyError, FastifyReply, FastifyRequest, HTTPMethods } from 'fastify'
import { auditRefusal } from '../access/audit-trail.js'
import { callOf } from '../awx/call.js'
import { callbackDesk } from '../awx/callbacks.js'
import type { App, Context } from '../context.js'
import { noSuchRoute, refusalFor } from '../http/errors.js'

const READING: HTTPMethods[] = ['HEAD', 'OPTIONS', 'GET']
/** They are the same on every server. The Jenkins plugin takes all but a 404 for a way to log in. */
const OPEN = ['/api', '/api/v2', '/api/v2/ping', '/api/o', '/api/login', '/api/v2/authtoken'] as const

const translation = () => import('@exed/awx-api')

async function send(reply: FastifyReply, { status, body, headers }: Answer): Promise<FastifyReply> {
  const type = typeof body === 'string' ? 'text/plain; charset=utf-8' : 'application/json'
  if (status === 429 || status === 503) reply.header('retry-after', status === 429 ? 60 : 1)
  reply.code(status).headers({ ...(await translation()).HEADERS, ...headers })
  return body === undefined ? reply.send() : reply.type(type).send(body)
}

/** The routes are always there, so that a reload can switch them on. Until then nothing more is loaded. */
export function awxRoutes(app: App, context: Context): void {
  const { config, projects } = context
  const callFor = (request: FastifyRequest) => callOf(app, context, request)
  const serve = async (request: FastifyRequest) => (await translation()).serve(callFor(request))

  // To parse thousands of files takes longer than a client waits for its first answer.
  function readAhead(): void {
    const onDisk = projects.inUse.filter((project) => project.config.runbooks)
    if (config.awx.enabled)
      void translation().then(({ readAllTemplates }) => readAllTemplates(context, onDisk))
  }
  app.addHook('onListen', async () => {
    readAhead()
    context.onReload.add(readAhead)
  })

  void app.register(async (scope) => {
    scope.removeAllContentTypeParsers()
    scope.addContentTypeParser('*', { parseAs: 'buffer' }, async (_request: unknown, bytes: Buffer) => bytes)
    scope.setErrorHandler(async (error: FastifyError, request, reply) => {
      if (!config.awx.enabled) throw error
      const refusal = refusalFor(context, error, request)
      auditRefusal(context, request, refusal)
      return send(reply, (await translation()).answerTo(refusal))
    })

    function route(
      method: HTTPMethods[],
      url: string,
      access: FastifyContextConfig,
      answer: (request: FastifyRequest) => Promise<Answer>,
    ): void {
      scope.route({
        method,
        url,
        schema: { hide: true },
        config: { ...access, takesBasic: true },
        async onRequest(request) {
          // Without a token or a key, a caller leaves no record until its handler has counted it.
          request.unaudited = access.public
          if (!config.awx.enabled) throw noSuchRoute(request)
        },
        handler: async (request, reply) => send(reply, await answer(request)),
      })
    }

    for (const path of OPEN)
      route(READING, path, { public: true }, async () => (await translation()).OPEN_ANSWERS[path]!)
    route(
      ['POST'],
      '/api/v2/job_templates/:id/callback',
      { public: true, action: 'callback' },
      callbackDesk(context, callFor),
    )
    for (const templates of ['job_templates', 'workflow_job_templates'])
      route(['POST'], `/api/v2/${templates}/:id/launch`, { role: 'operator', action: 'runbook' }, serve)
    for (const jobs of ['jobs', 'workflow_jobs'])
      route(['POST'], `/api/v2/${jobs}/:id/relaunch`, { role: 'operator', action: 'retry' }, serve)
    // Whatever else changes something calls a route of the API, which asks for its own role.
    route(['POST', 'PUT', 'PATCH', 'DELETE', ...READING], '/api/v2/*', { role: 'viewer' }, serve)
  })
}
