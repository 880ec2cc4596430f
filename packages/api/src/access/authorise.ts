import { hostsOf, type OperationName } from '@exed/core'
import type { Work } from '@exed/core/work'
import {
  assertAllowed,
  assertInScope,
  assertModuleAllowed,
  hostScope,
  selectHosts,
  type Selection,
} from '@exed/runtime'
import { type JobRecord, noSuchJob } from '@exed/store'
import type { FastifyRequest } from 'fastify'
import type { Context } from '../context.js'
import { noteForAudit, noteWork } from './audit-trail.js'

export function authoriseWork(context: Context, request: FastifyRequest, work: Omit<Work, 'hosts'>): void {
  noteWork(context, request, work)
  assertAllowed(request.principal, work)
  assertModuleAllowed(request.principal, work, context.config.auth.operator_modules)
}

/** The hosts that the targets select, provided that all of them are the caller's to touch. */
export async function authorisedHosts(
  context: Context,
  request: FastifyRequest,
  operate: OperationName,
  targets: string[],
): Promise<Selection> {
  const selection = await selectHosts(context, operate, targets, request.principal.hosts)
  const { hosts } = selection
  noteForAudit(request, { hosts })
  await assertInScope(context.executors.inventory, request.principal, hosts)
  return selection
}

export function scopeOf(
  { executors }: Context,
  { principal }: FastifyRequest,
): Promise<(host: string) => boolean> {
  return hostScope(executors.inventory, principal)
}

/** The job in the path. To a caller who may not see all its hosts, it does not exist. */
export async function readableJob(context: Context, request: FastifyRequest): Promise<JobRecord> {
  const { jid } = request.params as { jid: string }
  const record = await context.store.jobs.get(jid)
  const { operate, operate_args: args, targets: hosts } = record.job
  noteForAudit(request, { jid, operate, args, hosts })
  if (hostsOf(record.job).every(await scopeOf(context, request))) return record
  request.outOfScope = true
  throw noSuchJob(jid)
}

/** The job in the path, provided that the caller could have started it. */
export async function controllableJob(context: Context, request: FastifyRequest): Promise<JobRecord> {
  const record = await readableJob(context, request)
  assertAllowed(request.principal, record.spec)
  return record
}
