import { ERROR_STATUS, type ExedError, redactUrls, toRfc3339 } from '@exed/core'
import type { Work } from '@exed/core/work'
import { findSecrets } from '@exed/secrets'
import type { AuditEvent } from '@exed/store'
import type { FastifyRequest } from 'fastify'
import type { Context } from '../context.js'

const ACCESS_REFUSALS = new Set(['unauthorized', 'forbidden', 'too_many_failures'])

/** Who asks, and how. It is a request, or what is kept of one that is carried out after its answer. */
export type Asker = Pick<
  FastifyRequest,
  'principal' | 'ip' | 'method' | 'url' | 'id' | 'audited' | 'unaudited' | 'outOfScope'
> & {
  routeOptions: { config: { action?: string } }
}

/** Notes what a request is about as that becomes known, so that its record has it whatever the outcome. */
export function noteForAudit(request: Asker, facts: Partial<AuditEvent>): void {
  request.audited = { ...request.audited, ...facts }
}

export function noteWork(
  { plugins }: Context,
  request: Asker,
  work: Omit<Work, 'hosts'> & { runAt?: number },
): void {
  const { requests: _, ...args } = findSecrets(plugins, work).shown
  // Only a runbook's file says which of its inputs are secret.
  if (!work.secretAt) delete args.inputs
  const start = {
    ...(work.runAt !== undefined && { run_at: toRfc3339(work.runAt) }),
    ...(work.overrideFreeze && { override_freeze: work.overrideFreeze }),
  }
  noteForAudit(request, { operate: work.operate, args: { ...args, ...work.options, ...start } })
}

export function factsOf({ principal, ip, method, url, id, routeOptions, audited }: Asker) {
  return {
    actor: principal.name,
    identity: principal.identity,
    ip,
    action: routeOptions.config.action ?? 'access',
    method,
    path: redactUrls(url.split('?')[0]!).slice(0, 200),
    reqId: id,
    ...audited,
  }
}

export function audit(
  { store }: Context,
  request: Asker,
  outcome: string,
  facts?: Partial<AuditEvent>,
): void {
  store.audit.record({ ...factsOf(request), outcome, ...facts })
}

export function auditRefusal(context: Context, request: Asker, { code, message }: ExedError): void {
  if (
    request.unaudited ||
    !(request.routeOptions.config.action ?? (ACCESS_REFUSALS.has(code) || request.outOfScope))
  )
    return
  audit(context, request, 'refused', {
    status: ERROR_STATUS[code],
    message: redactUrls(message).slice(0, 1000),
  })
}
