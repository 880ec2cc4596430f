// Turns a step's request into work, by the road that a POST of it would take.
import { describeJob, type JobWork } from '@exed/admission'
import { type JobFields, operationNamed, type StepOperation } from '@exed/core'
import { bodySchema, findTask, isTaskOperation } from '@exed/plugins/requests'
import type { Runtime } from '@exed/runtime'
import { compileCheck } from '@exed/validation'
import { fill, type Reference, referencesOf } from './references.js'
import { type Fields, VARIABLE_FIELDS, withPlainNumbers } from './runbook.js'

export type StatOf = (reference: Extract<Reference, { stat: string }>) => unknown

const checks = new Map<StepOperation, ReturnType<typeof compileCheck>>()

export function canDryRun({ plugins }: Runtime, operate: StepOperation, request: Fields): boolean {
  if (isTaskOperation(operate))
    return findTask(plugins, operate, request).loaded.plugin.supportsCheck === true
  return operationNamed(operate).options.includes('check')
}

/** The body of the step's POST. `run` has its secrets open. */
export function bodyOf(
  run: JobWork,
  operate: StepOperation,
  request: Fields,
  statOf: StatOf,
): JobFields & Fields {
  const { project, ref, pool, params, options } = run
  const inputs = params.inputs as Fields
  const own = fill(request, (reference) =>
    reference.input === undefined ? statOf(reference) : inputs[reference.input],
  )
  const handedOn = (['check', 'diff'] as const).filter(
    (name) => options[name] && operationNamed(operate).options.includes(name),
  )
  const body = {
    pool,
    become_password: params.become_password,
    ...withPlainNumbers(own, ([field]) => VARIABLE_FIELDS.includes(`${field}`)),
    // An input may be one host or several.
    targets: [own.targets].flat(2),
    ...Object.fromEntries(handedOn.map((name) => [name, true])),
    credentials: options.credentials ? [options.credentials, own.credentials ?? []].flat() : own.credentials,
    project,
    ref,
  }
  return Object.fromEntries(Object.entries(body).filter(([, value]) => value !== undefined)) as JobFields
}

export function workOf(
  runtime: Runtime,
  run: JobWork,
  operate: StepOperation,
  request: Fields,
  statOf: StatOf,
): JobWork {
  const body = bodyOf(run, operate, request, statOf)
  if (!checks.has(operate)) checks.set(operate, compileCheck(bodySchema(runtime.plugins, operate)))
  checks.get(operate)!(body)
  const isSecret = ({ input }: Reference) =>
    run.secretAt?.some(([field, name]) => field === 'inputs' && name === input)
  const secretAt = referencesOf(request).flatMap(([reference, path]) =>
    isSecret(reference) ? [path.map(String)] : [],
  )
  return {
    ...describeJob(runtime, operate, body),
    commit: run.commit,
    ...(secretAt.length > 0 && { secretAt }),
  }
}
