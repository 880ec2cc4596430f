// Answers to the approvals among a run's steps.
import { ExedError } from '@exed/core'
import {
  assertUnderstood,
  awaitsNoApproval,
  type JobRecord,
  type Progress,
  rejection,
  type RunbookRun,
  type StepProgress,
  type Store,
} from '@exed/store'
import { withStep } from './order.js'

export interface Gate {
  /** The run whose own step it is. */
  jid: string
  step: string
  /** Its name from the outer run, as in "base/confirm". */
  path: string
}

export interface Decision {
  approves: boolean
  by: string
  reason?: string
}

/** The approvals that a run waits at, with those of the runbooks among its steps. */
export async function gatesOf(store: Store, { jid, progress }: JobRecord): Promise<Gate[]> {
  const gates: Gate[] = []
  for (const { name, phase, inner, jid: own } of progress?.steps ?? []) {
    if (phase === 'awaiting_approval') gates.push({ jid, step: name, path: name })
    const [record] = inner && phase === 'queued' ? await store.jobs.getMany([own!]) : []
    if (record && record.situation !== 'ended')
      gates.push(...(await gatesOf(store, record)).map((gate) => ({ ...gate, path: `${name}/${gate.path}` })))
  }
  return gates
}

/** The one that is meant by `path`, or without that the only one. */
export function gateMeant({ jid }: JobRecord, gates: Gate[], path?: string): Gate {
  const meant = gates.filter((gate) => gate.path === (path ?? gate.path))
  if (meant.length === 1) return meant[0]!
  const names = gates.map((gate) => gate.path).join(', ')
  if (meant.length === 0) throw awaitsNoApproval(jid, `at another step, ${names}`)
  throw new ExedError('wrong_phase', `job ${jid} waits at ${names}; name one with ?step= or --step`)
}

/** An API of an earlier release notes its approval beside the progress. */
export function withEarlierApproval({ progress, gate }: RunbookRun, now: number): Progress {
  const step = gate?.approver && progress.steps.find(({ name }) => name === gate.name)
  return step ? withStep(progress, step, answer({ approves: true, by: gate.approver! }, now)) : progress
}

function answer({ approves, by, reason }: Decision, now: number): Partial<StepProgress> {
  const own = approves
    ? ({ phase: 'done', approved_by: by, approvedAt: now } as const)
    : ({ phase: 'cancelled', rejected_by: by, message: rejection(by, reason) } as const)
  return { ...own, reason, dueAt: undefined }
}

export async function decide(store: Store, { jid, step: name }: Gate, decision: Decision): Promise<void> {
  for (;;) {
    const [run, now] = await Promise.all([store.runbooks.read(jid), store.runbooks.now()])
    if (!run) throw awaitsNoApproval(jid, (await store.jobs.get(jid)).job.phase)
    assertUnderstood(store.features, run.spec, `job ${jid} cannot be decided on`)
    const progress = withEarlierApproval(run, now)
    const step = progress.steps.find((own) => own.name === name && own.phase === 'awaiting_approval')
    if (!step) throw awaitsNoApproval(jid, `past the step ${name}`)
    if (run.cancelReason) throw awaitsNoApproval(jid, 'being cancelled')
    if ((step.dueAt ?? run.gate!.until) <= now) throw awaitsNoApproval(jid, 'past its time')
    if (
      await store.runbooks.move(run, {
        progress: withStep(progress, step, answer(decision, now)),
        wakes: true,
      })
    )
      return
  }
}
