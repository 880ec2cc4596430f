import {
  ExedError,
  type JobFields,
  type OperationName,
  operationNamed,
  respelledNumbers,
  type RunOptions,
  stringifyExact,
} from '@exed/core'
import type { Work } from '@exed/core/work'
import { type Admission, DEFAULT_POOL, type JobSpec } from '@exed/store'
import { isTaskOperation, planTask } from '../plugins/task-plan.js'
import type { Runtime } from '../runtime.js'
import { findSecrets } from '../secrets/find.js'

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
  const hasSecrets = findSecrets(runtime.plugins, work).values.length > 0
  runtime.executors.for(isTaskOperation(operate) ? undefined : operate, options.executor, hasSecrets)
  return work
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
  const work = describeWork(runtime, operate, body)
  return {
    ...work,
    ...(stringifyExact(work.params) !== JSON.stringify(work.params) && { exact: true }),
    warnings: numberWarnings(work),
    notify,
    pool: body.pool ?? DEFAULT_POOL,
    slices: body.slices === 1 ? undefined : body.slices,
    onConflict: body.on_conflict ?? 'reject',
  }
}

/** Elsewhere a secret goes into the environment, as the text that it was sent as. */
function numberWarnings({ operate, params }: Omit<Work, 'hosts'>): string[] {
  if (!['deploy', 'playbook', 'module'].includes(operate)) return []
  return ['extra_vars', 'args', 'secret_vars'].flatMap((field) =>
    respelledNumbers(field, params[field], field === 'secret_vars'),
  )
}

/** What the config says of every job. */
export function admissionFor({ config }: Runtime): Admission {
  const onFailure = config.webhooks.filter((webhook) => webhook.onFailure).map(({ name }) => name)
  return { maxQueued: config.limits.max_queued, onFailure }
}
