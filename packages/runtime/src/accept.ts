import { ExedError, type JobFields, type OperationName, operationNamed, type RunOptions } from '@exed/core'
import type { Work } from './dispatch/perform.js'
import type { Runtime } from './runtime.js'
import { DEFAULT_POOL } from './store/delivery.js'
import type { Admission } from './store/jobs.js'
import type { JobSpec } from './store/record.js'
import { resolveTargets } from './targets.js'
import { isTaskOperation, planTask } from './tasks/plan.js'

/** Splits a request's valid fields into parameters and options, and refuses what could not run. */
export function describeWork(runtime: Runtime, operate: OperationName, fields: object): Omit<Work, 'hosts'> {
  const operation = operationNamed(operate)
  const pick = (names: readonly string[]) =>
    Object.fromEntries(Object.entries(fields).filter(([name]) => names.includes(name)))
  const params = pick(Object.keys(operation.params))
  const options: RunOptions = pick(operation.options)
  if (options.become === false && options.become_user) {
    throw new ExedError('bad_parameter', 'become_user cannot go with become = false')
  }
  const work = { operate, params, options }
  if (isTaskOperation(operate)) planTask(runtime.plugins, operate, work)
  else operation.toArgs(params)
  runtime.executors.for(isTaskOperation(operate) ? undefined : operate, options.executor)
  return work
}

export async function resolveHosts(
  { config, executors }: Runtime,
  targets: readonly string[],
): Promise<string[]> {
  const limit = config.limits.max_targets
  const checkCount = ({ length }: readonly string[]) => {
    if (length > limit)
      throw new ExedError('bad_parameter', `${length} targets are over ${limit}, the limit max_targets`)
  }
  checkCount(targets)
  const hosts = await resolveTargets(executors.inventory, targets)
  checkCount(hosts)
  return hosts
}

/** All that a valid POST body says of its job, but for the hosts. */
export function describeJob(
  runtime: Runtime,
  operate: OperationName,
  body: JobFields,
): Omit<JobSpec, 'hosts' | 'actor'> {
  const notify = body.notify?.map((name) => name.toLowerCase())
  const unknown = notify?.find((name) => !runtime.config.webhooks.some((webhook) => webhook.name === name))
  if (unknown)
    throw new ExedError(
      'bad_parameter',
      `notify names "${unknown}", but the config has no [webhook.${unknown}]`,
    )
  return {
    ...describeWork(runtime, operate, body),
    notify,
    pool: body.pool ?? DEFAULT_POOL,
    onConflict: body.on_conflict ?? 'reject',
  }
}

/** What the config says of every job. */
export function admissionFor({ config }: Runtime): Admission {
  const onFailure = config.webhooks.filter((webhook) => webhook.onFailure).map(({ name }) => name)
  return { maxQueued: config.limits.max_queued, onFailure }
}
