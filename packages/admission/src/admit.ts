// The one way in which a job comes to be: for a POST, a retry, an apply, a hook, a firing and a step.
import { type Act, authorise, type Caller } from '@exed/access'
import { DEFAULT_PROJECT } from '@exed/core'
import { isRunbook, type Work } from '@exed/core/work'
import type { Runtime } from '@exed/runtime'
import { sealWork } from '@exed/secrets'
import {
  type Admission,
  type AuditEvent,
  type JobSpec,
  otherProjectsOf,
  type Progress,
  requiredBy,
  type Store,
} from '@exed/store'
import { type JobWork, usualPool } from './describe.js'
import { overrideFacts } from './freezes.js'
import { earlierSelection, idempotencyOf, type Keyed } from './repeats.js'
import { termsFor } from './rules.js'
import { onHosts, type Selection } from './select.js'

/** For a runbook, the request is complete only once its file has been read. */
export interface Prepared extends Selection {
  /** With its secrets open. */
  work?: JobWork
  progress?: Progress
}

export interface Candidate {
  work: JobWork
  /** Without one, the work was authorised and sealed earlier: a schedule's when it was put, a step's with its run. */
  caller?: Caller
  /** Resolves and authorises the hosts. It is not called for a repeat. */
  prepare(): Prepared | Promise<Prepared>
  /** What the job records of where it came from. */
  origin: Pick<JobSpec, 'actor'> &
    Partial<Pick<JobSpec, 'identities' | 'ip' | 'reqId' | 'schedule' | 'fleet'>>
  /** What sees to it that it makes one job, however often it comes. */
  once: Pick<Admission, 'delivery' | 'firing' | 'step'> & { keyed?: Keyed }
  /** For the audit trail, over what the job itself says. */
  audited?(): Partial<AuditEvent>
}

/** Authorises a job, stores it, and records that. */
export async function admit(runtime: Runtime, store: Store, candidate: Candidate) {
  const { caller, origin } = candidate
  const { keyed, ...once } = candidate.once
  if (caller) authoriseWork(runtime, caller, candidate.work)
  const asked = caller ? sealWork(runtime, candidate.work) : candidate.work
  store.connection.assertUsable()

  const keyring = asked.sealed || isRunbook(asked) ? runtime.keyring : undefined
  const idempotency = caller && keyed && idempotencyOf(caller, keyed, keyring)
  const earlier = caller && (await earlierSelection(runtime, store, caller, { ...once, idempotency }))
  const isRepeat = earlier !== undefined
  const prepared: Prepared = earlier ?? (await candidate.prepare())
  const { hosts, commit, progress } = prepared
  if (caller && progress) for (const project of otherProjectsOf(progress)) authorise(caller, { project })
  // What a runbook's steps require can be read only before they are sealed.
  const whole = prepared.work && {
    ...sealWork(runtime, prepared.work),
    requires: requiredBy(prepared.work, progress),
  }
  const isSandboxed = runtime.projects.find(asked.project)?.config.sandbox || asked.sandboxed
  const spec = {
    ...onHosts(whole ?? asked, prepared),
    ...origin,
    sandboxed: isSandboxed ? (true as const) : undefined,
  }

  const { heedsFreezes, overridden, ...terms } = await termsFor({
    runtime,
    store,
    spec,
    progress,
    caller,
    isRepeat,
  })
  const admission = { ...terms, ...once, idempotency, isRepeat, progress }
  const made = await store.jobs.create({ ...spec, heedsFreezes }, admission)
  const record = {
    ...auditFacts({ ...asked, ...origin }),
    outcome: made.replayed ? 'replayed' : terms.approvalMs ? 'awaiting_approval' : 'accepted',
    ...candidate.audited?.(),
    jid: made.jid,
    hosts,
    commit,
  }
  if (overridden?.length && !made.replayed)
    store.audit.record({ ...record, ...overrideFacts(spec, overridden) })
  store.audit.record(record)
  return made
}

/** Throws what the rules of admission would, and makes no job. */
export async function assertAdmissible(
  runtime: Runtime,
  store: Store,
  caller: Caller,
  work: JobWork,
  prepared: Prepared,
): Promise<void> {
  const spec = { ...onHosts(prepared.work ?? work, prepared), actor: caller.name }
  await termsFor({ runtime, store, spec, progress: prepared.progress, caller, isRepeat: false })
}

/** Throws unless the caller may start the work, whatever its hosts turn out to be. */
export function authoriseWork(runtime: Runtime, caller: Caller, work: Omit<Work, 'hosts'>, more?: Act): void {
  const starts = {
    usualPool: usualPool(runtime, work),
    operatorModules: runtime.config.auth.operator_modules,
  }
  authorise(caller, { work, starts, ...more })
}

/** What the audit trail says of work whose secrets are sealed. */
export function auditFacts({
  actor,
  ip,
  operate,
  project,
  params,
  options,
  schedule,
}: Omit<JobSpec, 'hosts'>) {
  return {
    actor,
    ip,
    action: operate,
    operate,
    project: project ?? DEFAULT_PROJECT,
    schedule,
    args: { ...params, ...options, requests: undefined },
  }
}
