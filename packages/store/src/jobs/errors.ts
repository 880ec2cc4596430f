import { ExedError } from '@exed/core'

/** A schedule's firing has no job to make. */
export class FiringRefused extends Error {}

/** The run of a step has changed since it was read. */
export class Overtaken extends Error {}

export function noSuchJob(jid: string): ExedError {
  const hint = /^[\da-f]{4,8}$/.test(jid) ? `; GET /jobs?prefix=${jid} gives a whole jid` : ''
  return new ExedError('no_such_job', `there is no job ${JSON.stringify(jid)}${hint}`)
}

export const isNoSuchJob = (error: unknown) => ExedError.is(error) && error.code === 'no_such_job'

export function hostHeld(jid: string, host: string): ExedError {
  return new ExedError('host_conflict', `operate conflict: job ${jid} holds ${host}`, { jid, host })
}

/** `jid` is empty for an operation that was run by GET. */
export function stalePlan(jid: string, host: string): ExedError {
  const toucher = jid ? `job ${jid}` : 'an operation run by GET'
  const message = `the plan is stale: ${toucher} has touched ${host} since it was made; make a new plan`
  return new ExedError('stale_plan', message, { jid: jid || undefined, host })
}

export function alreadyResumed(jid: string): ExedError {
  const message = `job ${jid} has gone on from that run already; retry that one, or start anew`
  return new ExedError('wrong_phase', message, { jid })
}

export function awaitsNoApproval(jid: string, state: string): ExedError {
  return new ExedError('wrong_phase', `job ${jid} awaits no approval: it is ${state}`)
}

export const rejection = (by: string, reason?: string) => `rejected by ${by}${reason ? `: ${reason}` : ''}`
