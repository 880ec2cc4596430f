import { readFileSync } from 'node:fs'
import {
  type Authority,
  type Caller,
  callerFor,
  type Claims,
  describeClaims,
  nameOf,
  type Provider,
} from '@exed/access'
import { type Config, plainIssuer } from '@exed/config'
import { decodeText, ExedError, messageOf } from '@exed/core'
import { refuseInvisible } from '@exed/core/credentials'
import { StartupError } from '@exed/core/service'
import type { Issuer } from './issuer.js'
import { Expired, NoGrant, SKEW_SECONDS } from './refusals.js'

export const JWT = /^[\w-]+\.[\w-]+\.[\w-]*$/

export function grantedTo(provider: Authority, claims: Claims): Caller {
  const caller = callerFor(provider, claims)
  if (!caller) throw new NoGrant(nameOf(provider, claims), describeClaims(provider, claims))
  return caller
}

function secretOf({ source }: Config, { name, client_secret_file: file }: Provider): string | undefined {
  try {
    const secret = file && decodeText(readFileSync(file)).trim()
    if (secret === '') throw new Error(`${file} is empty`)
    if (secret) refuseInvisible(file!, secret)
    return secret
  } catch (error) {
    throw new StartupError(`${source.file}: [oidc.${name}] client_secret_file: ${messageOf(error)}`)
  }
}

/** Only for choosing whose keys to check it with. */
function claimedIssuer(jwt: string): string | undefined {
  try {
    return plainIssuer(
      (JSON.parse(Buffer.from(jwt.split('.')[1]!, 'base64url').toString()) as { iss: string }).iss,
    )
  } catch {
    return undefined
  }
}

/** The providers of the config. None is asked anything before its first caller comes. */
export class Issuers {
  readonly forSignIn: Provider[]
  private readonly opened = new Map<Provider, Promise<Issuer>>()
  private readonly secrets: Map<Provider, string | undefined>

  constructor(private readonly config: Config) {
    this.forSignIn = config.providers.filter(({ client_id }) => client_id)
    this.secrets = new Map(this.forSignIn.map((provider) => [provider, secretOf(config, provider)]))
  }

  /** Those through which a session can have begun. */
  get ofSessions(): Authority[] {
    return [...this.forSignIn, ...this.config.directories]
  }

  open(provider: Provider): Promise<Issuer> {
    const issuer =
      this.opened.get(provider) ??
      import('./issuer.js').then(({ Issuer }) => new Issuer(provider, this.secrets.get(provider)))
    this.opened.set(provider, issuer)
    return issuer
  }

  /** Several sections may have one issuer, each with an audience of its own. */
  async bearerOf(jwt: string): Promise<Caller> {
    const issuer = claimedIssuer(jwt)
    let refusal: unknown = new ExedError(
      'unauthorized',
      'the JWT is not of an issuer that this server takes them from',
    )
    for (const provider of this.config.providers) {
      if (provider.issuer !== issuer || provider.audience.length === 0) continue
      try {
        const claims = await (await this.open(provider)).verify(jwt)
        return { ...grantedTo(provider, claims), endsAt: (claims.exp as number) + SKEW_SECONDS }
      } catch (error) {
        if (!(refusal instanceof NoGrant || refusal instanceof Expired)) refusal = error
      }
    }
    throw refusal
  }
}
