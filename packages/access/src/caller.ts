// Who asks, and what its limits come to. Whether it may do something is for rules.ts to say.
import {
  CONTROLLER,
  DEFAULT_PROJECT,
  type Inventory,
  namesController,
  operationNamed,
  type Principal,
} from '@exed/core'
import type { Work } from '@exed/core/work'

/** Those that a person can have. A worker's role is apart from them. */
export const ROLES = ['viewer', 'operator', 'admin', 'approver'] as const
export type Role = Principal['role']

const INCLUDED: Record<Role, Role[]> = {
  viewer: [],
  operator: ['viewer'],
  approver: ['viewer'],
  admin: ['viewer', 'operator', 'approver'],
  worker: [],
}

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
  // A later release may have stored a role that this one does not know.
  return role === needed || (Object.hasOwn(INCLUDED, role) && INCLUDED[role].includes(needed))
}

/** Whether it is an admin with no limits. */
export function isUnconfined({
  role,
  hosts,
  allow,
  projects,
  credentials,
  needs_approval,
}: Principal): boolean {
  return role === 'admin' && (hosts ?? allow ?? projects ?? credentials) === undefined && !needs_approval
}

/** Those whose jobs a worker may take. */
export const poolsOf = ({ pools }: Principal) => pools ?? ['default']

export const identitiesOf = ({ name, identities }: Pick<Caller, 'name' | 'identities'>) =>
  identities ?? [`token:${name}`]

/** The projects that it may use and see. Undefined for all. */
export function projectsOf({ projects, role, hosts, allow }: Principal): string[] | undefined {
  // A token from before there were projects must not gain by one being added.
  return projects ?? (role === 'admin' && hosts === undefined && !allow ? undefined : [DEFAULT_PROJECT])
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

export function needsApproval(
  { needs_approval }: Principal,
  { operate, params }: Pick<Work, 'operate' | 'params'>,
): boolean {
  return needs_approval === true && operationNamed(operate).changes(params)
}
