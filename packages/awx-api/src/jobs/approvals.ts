import { ApiError } from '@exed/client'
import type { StepView } from '@exed/core'
import type { JobRecord } from '@exed/store'
import { type Answer, type Backend, type Call, urlOf } from '../call.js'
import { MODELS } from '../lists/models.js'
import { notFound } from '../refusals.js'
import { userOf } from '../service.js'
import { JOBS, kindOf, lookUp, type Numbered } from './find.js'
import { hasFailed, isOver, statusOfStep, timeOf } from './status.js'

const COLLECTION = 'workflow_approvals'

export interface Approval extends Numbered {
  step: StepView
}

export const isAsked = (step: StepView) => step.approve !== undefined && statusOfStep(step) !== undefined

/** A run keeps the time of an approval, but not those of its question or of a denial. The run's own stand in. */
export function approvalOutline({ times, progress }: JobRecord, step: StepView) {
  const status = statusOfStep(step)!
  const { approvedAt } = progress!.steps.find(({ name }) => name === step.name)!
  return {
    type: 'workflow_approval',
    name: step.approve!,
    status,
    failed: hasFailed(status),
    launch_type: 'workflow',
    created: timeOf(times.began),
    started: timeOf(times.began),
    finished: isOver(status) ? timeOf(approvedAt ?? times.ended ?? times.began) : null,
  }
}

export async function findApproval(backend: Backend, number: string): Promise<Approval> {
  const found = await lookUp(backend, number)
  const step = found?.record.job.steps?.find(({ name }) => name === found.step)
  if (!step || !isAsked(step)) throw notFound(MODELS[COLLECTION].name)
  return { id: Number(number), record: found!.record, step }
}

export async function approvalView(backend: Backend, { id, record, step }: Approval) {
  const outline = approvalOutline(record, step)
  const { name, id: templateId } = record.progress!.awx ?? {}
  const run = { id: await backend.store.awxNumbers.numberOf(record.jid), name }
  const decider = step.approved_by ?? step.rejected_by
  const { approve } = outline.status === 'pending' ? await backend.clientFor().actions(record.jid) : {}
  return {
    id,
    ...outline,
    url: urlOf(COLLECTION, id),
    related: {
      approve: urlOf(COLLECTION, id, 'approve'),
      deny: urlOf(COLLECTION, id, 'deny'),
      source_workflow_job: urlOf(JOBS[kindOf(record)], run.id),
    },
    summary_fields: {
      workflow_job: run,
      source_workflow_job: run,
      workflow_job_template: { id: templateId, name },
      created_by: userOf(record.job.actor),
      approved_or_denied_by: decider && userOf(decider),
    },
    description: '',
    job_explanation: step.reason ?? step.message ?? '',
    can_approve_or_deny: approve !== undefined && !approve.refusal,
    approval_expiration: outline.status === 'pending' ? timeOf(step.until && step.until * 1000) : null,
    timed_out: step.phase === 'timed_out',
    exed: { jid: record.jid, step: step.name },
  }
}

export async function decide(call: Call, number: string, verb: 'approve' | 'reject'): Promise<Answer> {
  const { record, step } = await findApproval(call, number)
  try {
    await call.clientFor()[verb](record.jid, step.name)
    return { status: 204 }
  } catch (error) {
    if (!(error instanceof ApiError) || error.code !== 'wrong_phase') throw error
    return { status: 400, body: { error: 'This workflow step has already been approved or denied.' } }
  }
}
