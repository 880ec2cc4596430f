import { Client } from '@exed/client'
import type { OperationName, Principal } from '@exed/core'
import { createContext } from 'preact'
import { useContext } from 'preact/hooks'

// For this tab only, and gone when it closes. The page at /docs reads the same key.
const TOKEN_KEY = 'exed.token'

const PROJECT_KEY = 'exed.project'

export const API_URL = new URL('..', location.href).href.replace(/\/$/, '')

export interface Session {
  client: Client
  principal: Principal
  /** False on a server that has no tokens. */
  hasToken: boolean
  /** The names of those that the token has, and the one that `client` is for. */
  projects: string[]
  project: string
  switchTo: (project: string) => void
  signOut: (why?: string) => void
}

export async function openSession(given?: string): Promise<Omit<Session, 'signOut' | 'switchTo'>> {
  const token = given ?? sessionStorage.getItem(TOKEN_KEY) ?? undefined
  const client = new Client({ url: API_URL, token })
  const principal = await client.whoami()
  if (token) sessionStorage.setItem(TOKEN_KEY, token)
  const projects = (await client.projects()).map(({ name }) => name)
  const project =
    projects.find((name) => name === sessionStorage.getItem(PROJECT_KEY)) ?? projects[0] ?? 'default'
  return { ...inProject(project), principal, projects, hasToken: principal.name !== 'anonymous' }
}

export function inProject(project: string): Pick<Session, 'client' | 'project'> {
  sessionStorage.setItem(PROJECT_KEY, project)
  return {
    project,
    client: new Client({ url: API_URL, token: sessionStorage.getItem(TOKEN_KEY) ?? undefined, project }),
  }
}

export const hasStoredToken = () => sessionStorage.getItem(TOKEN_KEY) !== null
export const forgetToken = () => sessionStorage.removeItem(TOKEN_KEY)

export const SessionContext = createContext<Session>(null as never)
export const useSession = () => useContext(SessionContext)

/** Only for deciding what to offer. The server has the last word. */
export function mayRun({ role, allow }: Principal, operation: OperationName): boolean {
  return role !== 'viewer' && (allow?.some((rule) => rule.split(':')[0] === operation) ?? true)
}
