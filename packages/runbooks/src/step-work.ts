// Turns a step's request into work, by the road that a POST of it would take.
import { describeJob, type JobWork, usualPool } from '@exed/admission'
import { type JobFields, type OperationName, operationNamed } from '@exed/core'
import { bodySchema, findTask, isTaskOperation } from '@exed/plugins/requests'
import type { Runtime } from '@exed/runtime'
import type { StepProgress } from '@exed/store'
import { compileCheck } from '@exed/validation'
import { ABSENT, fill, type Reference, referencesOf } from './references.js'
import { type Fields, type Input, VARIABLE_FIELDS, withPlainNumbers } from './runbook.js'
import {
  isSecretAt,
  secretPathsOf,
  valuesOf,
  type Variable,
  type Variables,
  variablesOfRun,
} from './variables.js'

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

export type StoredRequest = Fields & { inner?: Inner; variables?: Variables }

/** One step of one run, which has its secrets open. */
export interface StepOrder {
  /** As it would be in the step's project. */
  run: JobWork
  operate: OperationName
  request: Fields
  variables?: Variables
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
  const { inner, variables, ...request } = (run.params.requests as StoredRequest[])[steps.indexOf(step)]!
  return { run: runIn(runtime, run, step), operate: step.operate as OperationName, request, variables, inner }
}

export function canDryRun({ plugins }: Runtime, { operate, request }: Omit<StepOrder, 'run'>): boolean {
  if (isTaskOperation(operate))
    return findTask(plugins, operate, request).loaded.plugin.supportsCheck === true
  return operationNamed(operate).options.includes('check')
}

/** Those of the run that this step gets. It keeps its own `secret_vars`. */
export function sharedVariables({ run, operate, request, variables }: StepOrder): Map<string, Variable> {
  if (!Object.hasOwn(operationNamed(operate).params, 'extra_vars')) return new Map()
  const shared = variablesOfRun(run, variables)
  for (const name of Object.keys(request.secret_vars ?? {})) shared.delete(name)
  return shared
}

/** The body of the step's POST. */
export function bodyOf(order: StepOrder, statOf: StatOf): JobFields & Fields {
  const { run, operate, request } = order
  const shared = sharedVariables(order)
  const { project, ref, pool, params, options } = run
  const inputs = params.inputs as Fields
  const own = fill(request, (reference) => {
    if (reference.input === undefined) return statOf(reference)
    return Object.hasOwn(inputs, reference.input) ? inputs[reference.input] : (reference.otherwise ?? ABSENT)
  })
  const handedOn = (['check', 'diff'] as const).filter(
    (name) => options[name] && operationNamed(operate).options.includes(name),
  )
  const body = {
    pool,
    become_password: params.become_password,
    ...withPlainNumbers(own, ([field]) => VARIABLE_FIELDS.includes(`${field}`)),
    ...(shared.size > 0 && { extra_vars: { ...(own.extra_vars as Fields), ...valuesOf(shared) } }),
    // An input may be one host or several.
    targets: operate === 'runbook' ? undefined : [own.targets].flat(2),
    ...Object.fromEntries(handedOn.map((name) => [name, true])),
    credentials: options.credentials ? [options.credentials, own.credentials ?? []].flat() : own.credentials,
    project,
    ref,
  }
  return Object.fromEntries(Object.entries(body).filter(([, value]) => value !== undefined)) as JobFields
}

export const isSecretInput = (run: Pick<JobWork, 'secretAt'>, input?: string) =>
  isSecretAt(run, 'inputs', input)

export function workOf(runtime: Runtime, order: StepOrder, body: JobFields): JobWork {
  const { run, operate, request, variables: { written } = {} } = order
  if (!checks.has(operate)) checks.set(operate, compileCheck(bodySchema(runtime.plugins, operate)))
  checks.get(operate)!(body)
  const secretAt = referencesOf(request).flatMap(([{ input }, path]) =>
    isSecretInput(run, input) ? [path.map(String)] : [],
  )
  secretAt.push(...secretPathsOf('extra_vars', sharedVariables(order)))
  return {
    ...describeJob(runtime, operate, { ...body, ...(written && { runbook_vars: written }) }),
    commit: run.commit,
    ...(secretAt.length > 0 && { secretAt }),
  }
}
