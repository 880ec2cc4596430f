// The one answer to "may this caller do this?". A new limit is a rule here, and perhaps a field of Act.
import { ExedError, type Inventory } from '@exed/core'
import { isRunbook, type Work } from '@exed/core/work'
import { permits } from './allow.js'
import {
  type Caller,
  hasRole,
  hostScope,
  identitiesOf,
  isUnconfined,
  needsApproval,
  poolsOf,
  projectsOf,
  type Role,
} from './caller.js'
import { moduleRefusal } from './modules.js'

/** What a caller wants to do. A request asks again as more becomes known, and a rule judges only what is given. */
export interface Act {
  /** The least role that it takes. */
  role?: Role
  /** It could shed any limit, as by making a token, and so is for an admin who has none. */
  unconfined?: boolean
  /** By its name, even the default one: without it, no project is judged. */
  project?: string
  /** For a worker: the pool whose jobs it takes. */
  serves?: string
  /** The work that it starts, or whose job or schedule it controls. */
  work?: Pick<Work, 'operate' | 'params' | 'ref' | 'overrideFreeze'> &
    Partial<Pick<Work, 'options'>> & { pool?: string }
  /** Given if it starts the work: what the config says of that. */
  starts?: { usualPool: string; operatorModules: string[] }
  /** Given if the work could not wait for an approval. */
  unapproved?: 'at_once' | 'scheduled'
  hosts?: { names: readonly string[]; isOwn: (host: string) => boolean }
  /** The schedule that it sees. `scope` is the `hosts` of the token that put it. */
  schedule?: { scope?: string }
  /** The freeze that it replaces or lifts. `scope` is as for a schedule. */
  freeze?: { scope?: string }
  /** It freezes all the hosts of a project. */
  freezesAll?: boolean
  /** The run that it controls has hosts yet to be found. `scope` is the `hosts` of its starter. */
  openEnded?: { scope?: string }
  /** Who asked for the job that it approves. */
  approves?: Pick<Caller, 'name' | 'identities'>
  /** Who gave the secrets that it sends on to files that may have changed since. */
  reusesSecretsOf?: Pick<Caller, 'name' | 'identities'>
}

/** Returns why not, if it refuses. */
type Rule = (caller: Caller, act: Act) => string | false | undefined

/** The first refusal is the one that the caller gets. */
const RULES: Rule[] = [
  (caller, { role }) =>
    role &&
    !hasRole(caller, role) &&
    `this needs the role ${role === 'approver' ? 'admin or approver' : role}, and the token ${caller.name} has ${caller.role}`,

  (caller, { unconfined }) =>
    unconfined && !isUnconfined(caller) && `this needs an admin with no limits, and ${caller.name} has some`,

  (caller, { project }) => {
    const own = projectsOf(caller)
    if (project === undefined || !own || own.includes(project)) return undefined
    return `the token ${caller.name} is not for the project ${project}; name one of its projects, which are ${own.join(', ')}`
  },

  (caller, { serves }) =>
    serves !== undefined &&
    !poolsOf(caller).includes(serves) &&
    `the token ${caller.name} is not for the pool ${serves}; its pools are ${poolsOf(caller).join(', ')}`,

  ({ name, allow }, { work }) =>
    work &&
    allow &&
    !allow.some((item) => permits(item, work)) &&
    `the token ${name} is confined to ${allow.join(', ')}`,

  // Another ref, or the workdir of another pool, may have another file of the same name.
  ({ name, allow }, { work, starts }) => {
    if (!starts || !work || !isRunbook(work) || !allow || allow.includes('runbook')) return undefined
    if (work.ref === undefined && work.pool === starts.usualPool) return undefined
    return `the token ${name} runs its runbooks as the project has them, and cannot choose a ref or a pool`
  },

  (caller, { work, starts }) => work && starts && moduleRefusal(caller, work, starts.operatorModules),

  (caller, { work, starts }) =>
    starts &&
    work?.overrideFreeze !== undefined &&
    !hasRole(caller, 'admin') &&
    `override_freeze needs the role admin, and the token ${caller.name} has ${caller.role}`,

  // Those that a runbook's steps name are the file's choice, and not the caller's.
  (caller, { work, starts }) => {
    const lacking = work?.options?.credentials?.find((name) => !caller.credentials?.includes(name))
    if (!starts || lacking === undefined || isUnconfined(caller)) return undefined
    return `the token ${caller.name} may not use the credential ${lacking}; it has ${caller.credentials?.join(', ') ?? 'none'}`
  },

  (caller, { work, unapproved }) => {
    if (!work || !unapproved || !needsApproval(caller, work)) return undefined
    return unapproved === 'scheduled'
      ? 'a token that needs approval cannot schedule changes'
      : `the token ${caller.name} needs approval, which only a POST can wait for`
  },

  // The message does not name the other hosts, which the token may not list.
  (caller, { hosts }) =>
    hosts &&
    !hosts.names.every(hosts.isOwn) &&
    `the targets reach beyond "${caller.hosts}", the hosts of the token ${caller.name}`,

  ({ name, hosts }, { schedule }) =>
    schedule &&
    hosts !== undefined &&
    hosts !== schedule.scope &&
    `the token ${name} has only the schedules that were put for "${hosts}"`,

  ({ name, hosts }, { freeze }) =>
    freeze &&
    hosts !== undefined &&
    hosts !== freeze.scope &&
    `the token ${name} may change only the freezes that were put for "${hosts}"`,

  ({ name, hosts }, { freezesAll }) =>
    freezesAll && hosts !== undefined && `the token ${name} may freeze only hosts of "${hosts}"`,

  ({ name, hosts }, { openEnded }) =>
    openEnded &&
    hosts !== undefined &&
    hosts !== openEnded.scope &&
    `the run has steps that may reach beyond "${hosts}", the hosts of the token ${name}`,

  (caller, { approves }) =>
    approves &&
    identitiesOf(caller).some((identity) => identitiesOf(approves).includes(identity)) &&
    'a job is approved by a token other than its own, and not by one that has the same person or maker behind it',

  (caller, { reusesSecretsOf: giver }) =>
    giver &&
    (giver.name !== caller.name || giver.identities?.[0] !== caller.identities?.[0]) &&
    'the job was launched with secrets that another caller gave',
]

function refusalOf(caller: Caller, act: Act): string | undefined {
  for (const rule of RULES) {
    const why = rule(caller, act)
    if (why) return why
  }
  return undefined
}

export const may = (caller: Caller, act: Act): boolean => refusalOf(caller, act) === undefined

/** Throws a 403 unless it may. */
export function authorise(caller: Caller, act: Act): void {
  const why = refusalOf(caller, act)
  if (why) throw new ExedError('forbidden', why)
}

/** The same for hosts, of which only the inventory can say whose they are. */
export async function authoriseHosts(
  caller: Caller,
  inventory: Inventory,
  names: readonly string[],
): Promise<void> {
  authorise(caller, { hosts: { names, isOwn: await hostScope(inventory, caller) } })
}
