import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { decodeJwt, exportJWK, generateKeyPair, SignJWT } from 'jose'
import Provider from 'oidc-provider'

export const CLIENT_SECRET = 'the-secret_of.the client+1'

export async function newKey(kid) {
  const { privateKey } = await generateKeyPair('RS256', { extractable: true })
  return { kid, privateKey, jwk: { ...(await exportJWK(privateKey)), kid } }
}

/** A real OpenID provider on loopback. Whoever types the name of one of its `accounts` is that person. */
export class TestProvider {
  /** Set it to alter the next ID token. It gets the claims, and returns the JWT. */
  forge = undefined
  codeSeconds = 60
  isDown = false
  /** The paths at which it answers 500. */
  failing = []
  /** A scope that it lists, but that the client lacks. */
  withheldScope = undefined
  redirects = ['http://127.0.0.1/none']

  static async start(t, accounts = {}) {
    const provider = Object.assign(new TestProvider(), { accounts, keys: [await newKey('first')] })
    const server = createServer((request, response) => void provider.serve(request, response)).listen(
      0,
      '127.0.0.1',
    )
    await once(server, 'listening')
    t.teardown(() => server.close().closeAllConnections())
    provider.issuer = `http://127.0.0.1:${server.address().port}`
    return provider.configure()
  }

  /** As an admin would: with these servers' addresses, or with other keys. */
  configure({ servers, keys = this.keys } = {}) {
    this.keys = keys
    if (servers) this.redirects = servers.map(({ url }) => `${url}/login/callback`)
    this.real = new Provider(this.issuer, {
      clients: [{ client_id: 'exed', client_secret: CLIENT_SECRET, redirect_uris: this.redirects }],
      jwks: { keys: keys.map(({ jwk }) => jwk) },
      claims: { email: ['email', 'email_verified'], profile: ['preferred_username'], groups: ['groups'] },
      cookies: { keys: ['for tests'] },
      clockTolerance: 0,
      pkce: { required: () => true },
      features: { devInteractions: { enabled: false } },
      ttl: {
        AuthorizationCode: () => this.codeSeconds,
        AccessToken: 600,
        IdToken: 600,
        Grant: 600,
        Session: 600,
        Interaction: 600,
      },
      findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ sub, ...this.accounts[sub] }) }),
    })
    this.real.use(async (context, next) => {
      await next()
      if (context.path === '/token') this.lastAuthorization = context.get('authorization')
      if (context.path === '/token') this.secretCameIn = context.get('authorization') ? 'header' : 'body'
      if (!context.body?.id_token || !this.forge) return
      context.body.id_token = await this.forge(decodeJwt(context.body.id_token))
      this.forge = undefined
    })
    this.handle = this.real.callback()
    return this
  }

  /** A JWT as its issuer would sign it, but for what is given. */
  sign(claims, { privateKey, kid } = this.keys[0], alg = 'RS256') {
    const exp = Math.floor(Date.now() / 1000) + 600
    return new SignJWT({ iss: this.issuer, aud: 'exed', exp, ...claims })
      .setProtectedHeader({ alg, kid })
      .sign(privateKey)
  }

  /** Does what a browser would at the provider. Returns the query with which that sends it back. */
  async answer(url, account) {
    const cookies = new Map()
    while (url.startsWith(`${this.issuer}/`)) {
      const form = url.includes('/interaction/') && { method: 'POST', body: `account=${account}` }
      const response = await fetch(url, {
        redirect: 'manual',
        headers: { cookie: [...cookies.values()].join('; ') },
        ...form,
      })
      for (const [pair] of response.headers.getSetCookie().map((line) => line.split(';')))
        cookies.set(pair.split('=')[0], pair)
      if (!response.headers.has('location')) throw new Error(await response.text())
      url = new URL(response.headers.get('location'), url).href
    }
    return new URL(url).search.slice(1)
  }

  /** Returns the server's reply. `meddle` may alter the provider's answer. */
  async signIn(server, account, meddle = (response) => response) {
    const { url, ticket } = (await server.post('/login', {})).body
    return server.post('/login/finish', { ticket, response: await meddle(await this.answer(url, account)) })
  }

  async serve(request, response) {
    if (this.isDown) return request.socket.destroy()
    const { pathname, searchParams: asked } = new URL(request.url, this.issuer)
    if (this.failing.includes(pathname)) return response.writeHead(500).end()
    if (asked.get('scope')?.split(' ').includes(this.withheldScope)) {
      const refusal = new URLSearchParams({
        error: 'invalid_scope',
        state: asked.get('state'),
        iss: this.issuer,
      })
      return response.writeHead(302, { location: `${asked.get('redirect_uri')}?${refusal.toString()}` }).end()
    }
    if (!request.url.startsWith('/interaction/')) return this.handle(request, response)
    if (request.method === 'GET') {
      response.setHeader('content-type', 'text/html')
      return response.end('<form method="post"><label>Account <input name="account"></label></form>')
    }
    const accountId = new URLSearchParams(await text(request)).get('account')
    const { params } = await this.real.interactionDetails(request, response)
    const grant = new this.real.Grant({ accountId, clientId: 'exed' })
    grant.addOIDCScope(params.scope)
    return this.real.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    })
  }
}

export const PEOPLE = {
  ann: { email: 'ann@example.com', email_verified: true, groups: ['staff', 'ops'] },
  bob: { email: 'bob@example.com', email_verified: true, groups: ['ops'] },
  dev: { preferred_username: 'dev', groups: ['dev'] },
  guest: { email: 'ann@example.com', email_verified: false, groups: ['ops-alumni'] },
}

/** The sections for a provider with those people. */
export const signInConf = (fleet, { issuer }) => ({
  'oidc.corp': {
    issuer,
    client_id: 'exed',
    client_secret_file: fleet.write('client-secret', `\ufeff${CLIENT_SECRET}\r\n`),
    audience: 'exed',
  },
  'grant.agents': { provider: 'corp', 'claim.client_id': 'agent', role: 'operator', needs_approval: true },
  'grant.ops': { provider: 'corp', 'claim.groups': 'ops', role: 'admin' },
  'grant.dev': {
    provider: 'corp',
    'claim.groups': 'dev',
    role: 'operator',
    hosts: 'web',
    allow: 'ping, execute:true',
  },
  'grant.staff': { provider: 'corp', 'claim.email': '*@example.com', role: 'viewer' },
})
