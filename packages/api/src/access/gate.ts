import type { ServerResponse } from 'node:http'
import { ExedError, type Principal } from '@exed/core'
import { ANONYMOUS, hasRole, Tokens } from '@exed/runtime'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { App, Context } from '../context.js'
import { Failures, MOST_FAILURES } from './failures.js'
import { foreignOrigin, refuseToListenBeyondLoopback } from './local-guard.js'

const RECHECK_MS = 400
const MOST_RECORDS = 100
const NOBODY: Principal = { name: 'anonymous', role: 'viewer', allow: [] }

type Identify = (request: FastifyRequest, reply: FastifyReply) => Principal

/** Closes every route that is not marked public. One that names no role is for admins. */
export async function guardRoutes(app: App, context: Context): Promise<void> {
  const { tokens_file } = context.config.auth
  const identify = tokens_file ? byToken(app, new Tokens(tokens_file, context.log)) : await byOrigin(context)

  app.decorateRequest('principal', null as never)
  app.addHook('onRequest', async (request, reply) => {
    const { public: isPublic, role = request.is404 ? 'viewer' : 'admin' } = request.routeOptions.config
    request.principal = NOBODY
    if (isPublic) return
    const principal = (request.principal = identify(request, reply))
    if (!hasRole(principal, role)) {
      throw new ExedError(
        'forbidden',
        `this needs the role ${role}, and the token ${principal.name} has ${principal.role}`,
      )
    }
  })
}

async function byOrigin({ config }: Context): Promise<Identify> {
  if (config.auth.open) return () => ANONYMOUS
  await refuseToListenBeyondLoopback(config)
  return ({ headers, routeOptions }) => {
    const why = foreignOrigin(headers, routeOptions.config.changes ?? false)
    if (why)
      throw new ExedError(
        'forbidden',
        `without tokens only this machine's own programs are served, and ${why}`,
      )
    return ANONYMOUS
  }
}

function byToken(app: App, tokens: Tokens): Identify {
  const failures = new Failures()
  const underWay = new Map<ServerResponse, { token: string; principal: Principal }>()

  // A stream, or a GET that is still running, ends when its token is revoked, expires or is changed.
  const timer = setInterval(() => {
    for (const [response, { token, principal }] of underWay) {
      if (JSON.stringify(tokens.find(token)) !== JSON.stringify(principal)) response.destroy()
    }
  }, RECHECK_MS).unref()
  app.addHook('onClose', async () => clearInterval(timer))

  return (request, reply) => {
    const token = /^Bearer +(\S+) *$/i.exec(request.headers.authorization ?? '')?.[1]
    const principal = token && tokens.find(token)
    if (principal) {
      underWay.set(
        reply.raw.once('close', () => underWay.delete(reply.raw)),
        { token, principal },
      )
      return principal
    }
    // A call with no token is no guess, and so is counted apart and never limited.
    const count = failures.add(`${request.ip} ${token ? 'wrong' : 'none'}`)
    // The first records stand for a flood, which must not push real ones out of the trail.
    request.unaudited = count > (token ? MOST_FAILURES + 1 : MOST_RECORDS)
    if (token && count > MOST_FAILURES) {
      reply.header('retry-after', 60)
      throw new ExedError(
        'too_many_failures',
        `this address is over the limit of ${MOST_FAILURES} failed sign-ins a minute`,
      )
    }
    reply.header('www-authenticate', 'Bearer realm="exed"')
    throw new ExedError(
      'unauthorized',
      token ? 'the token is unknown, revoked or expired' : 'send "Authorization: Bearer TOKEN"',
    )
  }
}
