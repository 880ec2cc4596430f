import { HIDDEN, isContainer, redactUrls, type TSchema, urlPasswords } from '@exed/core'
import type { Work } from '@exed/core/work'
import type { Loaded } from '@exed/plugins'
import { findTask, isTaskOperation, OPTIONS_FIELD } from '@exed/plugins/requests'
import { leavesOf } from '@exed/core/leaves'

export interface Secrets {
  /** What to mask. */
  values: string[]
  /** The request's parameters, fit to be stored and shown. */
  shown: Record<string, unknown>
  /** Whether any was marked as secret, rather than found in a URL. */
  declared: boolean
}

const ALL_SECRET = { additionalProperties: { secret: true } }

/** Finds a request's secrets: its secret_vars, its secret options, and the passwords in its URLs. */
export function findSecrets(plugins: Loaded[], work: Omit<Work, 'hosts'>): Secrets {
  const found = { values: [] as string[], declared: false }

  function walk(value: unknown, schema: Partial<TSchema> | undefined): unknown {
    if (schema?.secret === true) {
      found.declared = true
      found.values.push(...leavesOf(value))
      return HIDDEN
    }
    if (typeof value === 'string') {
      found.values.push(...urlPasswords(value))
      return redactUrls(value)
    }
    if (!isContainer(value)) return value
    const branches: Partial<TSchema>[] = [schema ?? {}, ...(schema?.anyOf ?? []), ...(schema?.allOf ?? [])]
    const inner = (key: string) => mergedSchema(branches.flatMap((branch) => schemaAt(branch, key) ?? []))
    if (Array.isArray(value)) return value.map((item, index) => walk(item, inner(String(index))))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, walk(item, inner(key))]))
  }

  const { operate, params, secretAt = [] } = work
  const options = isTaskOperation(operate) && {
    [OPTIONS_FIELD[operate]]: findTask(plugins, operate, params).loaded.plugin.options,
  }
  const always = { properties: { secret_vars: ALL_SECRET, become_password: { secret: true }, ...options } }
  const shown = walk(params, { anyOf: [always, ...secretAt.map(secretSchemaAt)] }) as Secrets['shown']
  return { ...found, shown }
}

function secretSchemaAt([name, ...rest]: string[]): Partial<TSchema> {
  return name === undefined ? { secret: true } : { properties: { [name]: secretSchemaAt(rest) } }
}

function schemaAt(schema: Partial<TSchema>, key: string): Partial<TSchema> | undefined {
  const byPattern = Object.values<TSchema>(schema.patternProperties ?? {})[0]
  return (
    schema.properties?.[key] ??
    schema.items?.[key] ??
    schema.items ??
    byPattern ??
    schema.additionalProperties
  )
}

/** A value is secret if any of the forms that it may take says so. */
function mergedSchema(schemas: Partial<TSchema>[]): Partial<TSchema> {
  const forms = schemas.flatMap((schema) => [schema, ...(schema.anyOf ?? [])]) as Partial<TSchema>[]
  return { secret: forms.some((form) => form.secret === true), anyOf: forms }
}
