import {
  DEFAULT_PROJECT,
  ExedError,
  type JobFields,
  type OperationName,
  operationNamed,
  type ProjectChoice,
  respelledNumbers,
  type RunOptions,
  stringifyExact,
} from '@exed/core'
import type { Work } from '@exed/core/work'
import { type Admission, DEFAULT_POOL, type JobSpec } from '@exed/store'
import { isTaskOperation, planTask } from '../plugins/task-plan.js'
import type { Runtime } from '../runtime.js'

/** Splits a request's valid fields into parameters and options, and refuses what no project could run. */
export function describeWork(
  runtime: Runtime,
  operate: OperationName,
  fields: ProjectChoice,
): Omit<Work, 'hosts'> {
  const project = runtime.projects.get(fields.project)
  const operation = operationNamed(operate)
  const pick = (names: readonly string[]) =>
    Object.fromEntries(Object.entries(fields).filter(([name]) => names.includes(name)))
  const params = pick([...Object.keys(operation.params), 'become_password'])
  const options: RunOptions = pick(operation.options)
  if (options.become === false && options.become_user) {
    throw new ExedError('bad_parameter', 'become_user cannot go with become = false')
  }
  const work = {
    operate,
    params,
    options,
    project: project.isDefault ? undefined : project.name,
    ref: fields.ref,
  }
  if (isTaskOperation(operate)) planTask(runtime.plugins, operate, work)
  else operation.toArgs(params)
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
    pool: body.pool ?? runtime.projects.get(work.project).config.pool ?? DEFAULT_POOL,
    fleet: fleetOf(runtime, work),
    slices: body.slices === 1 ? undefined : body.slices,
    onConflict: body.on_conflict ?? 'reject',
  }
}

/** As a job stores it. */
export function fleetOf({ projects }: Runtime, { project }: Pick<Work, 'project'>): string | undefined {
  const { fleet } = projects.get(project).config
  return fleet === DEFAULT_PROJECT ? undefined : fleet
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
