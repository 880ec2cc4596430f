import type { ServerResponse } from 'node:http'
import { ANONYMOUS, authorise, type Caller } from '@exed/access'
import { ExedError, type Principal } from '@exed/core'
import { repeat } from '@exed/core/service'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { App, Context } from '../context.js'
import { addressOf } from '../http/address.js'
import { JWT } from '../identity/issuers.js'
import { Expired, NoGrant } from '../identity/refusals.js'
import { findSession, SESSION_PREFIX } from '../identity/sessions.js'
import { Failures, MOST_FAILURES } from './failures.js'
import { foreignOrigin, refuseToListenBeyondLoopback } from './local-guard.js'
import { tokenOf } from './token.js'

const RECHECK_MS = 400
const MOST_RECORDS = 100
const NOBODY: Principal = { name: 'anonymous', role: 'viewer', allow: [] }

type Identify = (request: FastifyRequest, reply: FastifyReply) => Caller | Promise<Caller>

/** Closes every route that is not marked public. One that names no role is for admins. */
export async function guardRoutes(app: App, context: Context): Promise<void> {
  const identify = await (context.config.isGuarded ? byBearer(app, context) : byOrigin(context))

  app.decorateRequest('principal', null as never)
  app.addHook('onRequest', async (request, reply) => {
    const {
      public: isPublic,
      role = request.is404 ? 'viewer' : 'admin',
      unconfined,
    } = request.routeOptions.config
    request.principal = NOBODY
    if (isPublic) return
    request.principal = await identify(request, reply)
    authorise(request.principal, { role, unconfined })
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

/** Only this header counts. A GET runs commands here, so a cookie must never do. */
async function byBearer(app: App, context: Context): Promise<Identify> {
  const { tokens, issuers, store, log } = context
  const failures = new Failures()
  const underWay = new Map<ServerResponse, { token: string; caller: string; endsAt?: number }>()

  async function callerOf(token: string): Promise<Caller> {
    if (JWT.test(token)) return issuers.bearerOf(token)
    const isSession = token.startsWith(SESSION_PREFIX)
    const caller = await (isSession ? findSession(store, issuers, token) : tokens.find(token))
    if (caller) return caller
    throw new ExedError(
      'unauthorized',
      isSession ? 'the session has ended; sign in again' : 'the token is unknown, revoked or expired',
    )
  }

  // A stream, or a GET that is still running, ends when its token is revoked, expires or is changed.
  const checking = new Set<string>()
  async function recheck(token: string): Promise<void> {
    checking.add(token)
    const now = await callerOf(token).then(JSON.stringify, (error: unknown) =>
      ExedError.is(error) && error.code.endsWith('_unavailable') ? undefined : '',
    )
    checking.delete(token)
    for (const [response, own] of now === undefined ? [] : underWay)
      if (own.token === token && own.caller !== now) response.destroy()
  }
  const stops = [
    await tokens.watch(),
    repeat(RECHECK_MS, log, async () => {
      for (const [response, { token, endsAt = Infinity }] of underWay) {
        // That much is known even while Redis or the issuer is away.
        if (endsAt * 1000 < Date.now()) response.destroy()
        else if (!checking.has(token)) void recheck(token)
      }
    }),
  ]
  app.addHook('onClose', async () => stops.forEach((stop) => stop()))

  function refuse(request: FastifyRequest, reply: FastifyReply, error: unknown, hasToken: boolean): never {
    if (!ExedError.is(error)) throw error
    // A call with no token is no guess, and so is counted apart and never limited.
    const isGuess = hasToken && error.code === 'unauthorized' && !(error instanceof Expired)
    const count = failures.add(`${request.ip} ${isGuess ? 'wrong' : 'none'}`)
    // The first records stand for a flood, which must not push real ones out of the trail.
    request.unaudited = count > (isGuess ? MOST_FAILURES + 1 : MOST_RECORDS)
    if (error instanceof NoGrant) request.principal = { ...NOBODY, name: error.caller }
    if (isGuess && count > MOST_FAILURES) {
      reply.header('retry-after', 60)
      throw new ExedError(
        'too_many_failures',
        `this address is over the limit of ${MOST_FAILURES} failed sign-ins a minute`,
      )
    }
    if (error.code === 'unauthorized') reply.header('www-authenticate', challengeFor(context, request))
    throw error
  }

  return async (request, reply) => {
    const token = tokenOf(request)
    if (!token)
      refuse(request, reply, new ExedError('unauthorized', 'send "Authorization: Bearer TOKEN"'), false)
    const caller = await callerOf(token).catch((error: unknown) => refuse(request, reply, error, true))
    // The client may have gone meanwhile.
    if (!reply.raw.destroyed)
      underWay.set(
        reply.raw.once('close', () => underWay.delete(reply.raw)),
        { token, caller: JSON.stringify(caller), endsAt: caller.endsAt },
      )
    return caller
  }
}

/** It tells an MCP client where to learn how to sign in. */
function challengeFor({ config }: Context, request: FastifyRequest): string {
  const isForAgents =
    request.routeOptions.url === '/mcp' && config.providers.some(({ audience }) => audience.length > 0)
  const metadata = `, resource_metadata="${addressOf(config, request)}/.well-known/oauth-protected-resource/mcp"`
  return `Bearer realm="exed"${isForAgents ? metadata : ''}`
}
