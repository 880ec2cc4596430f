import { Client } from '@exed/client'
import type { OperationName, Principal } from '@exed/core'
import { fits } from '@exed/core/glob'
import { createContext } from 'preact'
import { useContext } from 'preact/hooks'
import { API_URL, keepToken } from './token.js'

export interface Login {
  /** Absent on a server that has no tokens. */
  token?: string
  principal: Principal
  /** The names of those that the token has. */
  projects: string[]
}

export interface Session extends Login {
  /** That of the address, and the one that `client` is for. */
  project: string
  client: Client
  signOut: (why?: string) => void
}

export async function logIn(token?: string, onDevice?: boolean): Promise<Login> {
  const client = new Client({ url: API_URL, token })
  const principal = await client.whoami()
  if (token) keepToken(token, onDevice)
  return { token, principal, projects: (await client.projects()).map(({ name }) => name) }
}

export const SessionContext = createContext<Session>(null as never)
export const useSession = () => useContext(SessionContext)

/** Only for deciding what to offer. The server has the last word. */
export const mayOperate = ({ role }: Pick<Principal, 'role'>) => role === 'operator' || role === 'admin'

export function mayRun({ role, allow }: Principal, operation: OperationName): boolean {
  return mayOperate({ role }) && (allow?.some((rule) => rule.split(':')[0] === operation) ?? true)
}

/** A runbook has its own hosts. */
export function mayRunOnHosts({ role, allow }: Principal): boolean {
  return mayOperate({ role }) && (allow?.some((rule) => rule.split(':')[0] !== 'runbook') ?? true)
}

export function mayRunRunbook(principal: Principal, name: string): boolean {
  const covers = (rule: string) => rule === 'runbook' || fits(`runbook:${name}`, rule)
  return mayRun(principal, 'runbook') && (principal.allow?.some(covers) ?? true)
}
