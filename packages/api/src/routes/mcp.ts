import { isIP } from 'node:net'
import { may } from '@exed/access'
import type { Config } from '@exed/config'
import { ExedError, Type } from '@exed/core'
import { declaredOptions } from '@exed/plugins/requests'
import type { FastifyRequest } from 'fastify'
import type { App, Context } from '../context.js'
import { addressOf } from '../http/address.js'
import { ErrorSchema } from '../http/errors.js'
import { inProcess } from '../http/in-process.js'
import { untilClosed } from '../http/streaming.js'
import { targetChecker, readiness } from '../mcp-projects.js'

/** The protocol's own refusals are in JSON-RPC's form. Those that come before it are in ours. */
const Refusal = Type.Union([
  ErrorSchema,
  Type.Object(
    { jsonrpc: Type.Literal('2.0'), error: Type.Object({ code: Type.Integer(), message: Type.String() }) },
    { additionalProperties: true },
  ),
])

const schema = {
  operationId: 'callMcp',
  summary: 'The Model Context Protocol, over streamable HTTP',
  tags: ['service'],
  response: {
    200: {
      description: 'A JSON-RPC answer',
      content: { 'application/json': { schema: {} }, 'text/event-stream': { schema: {} } },
    },
    202: { description: 'Noted' },
    400: { ...Refusal, description: 'Bad Request' },
    406: { description: 'Accept has to name both of those types' },
    415: { ...Refusal, description: 'Unsupported Media Type' },
  },
}

/** The protocol demands it, even of a server with tokens. */
function refuseForeignOrigin({ api }: Config, { headers: { origin, host } }: FastifyRequest): void {
  if (origin === undefined || (api.public_url && origin === new URL(api.public_url).origin)) return
  const page = URL.canParse(origin) ? new URL(origin) : undefined
  // A page can point a name of its own at this server, and then has the same one in both headers.
  const isOwn =
    page &&
    page.host === host &&
    (page.hostname === 'localhost' || isIP(page.hostname.replace(/^\[|\]$/g, '')))
  if (!isOwn)
    throw new ExedError('forbidden', 'a web page on another site sent it: its Origin is not [api] public_url')
}

export function mcpRoutes(app: App, context: Context): void {
  const { config, plugins, projects, version } = context
  const optionsOf = declaredOptions.bind(undefined, plugins)
  const isReady = readiness(context)
  const guarded = {
    config: { role: 'viewer' as const },
    onRequest: async (request: FastifyRequest) => refuseForeignOrigin(config, request),
  }

  app.post('/mcp', { schema, ...guarded }, async (request, reply) => {
    const { principal } = request
    const { serve } = await import('@exed/mcp')
    const own = projects.all.flatMap(({ name }) => (may(principal, { project: name }) ? name : []))
    const mayTarget = targetChecker(context, principal)
    const clientFor = inProcess(app, request)
    const giveBack = context.streamSlots.take()
    const { signal } = untilClosed(reply, context.closing)
    reply.hijack()
    await serve(
      { version, principal, projects: own, clientFor, isReady, mayTarget, optionsOf, signal },
      request.raw,
      reply.raw,
      request.body,
    ).finally(giveBack)
  })

  // The server keeps no session, and so has nothing to stream or to end.
  app.route({
    method: ['GET', 'DELETE'],
    url: '/mcp',
    schema: { hide: true },
    ...guarded,
    handler: (_request, reply) =>
      reply.code(405).header('allow', 'POST').send({ message: 'send a POST', code: 'bad_request' }),
  })

  for (const path of ['/.well-known/oauth-protected-resource', '/.well-known/oauth-protected-resource/mcp']) {
    app.get(path, { schema: { hide: true }, config: { public: true } }, async (request) => {
      const taken = config.providers.filter(({ audience }) => audience.length > 0)
      if (taken.length === 0) throw new ExedError('not_found', 'this server takes no JWTs')
      // Nobody can sign in at the issuer of a CI system.
      const ofPeople = taken.filter(({ issuer }) =>
        context.issuers.forSignIn.some((other) => other.issuer === issuer),
      )
      const usable = ofPeople.length > 0 ? ofPeople : taken
      const scopes = [...new Set(usable.flatMap((provider) => provider.scopes?.split(/\s+/) ?? []))]
      return {
        resource: `${addressOf(config, request)}/mcp`,
        resource_name: 'EXEd',
        authorization_servers: [...new Set(usable.map(({ writtenIssuer }) => writtenIssuer))],
        scopes_supported: scopes.length > 0 ? scopes : undefined,
        bearer_methods_supported: ['header'],
      }
    })
  }
}
