import {
  DEFAULT_PROJECT,
  ExedError,
  type JobFields,
  type OperationName,
  operationNamed,
  type ProjectChoice,
  readRfc3339,
  respelledNumbers,
  type RunOptions,
  type StartFields,
  stringifyExact,
} from '@exed/core'
import { RUNBOOK_PARAMS, type Work } from '@exed/core/work'
import { DEFAULT_POOL, type JobSpec } from '@exed/store'
import { declaredOptions, isTaskOperation, planTask } from '@exed/plugins/requests'
import type { Runtime } from '@exed/runtime'

/** A job before it has hosts. */
export type JobWork = Omit<JobSpec, 'hosts' | 'actor'>

function fieldsOf({ plugins }: Pick<Runtime, 'plugins'>, operate: OperationName) {
  const { params, options } = operationNamed(operate)
  return {
    params: [...Object.keys(params), 'become_password', ...(RUNBOOK_PARAMS[operate] ?? [])],
    options: [...new Set([...options, ...Object.keys(declaredOptions(plugins, operate))])],
  }
}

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
  const known = fieldsOf(runtime, operate)
  const params = pick(known.params)
  const options: RunOptions = pick(known.options)
  if (options.credentials?.length) options.credentials = options.credentials.map((name) => name.toLowerCase())
  else delete options.credentials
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
  body: Omit<JobFields, 'targets'>,
): JobWork {
  const notify = body.notify?.map((name) => name.toLowerCase())
  assertWebhooks(runtime, notify)
  const work = describeWork(runtime, operate, body)
  return {
    ...work,
    ...(stringifyExact(work.params) !== JSON.stringify(work.params) && { exact: true }),
    warnings: numberWarnings(work),
    notify,
    pool: body.pool ?? usualPool(runtime, work),
    fleet: fleetOf(runtime, work),
    slices: body.slices === 1 ? undefined : body.slices,
    onConflict: body.on_conflict ?? 'reject',
    ...describeStart(body),
  }
}

export function assertWebhooks({ config }: Runtime, names: string[] = []): void {
  const unknown = names.find((name) => !config.webhooks.some((webhook) => webhook.name === name))
  if (unknown)
    throw new ExedError(
      'bad_parameter',
      `notify names "${unknown}", but the config has no [webhook.${unknown}]`,
    )
}

export function describeStart(fields: StartFields): Pick<JobSpec, 'runAt' | 'overrideFreeze'> {
  const { run_at, override_freeze } = fields
  return {
    ...(run_at !== undefined && { runAt: readRfc3339('run_at', run_at) }),
    ...(override_freeze !== undefined && { overrideFreeze: override_freeze }),
  }
}

export function usualPool({ projects }: Runtime, { project }: Pick<Work, 'project'>): string {
  return projects.get(project).config.pool ?? DEFAULT_POOL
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
