// {$input: NAME} and {$stat: STEP.NAME}, which stand for whole values.
import { isContainer, type TSchema } from '@exed/core'
import type { Fields, Path } from './runbook.js'

export type Reference =
  { input: string; step?: undefined; otherwise?: unknown } | { input?: undefined; step: string; stat: string }

export function referenceIn(value: unknown): Reference | undefined {
  if (!isContainer(value)) return undefined
  const { length } = Object.keys(value)
  if (typeof value.$input === 'string' && length === ('else' in value ? 2 : 1))
    return { input: value.$input, otherwise: value.else ?? undefined }
  if (length !== 1) return undefined
  const [, step, stat] = (typeof value.$stat === 'string' && /^(.+)\.([^.]+)$/.exec(value.$stat)) || []
  return step && stat ? { step, stat } : undefined
}

/** The value of an optional input that was not given. Its key or item is left out. */
export const ABSENT = Symbol('absent')

/** In one pass, so that nothing in a value is ever taken for a reference. One that gets no value stays. */
export function fill(request: Fields, valueOf: (reference: Reference, path: Path) => unknown): Fields {
  function filled(value: unknown, path: Path): unknown {
    const reference = referenceIn(value)
    const given = reference && valueOf(reference, path)
    if (given !== undefined) return given
    if (!isContainer(value)) return value
    const isList = Array.isArray(value)
    const entries = Object.entries(value)
      .map(([key, inner]) => [key, filled(inner, [...path, isList ? Number(key) : key])] as const)
      .filter(([, inner]) => inner !== ABSENT)
    if (!isList) return Object.fromEntries(entries)
    // A field such as tags is not given if none of its items is.
    return path.length === 1 && value.length > 0 && entries.length === 0
      ? ABSENT
      : entries.map(([, item]) => item)
  }
  // As in a body, null means "not given".
  return Object.fromEntries(
    Object.entries(filled(request, []) as Fields).filter(([, value]) => value !== null),
  )
}

export function referencesOf(request: Fields): [Reference, Path][] {
  const found: [Reference, Path][] = []
  fill(request, (reference, path) => found.push([reference, path]))
  return found
}

const IS_REFERENCE = { type: 'object', anyOf: [{ required: ['$input'] }, { required: ['$stat'] }] }

/** A schema in which a reference may stand for any field or item. */
export function allowingReferences(schema: TSchema, isReference: object = IS_REFERENCE): TSchema {
  const within = (inner: TSchema) => allowingReferences(inner, isReference)
  const either = (inner: TSchema) => ({
    description: inner.description,
    if: isReference,
    else: within(inner),
  })
  const { properties, items, anyOf } = schema
  return {
    ...schema,
    ...(properties && {
      properties: Object.fromEntries(
        Object.entries<TSchema>(properties).map(([name, inner]) => [name, either(inner)]),
      ),
    }),
    ...(items && !Array.isArray(items) && { items: either(items) }),
    ...(anyOf && { anyOf: anyOf.map(within) }),
  }
}
