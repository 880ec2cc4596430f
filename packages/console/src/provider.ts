// The way to an identity provider and back.
import { Client } from '@exed/client'
import type { Login } from '@exed/core'
import { API_URL } from './token.js'

const KEY = 'exed.login'

const post = <T>(path: string, body: object) =>
  new Client({ url: API_URL }).http.json<T>('POST', path, { body })

/** Returns the session's token. */
export async function logInWithPassword(typed: Record<'provider' | 'username' | 'password', string>) {
  return (await post<Login>('/login/password', { ...typed, kind: 'console' })).token
}

interface Wishes {
  /** To stay signed in on this device. */
  onDevice?: boolean
  /** To be asked who it is, though someone is signed in at the provider. */
  otherAccount?: true
  withoutGroups?: true
}

export async function leaveFor(provider: string, wishes: Wishes): Promise<void> {
  const { url, ticket } = await post<{ url: string; ticket: string }>('/login', {
    provider,
    without_groups: wishes.withoutGroups,
    other_account: wishes.otherAccount,
  })
  sessionStorage.setItem(KEY, JSON.stringify({ ticket, page: location.hash, provider, ...wishes }))
  location.assign(url)
}

/** The session's token, if the provider has just sent the browser back. The page is then the one that it left. */
export async function arrive(): Promise<{ token: string; onDevice?: boolean } | undefined> {
  if (!location.hash.startsWith('#/login?')) return undefined
  const response = new URLSearchParams(location.hash.slice('#/login?'.length)).get('response') ?? ''
  const { ticket, page, provider, ...wishes } = JSON.parse(sessionStorage.getItem(KEY) ?? '{}') as Wishes & {
    ticket?: string
    page?: string
    provider?: string
  }
  sessionStorage.removeItem(KEY)
  history.replaceState(null, '', page || '#/jobs')
  if (!ticket) throw new Error('this sign-in was not begun in this tab, or at another address of this server')
  if (provider && !wishes.withoutGroups && new URLSearchParams(response).get('error') === 'invalid_scope') {
    await leaveFor(provider, { ...wishes, withoutGroups: true })
    return undefined
  }
  const { token } = await post<Login>('/login/finish', { ticket, response })
  return { token, onDevice: wishes.onDevice }
}
