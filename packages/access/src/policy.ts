import {
  CONTROLLER,
  DEFAULT_PROJECT,
  ExedError,
  type Inventory,
  namesController,
  OPERATION_NAMES,
  operationNamed,
  type Principal,
} from '@exed/core'
import type { Work } from '@exed/core/work'
import { suggestion } from '@exed/validation'
import { fits } from './wildcard.js'

export const ROLES = ['viewer', 'operator', 'admin'] as const
export type Role = (typeof ROLES)[number]

export interface Caller extends Principal {
  /** Itself, and for a token all who had a hand in making it. Absent for a token that was made on the server. */
  identities?: string[]
  /** The issuer and subject of one who came through an issuer. */
  identity?: string
  /** The id of the session in which a person is signed in. */
  session?: string
  /** When its session or JWT ends, in Unix seconds. */
  endsAt?: number
}

export const ANONYMOUS: Principal = { name: 'anonymous', role: 'admin' }

export function hasRole({ role }: Principal, needed: Role): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(needed)
}

export const identitiesOf = ({ name, identities }: Pick<Caller, 'name' | 'identities'>) =>
  identities ?? [`token:${name}`]

/** One who can make tokens can shed any limit, and so must have none. */
export function isUnconfinedAdmin({ role, hosts, allow, projects, needs_approval }: Principal): boolean {
  return role === 'admin' && (hosts ?? allow ?? projects) === undefined && !needs_approval
}

/** The projects that it may use and see. Undefined for all. */
export function projectsOf({ projects, role, hosts, allow }: Principal): string[] | undefined {
  // A token from before there were projects must not gain by one being added.
  return projects ?? (role === 'admin' && hosts === undefined && !allow ? undefined : [DEFAULT_PROJECT])
}

export function mayUse(principal: Principal, project = DEFAULT_PROJECT): boolean {
  return projectsOf(principal)?.includes(project) ?? true
}

function splitRule(rule: string): [operation: string, subject?: string] {
  const colon = rule.indexOf(':')
  return colon < 0 ? [rule] : [rule.slice(0, colon), rule.slice(colon + 1)]
}

/** Throws unless the text can be an item of `allow`. */
export function checkRule(rule: string): void {
  const [name, subject] = splitRule(rule)
  const operate = OPERATION_NAMES.find((known) => known === name)
  if (!operate) throw new Error(`"${name}" is not an operation${suggestion(name, OPERATION_NAMES)}`)
  if (subject === '') throw new Error(`"${rule}" has nothing after its colon`)
  if (subject && !operationNamed(operate).subject) throw new Error(`${name} has no subject to confine it to`)
}

function permits(rule: string, { operate, params }: Pick<Work, 'operate' | 'params'>): boolean {
  const [name, wanted] = splitRule(rule)
  if (name !== operate) return false
  if (wanted === undefined) return true
  const subject = String(params[operationNamed(operate).subject ?? ''])
  // A wildcard, or an environment of the caller's choice, would make one command into any command.
  if (operate === 'execute') return subject === wanted && (params.secret_vars ?? params.env) === undefined
  return fits(subject, wanted)
}

export function isAllowed({ allow }: Principal, work: Pick<Work, 'operate' | 'params'>): boolean {
  return allow?.some((rule) => permits(rule, work)) ?? true
}

export function assertAllowed(principal: Principal, work: Pick<Work, 'operate' | 'params'>): void {
  const { name, allow = [] } = principal
  if (!isAllowed(principal, work))
    throw new ExedError('forbidden', `the token ${name} is confined to ${allow.join(', ')}`)
}

/** Another ref, or the workdir of another pool, may have another file of the same name. */
export function assertAsWritten(
  { name, allow }: Principal,
  { operate, ref, pool }: Pick<Work, 'operate' | 'ref'> & { pool?: string },
  usualPool: string,
): void {
  if (operate !== 'runbook' || !allow || allow.includes('runbook')) return
  if (ref !== undefined || pool !== usualPool)
    throw new ExedError(
      'forbidden',
      `the token ${name} runs its runbooks as the project has them, and cannot choose a ref or a pool`,
    )
}

/** Tells whether the principal may touch a host. */
export async function hostScope(
  inventory: Inventory,
  { hosts }: Pick<Principal, 'hosts'>,
): Promise<(host: string) => boolean> {
  if (hosts === undefined) return () => true
  const own = new Set(await inventory.match(hosts))
  if (namesController([hosts])) own.add(CONTROLLER)
  return (host) => own.has(host)
}

export async function assertInScope(
  inventory: Inventory,
  principal: Principal,
  hosts: readonly string[],
): Promise<void> {
  // The message does not name the other hosts, which the token may not list.
  if (!hosts.every(await hostScope(inventory, principal))) {
    throw new ExedError(
      'forbidden',
      `the targets reach beyond "${principal.hosts}", the hosts of the token ${principal.name}`,
    )
  }
}

export function needsApproval(
  { needs_approval }: Principal,
  { operate, params }: Pick<Work, 'operate' | 'params'>,
): boolean {
  return needs_approval === true && operationNamed(operate).changes(params)
}
