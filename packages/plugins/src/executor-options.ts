// The options that executors add to an operation's requests.
import {
  type ExecutorOperation,
  type ExecutorPlugin,
  getSchema,
  isContainer,
  OPERATION_NAMES,
  type OperationName,
  postSchema,
  type TProperties,
  Type,
} from '@exed/core'
import type { Loaded } from './loaded.js'
import { isTaskOperation } from './task-plan.js'

export const optionsOf = (
  { options }: Pick<ExecutorPlugin, 'options'>,
  operate: OperationName,
): TProperties => options?.[operate as ExecutorOperation] ?? {}

/** Those of all executors, whichever a project uses. None is required. */
export function declaredOptions(plugins: Loaded[], operate: OperationName): TProperties {
  const all = plugins.flatMap(({ plugin }) =>
    plugin.kind === 'executor' ? Object.entries(optionsOf(plugin, operate)) : [],
  )
  return Object.fromEntries(all.map(([name, schema]) => [name, Type.Optional(schema)]))
}

/** The body of an operation's POST on this server. */
export const bodySchema = (plugins: Loaded[], operate: OperationName) =>
  postSchema(operate, declaredOptions(plugins, operate))

/** A request is checked once for all executors, so they must agree on what a name means. */
export function optionClash(plugin: ExecutorPlugin, loaded: Loaded[]): string | undefined {
  for (const [operation, options] of Object.entries(plugin.options ?? {})) {
    const operate = OPERATION_NAMES.find((name) => name === operation)
    if (!operate || operate === 'runbook' || isTaskOperation(operate))
      return `it has options for ${operation}, which is not an operation of executors`
    const taken: TProperties = { ...getSchema(operate).properties, ...bodySchema(loaded, operate).properties }
    for (const [name, schema] of Object.entries(options)) {
      if (!isContainer(schema)) return `its option ${name} of ${operate} must be a schema`
      if (name in taken && JSON.stringify(taken[name]) !== JSON.stringify(schema))
        return `the field ${name} of ${operate} is taken, with another schema`
    }
  }
  return undefined
}
