// The way to an identity provider and back.
import { Client } from '@exed/client'
import type { Login } from '@exed/core'
import { API_URL } from './token.js'

const KEY = 'exed.login'

const post = <T>(path: string, body: object) =>
  new Client({ url: API_URL }).http.json<T>('POST', path, { body })

export async function leaveFor(provider: string, withoutGroups?: true): Promise<void> {
  const { url, ticket } = await post<{ url: string; ticket: string }>('/login', {
    provider,
    without_groups: withoutGroups,
  })
  sessionStorage.setItem(KEY, JSON.stringify({ ticket, page: location.hash, provider, withoutGroups }))
  location.assign(url)
}

/** The session's token, if the provider has just sent the browser back. The page is then the one that it left. */
export async function arrive(): Promise<string | undefined> {
  if (!location.hash.startsWith('#/login?')) return undefined
  const response = new URLSearchParams(location.hash.slice('#/login?'.length)).get('response') ?? ''
  const { ticket, page, provider, withoutGroups } = JSON.parse(sessionStorage.getItem(KEY) ?? '{}') as {
    ticket?: string
    page?: string
    provider?: string
    withoutGroups?: true
  }
  sessionStorage.removeItem(KEY)
  history.replaceState(null, '', page || '#/jobs')
  if (!ticket) throw new Error('this sign-in was not begun in this tab, or at another address of this server')
  if (provider && !withoutGroups && new URLSearchParams(response).get('error') === 'invalid_scope') {
    await leaveFor(provider, true)
    return undefined
  }
  return (await post<Login>('/login/finish', { ticket, response })).token
}
