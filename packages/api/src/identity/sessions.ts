import { randomBytes } from 'node:crypto'
import { type Caller, hashToken } from '@exed/access'
import type { Login } from '@exed/core'
import type { Session, Store } from '@exed/store'
import { grantedTo, type Issuers } from './issuers.js'

/** No token of the other kind has a dot. */
export const SESSION_PREFIX = 'exed.session_'

export const randomText = () => randomBytes(32).toString('base64url')
export const digestOf = (text: string) => hashToken(text).toString('hex')
const idOf = (sha256: string) => sha256.slice(0, 24)

export async function openSession(
  store: Store,
  facts: Omit<Session, 'id' | 'sha256' | 'created_at'>,
): Promise<Login> {
  const token = SESSION_PREFIX + randomText()
  const sha256 = digestOf(token)
  await store.sessions.add({ ...facts, id: idOf(sha256), sha256, created_at: Math.floor(Date.now() / 1000) })
  return { token, name: facts.name, expires_at: facts.expires_at }
}

export async function findSession(
  store: Store,
  issuers: Issuers,
  token: string,
): Promise<Caller | undefined> {
  const sha256 = digestOf(token)
  const session = await store.sessions.get(idOf(sha256))
  const provider = issuers.ofSessions.find(({ name }) => name === session?.provider)
  // The section may have been given another issuer since.
  if (session?.sha256 !== sha256 || !provider || !session.identity.startsWith(`${provider.issuer} `))
    return undefined
  return { ...grantedTo(provider, session.claims), session: session.id, endsAt: session.expires_at }
}
