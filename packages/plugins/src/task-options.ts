import {
  ExedError,
  messageOf,
  type ReleasePlugin,
  type TaskAction,
  type TaskPlugin,
  type TSchema,
} from '@exed/core'
import { TooSlow, withinTime } from '@exed/core/timing'
import { compileCheck } from '@exed/validation'

export type TaskLike = TaskPlugin | ReleasePlugin

const CHECK_MS = 100

type Check = ReturnType<typeof compileCheck>
const checks = new WeakMap<TaskLike, Check>()

/** A plugin's schema as it is enforced: an option that it does not name is refused, unless it says otherwise. */
export function closedSchema(schema: TSchema): TSchema {
  if (schema.type === 'array' && schema.items?.type) return { ...schema, items: closedSchema(schema.items) }
  if (!schema.properties) return schema
  const properties = Object.entries<TSchema>(schema.properties).map(([name, inner]) => [
    name,
    closedSchema(inner),
  ])
  return { additionalProperties: false, ...schema, properties: Object.fromEntries(properties) }
}

/** Throws if the schema is not valid. */
export function optionsCheck(plugin: TaskLike): Check {
  const check = checks.get(plugin) ?? compileCheck(closedSchema(plugin.options))
  checks.set(plugin, check)
  return check
}

/** The options with their defaults filled in, or a 400. `field` is where the request has them. */
export function readOptions(plugin: TaskLike, action: TaskAction, field: string, given: object = {}) {
  const named = Object.entries(given).filter(([, value]) => value !== null)
  const options = structuredClone(Object.fromEntries(named))
  checkRelations(plugin.options, options, field)
  const check = optionsCheck(plugin)
  try {
    // A pattern in a plugin's schema may take for ever on what a caller sends.
    withinTime(CHECK_MS, () => check(options, field))
  } catch (error) {
    if (!(error instanceof TooSlow)) throw error
    throw new ExedError(
      'bad_parameter',
      `${field} is refused: checking it against its schema ${error.message}`,
    )
  }
  try {
    plugin.validate?.(options, action)
  } catch (error) {
    throw new ExedError('bad_parameter', `${field}: ${messageOf(error)}`)
  }
  return options
}

function checkRelations(schema: TSchema, value: unknown, field: string): void {
  if (typeof value !== 'object' || value === null) return
  const given = value as Record<string, unknown>
  const isSet = (name: string) => given[name] !== undefined && given[name] !== false
  for (const [name, inner] of Object.entries<TSchema>(schema.properties ?? {})) {
    if (!isSet(name)) continue
    const missing = (inner.requires as string[] | undefined)?.find((other) => !isSet(other))
    if (missing) throw new ExedError('bad_parameter', `${field}.${name} requires ${field}.${missing}`)
    const clash = (inner.excludes as string[] | undefined)?.find(isSet)
    if (clash) throw new ExedError('bad_parameter', `${field}.${name} cannot go with ${field}.${clash}`)
    checkRelations(inner, given[name], `${field}.${name}`)
  }
}
