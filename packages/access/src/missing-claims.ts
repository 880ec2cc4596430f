// For when an issuer has not said what the grants ask about.
import { isDeepStrictEqual } from 'node:util'
import { isContainer } from '@exed/core'
import { cutText } from '@exed/core/service'
import type { Authority, Grant, Provider } from './provider.js'
import { claimNamed, type Claims, satisfies } from './grants.js'
import { hasRole, isUnconfined, projectsOf } from './caller.js'

const LONGEST_VALUE = 1500
/** They are about the token. UserInfo has none of them, and they tell nobody what to grant. */
const OF_THE_TOKEN = 'iss aud exp iat nbf jti nonce at_hash c_hash auth_time sid azp client_id'.split(' ')

const shown = (value: unknown) => {
  const items = [value].flat().map((item) => JSON.stringify(item))
  const text = (items.join(', ') || '[]').replace(/\p{C}/gu, ' ')
  return text.length > LONGEST_VALUE ? `${cutText(text, LONGEST_VALUE)}…` : text
}

function absenceOf(claims: Claims, name: string): string {
  if (name === 'email' && claims.email) return 'an email that is not verified'
  // Entra ID's sign that someone is in over 200 groups.
  const isDistributed = isContainer(claims._claim_names) && name in claims._claim_names
  if (isDistributed || (name === 'groups' && claims.hasgroups))
    return `no ${name}, because they are too many for a token`
  return `no ${name}`
}

/** What came, for whoever has to mend a grant. It has the caller's own values, and none of the grants'. */
export function describeClaims({ name: provider, grants }: Authority, claims: Claims): string {
  const asked = new Set(grants.flatMap(({ conditions }) => conditions.map(([name]) => name)))
  const values = [...asked].map((name) => {
    const value = claimNamed(claims, name)
    return value === undefined ? absenceOf(claims, name) : `${name} = ${shown(value)}`
  })
  const others = Object.keys(claims).filter((name) => !asked.has(name) && !OF_THE_TOKEN.includes(name))
  return `${provider} sent ${[...values, `the other claims ${shown(others)}`].join('; ')}`
}

function covers({ rights: wide }: Grant, { rights: narrow }: Grant): boolean {
  const limits = [wide, narrow].map((rights) => {
    const principal = { name: '', ...rights }
    return [rights.hosts, rights.allow, projectsOf(principal), rights.needs_approval || undefined]
  })
  const isWithin = limits[0]!.every(
    (limit, at) => limit === undefined || isDeepStrictEqual(limit, limits[1]![at]),
  )
  const hasAll =
    isUnconfined({ name: '', ...wide }) ||
    (!isUnconfined({ name: '', ...narrow }) &&
      (narrow.credentials ?? []).every((name) => wide.credentials?.includes(name)))
  return isWithin && hasAll && hasRole({ name: '', ...wide }, narrow.role)
}

/** Whether these claims match a grant, and no further ones could lead to an earlier grant that gives less. */
export function areEnough({ grants }: Provider, claims: Claims): boolean {
  const at = grants.findIndex(({ conditions }) =>
    conditions.every((condition) => satisfies(claims, condition)),
  )
  const isOpen = ([name]: Grant['conditions'][number]) =>
    claimNamed(claims, name) === undefined && !OF_THE_TOKEN.includes(name)
  const mayMatch = ({ conditions }: Grant) =>
    conditions.every((condition) => isOpen(condition) || satisfies(claims, condition))
  return at >= 0 && grants.slice(0, at).every((earlier) => !mayMatch(earlier) || covers(earlier, grants[at]!))
}
