// All that speaks to an OpenID provider. It is loaded on its first use.
import { areEnough, type Claims, type Provider } from '@exed/access'
import { ExedError, messageOf } from '@exed/core'
import { createRemoteJWKSet, errors, jwtVerify, type JWTVerifyGetKey } from 'jose'
import * as openid from 'openid-client'
import { clientAuthentication } from './client-auth.js'
import { Expired, SKEW_SECONDS } from './refusals.js'

const TIMEOUT_SECONDS = 5
/** How soon an issuer is asked again, after a failure or for a key that is not known. */
const PAUSE_MS = 1000
const DISCOVERY_MS = 3_600_000
/** None that has a shared secret. */
const ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
]

/** What has to be remembered between sending someone to the issuer and their return. */
export interface Attempt {
  redirect: string
  state: string
  nonce: string
  verifier: string
}

interface Discovered {
  client: openid.Configuration
  keys: JWTVerifyGetKey
}

function reasonOf(error: unknown): string {
  const { cause, error: code, error_description: words } = error as Error & Record<string, string | undefined>
  if (typeof code === 'string') return [code, words].filter(Boolean).join(': ')
  return cause instanceof Error ? cause.message : messageOf(error)
}

export class Issuer {
  private discovering?: Promise<Discovered>
  private known?: Discovered
  private freshUntil = 0

  constructor(
    private readonly provider: Provider,
    private readonly secret?: string,
  ) {}

  /** Throws a 401 for a JWT that does not hold, and a 503 if that cannot be told. */
  async verify(jwt: string): Promise<Claims> {
    const { client, keys } = await this.discover()
    const demands = {
      issuer: client.serverMetadata().issuer,
      audience: this.provider.audience,
      algorithms: ALGORITHMS,
      requiredClaims: ['exp', 'sub'],
      clockTolerance: SKEW_SECONDS,
    }
    const keyOf: JWTVerifyGetKey = async (...token) => {
      try {
        return await keys(...token)
      } catch (error) {
        const isOfToken =
          error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys
        throw isOfToken ? error : this.unavailable(error)
      }
    }
    try {
      const { payload } = await jwtVerify(jwt, keyOf, demands)
      if (typeof payload.sub !== 'string' || payload.sub === '') throw new Error('it has no subject')
      return payload
    } catch (error) {
      if (error instanceof errors.JWTExpired) throw new Expired()
      throw ExedError.is(error)
        ? error
        : new ExedError('unauthorized', `the JWT is refused: ${messageOf(error)}`)
    }
  }

  /** A provider may list the scope "groups" and yet refuse it to this client, as Keycloak does. */
  async begin(
    redirect: string,
    { withoutGroups = false, otherAccount = false } = {},
  ): Promise<{ url: string; attempt: Attempt }> {
    const { client } = await this.discover()
    const [state, nonce, verifier] = [
      openid.randomState(),
      openid.randomNonce(),
      openid.randomPKCECodeVerifier(),
    ]
    const hasGroups = !withoutGroups && client.serverMetadata().scopes_supported?.includes('groups')
    // Every provider has to know "login", and some refuse "select_account".
    const prompts = [client.serverMetadata().prompt_values_supported].flat()
    const prompt = prompts.includes('select_account') ? 'select_account' : 'login'
    const url = openid.buildAuthorizationUrl(client, {
      ...(otherAccount && { prompt }),
      redirect_uri: redirect,
      scope: this.provider.scopes ?? `openid profile email${hasGroups ? ' groups' : ''}`,
      state,
      nonce,
      code_challenge: await openid.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
    })
    return { url: url.href, attempt: { redirect, state, nonce, verifier } }
  }

  /** `response` is the query with which the issuer sent the browser back. */
  async finish({ redirect, state, nonce, verifier }: Attempt, response: string): Promise<Claims> {
    const { client } = await this.discover()
    const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier }
    try {
      const tokens = await openid.authorizationCodeGrant(
        client,
        Object.assign(new URL(redirect), { search: response }),
        checks,
      )
      return await this.completed(client, tokens.access_token, tokens.claims()!)
    } catch (error) {
      const isAway =
        (error instanceof TypeError && error.message === 'fetch failed') ||
        (error as { code?: string }).code === 'OAUTH_TIMEOUT'
      if (isAway) throw this.unavailable(error)
      if (ExedError.is(error)) throw error
      const isOfScope = (error as { error?: string }).error === 'invalid_scope'
      const remedy = isOfScope ? `; set [oidc.${this.provider.name}] scopes to those that the client has` : ''
      throw new ExedError('unauthorized', `the sign-in is refused: ${reasonOf(error)}${remedy}`)
    }
  }

  /** Many issuers give groups and names only by UserInfo. */
  private async completed(
    client: openid.Configuration,
    accessToken: string,
    claims: openid.IDToken,
  ): Promise<Claims> {
    const { userinfo_endpoint, claims_supported = [] } = client.serverMetadata()
    if (!userinfo_endpoint) return claims
    try {
      return { ...(await openid.fetchUserInfo(client, accessToken, claims.sub)), ...claims }
    } catch (error) {
      // UserInfo might have said that the address is not verified.
      const isInDoubt = claims_supported.includes('email_verified') && claims.email_verified === undefined
      const sure = isInDoubt ? { ...claims, email: undefined } : claims
      if (areEnough(this.provider, sure)) return sure
      throw this.unavailable(
        `its UserInfo failed (${reasonOf(error)}), and the ID token alone does not settle which grant applies`,
      )
    }
  }

  /** Once it has answered, an issuer that is down is no reason to forget what it said. */
  discover(): Promise<Discovered> {
    if (performance.now() > this.freshUntil) {
      this.freshUntil = Infinity
      this.discovering = this.ask()
      this.discovering.then(
        () => (this.freshUntil = performance.now() + DISCOVERY_MS),
        () => (this.freshUntil = performance.now() + PAUSE_MS),
      )
    }
    return this.known ? Promise.resolve(this.known) : this.discovering!
  }

  private async ask(): Promise<Discovered> {
    const { issuer, client_id = 'exed' } = this.provider
    const isLocal = issuer.startsWith('http:')
    const execute = [openid.enableNonRepudiationChecks, ...(isLocal ? [openid.allowInsecureRequests] : [])]
    try {
      // With the whole address the library leaves the issuer to us, who take it with or without a last "/".
      const address = new URL(`${issuer}/.well-known/openid-configuration`)
      const client = await openid.discovery(
        address,
        client_id,
        undefined,
        clientAuthentication(this.provider, this.secret),
        {
          execute,
          timeout: TIMEOUT_SECONDS,
        },
      )
      const { issuer: named, jwks_uri: url = '' } = client.serverMetadata()
      if (named !== issuer && named !== `${issuer}/`) throw new Error(`it calls itself ${named}`)
      if (!url.startsWith(isLocal ? 'http' : 'https:')) throw new Error('it has no jwks_uri with https')
      const isSame = this.known?.client.serverMetadata().jwks_uri === url
      const options = { timeoutDuration: TIMEOUT_SECONDS * 1000, cooldownDuration: PAUSE_MS }
      return (this.known = {
        client,
        keys: isSame ? this.known!.keys : createRemoteJWKSet(new URL(url), options),
      })
    } catch (error) {
      throw this.unavailable(error)
    }
  }

  private unavailable(error: unknown): ExedError {
    return new ExedError(
      'issuer_unavailable',
      `the issuer ${this.provider.issuer} cannot be used: ${reasonOf(error)}`,
    )
  }
}
