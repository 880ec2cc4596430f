// Turns a step's request into work, by the road that a POST of it would take.
import { describeJob, type JobWork, usualPool } from '@exed/admission'
import { type JobFields, type OperationName, operationNamed } from '@exed/core'
import { bodySchema, findTask, isTaskOperation } from '@exed/plugins/requests'
import type { Runtime } from '@exed/runtime'
import type { StepProgress } from '@exed/store'
import { compileCheck } from '@exed/validation'
import { ABSENT, fill, type Reference, referencesOf } from './references.js'
import { type Fields, type Input, VARIABLE_FIELDS, withPlainNumbers } from './runbook.js'

export type StatOf = (reference: Extract<Reference, { stat: string }>) => unknown

/** What a run keeps of a runbook that is its step. */
export interface Inner {
  /** Checked, and with their defaults. */
  inputs: Fields
  /** The declarations of those that come from stats, and so are checked at the step's turn. */
  deferred: Record<string, Input>
  requests: (StoredRequest | null)[]
  secretAt: string[][]
}

export type StoredRequest = Fields & { inner?: Inner }

/** One step of one run, which has its secrets open. */
export interface StepOrder {
  /** As it would be in the step's project. */
  run: JobWork
  operate: OperationName
  request: Fields
}

const checks = new Map<OperationName, ReturnType<typeof compileCheck>>()

/** A ref and a pool mean nothing to another project, and a sandbox is each project's own matter. */
export function runIn(runtime: Runtime, run: JobWork, { project, commit }: Partial<StepProgress>): JobWork {
  if (project === undefined) return run
  return {
    ...run,
    project,
    commit,
    ref: undefined,
    pool: usualPool(runtime, { project }),
    sandboxed: undefined,
  }
}

export function orderOf(runtime: Runtime, run: JobWork, steps: StepProgress[], step: StepProgress) {
  const { inner, ...request } = (run.params.requests as StoredRequest[])[steps.indexOf(step)]!
  return { run: runIn(runtime, run, step), operate: step.operate as OperationName, request, inner }
}

export function canDryRun({ plugins }: Runtime, { operate, request }: Omit<StepOrder, 'run'>): boolean {
  if (isTaskOperation(operate))
    return findTask(plugins, operate, request).loaded.plugin.supportsCheck === true
  return operationNamed(operate).options.includes('check')
}

/** The body of the step's POST. */
export function bodyOf({ run, operate, request }: StepOrder, statOf: StatOf): JobFields & Fields {
  const { project, ref, pool, params, options } = run
  const inputs = params.inputs as Fields
  const own = fill(request, (reference) => {
    if (reference.input === undefined) return statOf(reference)
    return Object.hasOwn(inputs, reference.input) ? inputs[reference.input] : ABSENT
  })
  const handedOn = (['check', 'diff'] as const).filter(
    (name) => options[name] && operationNamed(operate).options.includes(name),
  )
  const body = {
    pool,
    become_password: params.become_password,
    ...withPlainNumbers(own, ([field]) => VARIABLE_FIELDS.includes(`${field}`)),
    // An input may be one host or several.
    targets: operate === 'runbook' ? undefined : [own.targets].flat(2),
    ...Object.fromEntries(handedOn.map((name) => [name, true])),
    credentials: options.credentials ? [options.credentials, own.credentials ?? []].flat() : own.credentials,
    project,
    ref,
  }
  return Object.fromEntries(Object.entries(body).filter(([, value]) => value !== undefined)) as JobFields
}

export const isSecretInput = ({ secretAt }: Pick<JobWork, 'secretAt'>, input?: string) =>
  secretAt?.some(([field, name]) => field === 'inputs' && name === input) ?? false

export function workOf(runtime: Runtime, { run, operate, request }: StepOrder, body: JobFields): JobWork {
  if (!checks.has(operate)) checks.set(operate, compileCheck(bodySchema(runtime.plugins, operate)))
  checks.get(operate)!(body)
  const secretAt = referencesOf(request).flatMap(([{ input }, path]) =>
    isSecretInput(run, input) ? [path.map(String)] : [],
  )
  return {
    ...describeJob(runtime, operate, body),
    commit: run.commit,
    ...(secretAt.length > 0 && { secretAt }),
  }
}
