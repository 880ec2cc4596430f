// Signing in. The console keeps a ticket while its browser is away, and then holds the session as a bearer token.
import type { Authority, Claims, Provider } from '@exed/access'
import { choice, ExedError, label, type Login, LoginSchema, textLike, Type } from '@exed/core'
import type { Session } from '@exed/store'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { audit } from '../access/audit-trail.js'
import { Failures, MOST_FAILURES } from '../access/failures.js'
import type { App, Context } from '../context.js'
import { addressOf } from '../http/address.js'
import { ErrorSchema } from '../http/errors.js'
import { only } from '../http/input.js'
import type { Attempt } from '../identity/issuer.js'
import { grantedTo } from '../identity/issuers.js'
import { claimsByPassword } from '../identity/passwords.js'
import type { NoGrant } from '../identity/refusals.js'
import { digestOf, openSession, randomText } from '../identity/sessions.js'

const ATTEMPT_SECONDS = 600
const CODE_SECONDS = 300
/** Anyone may begin, and each beginning is kept in Redis. A whole office may have one address. */
const MOST_A_MINUTE = 300
const FIRST_STEPS = ['/login', '/login/password']

const text = Type.String({ maxLength: 8192 })
const described = <Body, Answer>(operationId: string, summary: string, body: Body, answer: Answer) => ({
  tags: ['access'],
  querystring: only({}),
  operationId,
  summary,
  body,
  response: { 200: answer, 401: ErrorSchema, 403: ErrorSchema, 429: ErrorSchema },
})

export function loginRoutes(app: App, context: Context): void {
  const { store, issuers, config } = context
  const calls = new Failures()

  async function onRequest(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const count = calls.add(request.ip)
    request.unaudited = count > MOST_FAILURES
    // The later steps store nothing for a stranger, so a flood need not stop those who are half-way.
    if (count <= MOST_A_MINUTE || !FIRST_STEPS.includes(request.routeOptions.url!)) return
    reply.header('retry-after', 60)
    throw new ExedError(
      'too_many_failures',
      `this address is over the limit of ${MOST_A_MINUTE} steps of signing in a minute`,
    )
  }
  const open = { config: { public: true, action: 'login' }, onRequest }

  function providerNamed(name?: string): Provider {
    const provider = issuers.forSignIn.find((other) => other.name === (name ?? other.name))
    if (!provider) throw new ExedError('bad_parameter', 'this server has no such provider to sign in with')
    return provider
  }

  async function admit(
    request: FastifyRequest,
    provider: Authority,
    claims: Claims,
    kind: Session['kind'],
  ): Promise<Login> {
    try {
      request.principal = grantedTo(provider, claims)
    } catch (error) {
      request.principal = { ...request.principal, name: (error as NoGrant).caller }
      throw error
    }
    const { name, identity } = request.principal
    const expires_at = Math.ceil(Date.now() / 1000 + config.auth.session_lifetime)
    const login = await openSession(store, {
      name,
      identity: identity!,
      provider: provider.name,
      claims,
      kind,
      ip: request.ip,
      expires_at,
    })
    audit(context, request, 'done')
    return login
  }

  const begin = described(
    'beginLogin',
    'Begin to sign in: send the browser to the URL, and keep the ticket',
    only({
      provider: Type.Optional(label()),
      without_groups: Type.Optional(
        Type.Boolean({ description: 'For a second try, if the provider has answered invalid_scope' }),
      ),
      other_account: Type.Optional(
        Type.Boolean({ description: 'Have the provider ask who it is, though someone is signed in there' }),
      ),
    }),
    Type.Object({ url: Type.String(), ticket: Type.String() }),
  )
  app.post('/login', { ...open, schema: begin }, async (request) => {
    const provider = providerNamed(request.body.provider)
    const { url, attempt } = await (
      await issuers.open(provider)
    ).begin(`${addressOf(config, request)}/login/callback`, {
      withoutGroups: request.body.without_groups,
      otherAccount: request.body.other_account,
    })
    const ticket = randomText()
    await store.sessions.leave(
      `browser:${digestOf(ticket)}`,
      { ...attempt, provider: provider.name },
      ATTEMPT_SECONDS,
    )
    return { url, ticket }
  })

  // It does nothing by itself: only the tab that has the ticket can go on.
  app.get('/login/callback', { schema: { hide: true }, config: { public: true } }, ({ url }, reply) => {
    const response = new URLSearchParams({ response: url.split('?').slice(1).join('?') })
    return reply.header('referrer-policy', 'no-referrer').redirect(`../ui/#/login?${response.toString()}`)
  })

  const finish = described(
    'finishLogin',
    "Trade the ticket and the query of the issuer's answer for a session",
    only({ ticket: text, response: text }),
    LoginSchema,
  )
  app.post('/login/finish', { ...open, schema: finish }, async (request) => {
    const attempt = await store.sessions.collect<Attempt & { provider: string }>(
      `browser:${digestOf(request.body.ticket)}`,
    )
    if (!attempt)
      throw new ExedError('unauthorized', 'this sign-in took too long, or is over already; begin anew')
    const provider = providerNamed(attempt.provider)
    const claims = await (await issuers.open(provider)).finish(attempt, request.body.response)
    return admit(request, provider, claims, 'console')
  })

  const withPassword = described(
    'logInWithPassword',
    'Trade a name and password of a directory for a session',
    only({
      provider: Type.Optional(label()),
      username: Type.String(),
      password: Type.String(),
      kind: Type.Optional(choice(['console', 'terminal'])),
    }),
    LoginSchema,
  )
  app.post('/login/password', { ...open, schema: withPassword }, async (request, reply) => {
    const { provider, kind = 'terminal' } = request.body
    const named = config.directories.filter(({ name }) => name === (provider?.toLowerCase() ?? name))
    const [directory] = named
    if (!directory) throw new ExedError('bad_parameter', 'this server has no such directory to sign in with')
    // Trying each would show one directory the passwords of another.
    if (named.length > 1)
      throw new ExedError(
        'bad_parameter',
        `expected a provider: one of ${named.map(({ name }) => name).join(', ')}`,
      )
    return admit(request, directory, await claimsByPassword(context, directory, request.body, reply), kind)
  })

  const challenge = textLike(/^[\da-f]{64}$/, "the SHA-256 of the terminal's secret")
  const offer = described(
    'offerLogin',
    'Make the code that signs a terminal in as the caller',
    only({ challenge }),
    Type.Object({ code: Type.String() }),
  )
  app.post(
    '/login/code',
    { schema: offer, config: { role: 'viewer', action: 'login' } },
    async ({ principal, body }) => {
      if (!principal.session)
        throw new ExedError('unsupported', 'only a person who has signed in can sign a terminal in')
      const code = randomText()
      await store.sessions.leave(
        `terminal:${digestOf(code)}`,
        { session: principal.session, ...body },
        CODE_SECONDS,
      )
      return { code }
    },
  )

  const redeem = described(
    'redeemLogin',
    "Trade that code and the terminal's secret for a session",
    only({ code: text, verifier: text }),
    LoginSchema,
  )
  app.post('/login/terminal', { ...open, schema: redeem }, async (request) => {
    const { code, verifier } = request.body
    const offered = await store.sessions.collect<{ session: string; challenge: string }>(
      `terminal:${digestOf(code)}`,
    )
    const parent =
      offered?.challenge === digestOf(verifier) ? await store.sessions.get(offered.session) : undefined
    if (!parent)
      throw new ExedError('unauthorized', 'the code is wrong, used, too old, or for another terminal')
    // It ends when that one would, so that no session can be drawn out without the issuer.
    const login = await openSession(store, { ...parent, kind: 'terminal', ip: request.ip })
    audit(context, request, 'done', { actor: parent.name, identity: parent.identity })
    return login
  })
}
