// The variables that all of a run's playbooks get: from its file, from its inputs, and from an outer run.
import type { JobWork } from '@exed/admission'
import { checkVariables, ExedError, isContainer } from '@exed/core'
import type { Fields, Runbook, Step } from './runbook.js'

/** What a step's stored request has beside its fields. */
export interface Variables {
  /** The step's `vars`. */
  written?: Fields
  /** The file's `extra_vars`. */
  fixed?: Fields
  /** By the name of each variable, the input that gives it. */
  fromInputs?: Record<string, string>
  /** The inputs that are maps of more. */
  maps?: string[]
}

export interface Variable {
  value: unknown
  isSealed: boolean
}

type RunParams = Pick<JobWork, 'params' | 'secretAt'>

const unlessEmpty = <T extends object>(some: T | undefined) =>
  some && Object.keys(some).length > 0 ? some : undefined

/** Undefined if the file sets none for that step. */
export function variablesFor(
  { inputs, extra_vars }: Runbook,
  { vars }: Pick<Step, 'vars'> = {},
): Variables | undefined {
  const declared = Object.entries(inputs)
  const parts = {
    written: vars,
    fixed: extra_vars,
    fromInputs: Object.fromEntries(
      declared.flatMap(([name, { variable }]) => (variable ? [[variable, name]] : [])),
    ),
    maps: declared.flatMap(([name, { variables }]) => (variables ? name : [])),
  }
  return unlessEmpty(Object.fromEntries(Object.entries(parts).filter(([, part]) => unlessEmpty(part))))
}

export const isSecretAt = ({ secretAt }: Pick<JobWork, 'secretAt'>, field: string, name?: string) =>
  secretAt?.some((path) => path[0] === field && path[1] === name) ?? false

/** Each source wins over those before it. */
export function variablesOfRun(
  run: RunParams,
  { fixed = {}, fromInputs = {}, maps = [] }: Variables = {},
): Map<string, Variable> {
  const { inputs = {}, handed_vars: handed = {} } = run.params as Record<string, Fields | undefined>
  const all = new Map<string, Variable>()
  for (const [name, value] of Object.entries(fixed)) all.set(name, { value, isSealed: false })
  for (const [name, input] of Object.entries(fromInputs))
    if (Object.hasOwn(inputs, input))
      all.set(name, { value: inputs[input], isSealed: isSecretAt(run, 'inputs', input) })
  for (const input of maps) {
    const [map, field] = [inputs[input], `inputs.${input}`]
    if (!isContainer(map)) continue
    checkVariables(field, map)
    for (const [name, value] of Object.entries(map)) {
      // It would get round that input's checks, and its secrecy.
      if (Object.hasOwn(fromInputs, name))
        throw new ExedError(
          'bad_parameter',
          `${field} has ${name}; give that as the input ${fromInputs[name]}`,
        )
      all.set(name, { value, isSealed: isSecretAt(run, 'inputs', input) })
    }
  }
  for (const [name, value] of Object.entries(handed))
    all.set(name, { value, isSealed: isSecretAt(run, 'handed_vars', name) })
  return all
}

export const valuesOf = (variables: Iterable<[string, Variable]>): Fields =>
  Object.fromEntries([...variables].map(([name, { value }]) => [name, value]))

/** Where the sealed ones lie, once they are the map `field` of a request. */
export const secretPathsOf = (field: string, variables: Iterable<[string, Variable]>) =>
  [...variables].flatMap(([name, { isSealed }]) => (isSealed ? [[field, name]] : []))
