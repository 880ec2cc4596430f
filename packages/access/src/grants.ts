// From what an issuer says of someone to what they may do here.
import { isContainer } from '@exed/core'
import { fits } from '@exed/core/glob'
import { cutText } from '@exed/core/service'
import type { Authority } from './provider.js'
import type { Caller } from './caller.js'

export type Claims = Record<string, unknown>

const NAMING = ['email', 'preferred_username', 'sub']

export function claimNamed(claims: Claims, name: string): unknown {
  // Some issuers let people type in any address.
  if (name === 'email' && String(claims.email_verified) === 'false') return undefined
  if (Object.hasOwn(claims, name)) return claims[name]
  // As Keycloak, Okta and Entra ID call it.
  if (name === 'client_id') return claims.azp ?? claims.cid ?? claims.appid
  return name
    .split('.')
    .reduce<unknown>(
      (value, key) => (isContainer(value) && Object.hasOwn(value, key) ? value[key] : undefined),
      claims,
    )
}

export function satisfies(claims: Claims, [name, pattern]: [string, string]): boolean {
  const values = [claimNamed(claims, name)].flat()
  return values.some(
    (value) => ['string', 'number', 'boolean'].includes(typeof value) && fits(String(value), pattern),
  )
}

/** For people to read. It never looks like the name of a token, a schedule or a hook. */
export function nameOf({ name: provider, name_claim }: Authority, claims: Claims): string {
  const given = [name_claim ?? [], NAMING].flat().map((name) => claimNamed(claims, name))
  const name = cutText(String(given.find((value) => typeof value === 'string' && value.trim() !== '')), 200)
    .replace(/[\p{C}\s]+/gu, ' ')
    .trim()
  return /[@:]/.test(name) && !/^(schedule|hook|callback):/.test(name) ? name : `${name}@${provider}`
}

export const identityOf = ({ issuer }: Authority, { sub }: Claims) => `${issuer} ${sub as string}`

/** Okta and Entra ID give one person another subject in an access token. An alias can only refuse an approval. */
function aliasesOf(provider: Authority, claims: Claims): string[] {
  const { uid, oid, tid, sub, dn, mail } = claims
  const isDirectory = provider.issuer.startsWith('ldap')
  const addresses = provider.knowsByMail ? [isDirectory ? mail : claimNamed(claims, 'email')].flat() : []
  return [
    // One entry may be reached by several sections and addresses.
    ...(isDirectory ? [`ldap ${sub as string}`, `ldap ${dn as string}`] : []),
    ...addresses.flatMap((one) => (typeof one === 'string' && one ? `mail ${one.toLowerCase()}` : [])),
    ...(typeof uid === 'string' ? [identityOf(provider, { sub: uid })] : []),
    ...(typeof oid === 'string' && typeof tid === 'string' ? [`entra ${tid} ${oid}`] : []),
  ]
}

/** By the first grant that matches. Undefined if none does. */
export function callerFor(provider: Authority, claims: Claims): Caller | undefined {
  const grant = provider.grants.find(({ conditions }) =>
    conditions.every((condition) => satisfies(claims, condition)),
  )
  const identity = identityOf(provider, claims)
  return (
    grant && {
      ...grant.rights,
      name: nameOf(provider, claims),
      identity,
      identities: [identity, ...aliasesOf(provider, claims)],
    }
  )
}
