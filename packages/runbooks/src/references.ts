// {$input: NAME} and {$stat: STEP.NAME}, which stand for whole values.
import { isContainer, type TSchema } from '@exed/core'
import { type Fields, mapValues, type Path } from './runbook.js'

export type Reference =
  { input: string; step?: undefined } | { input?: undefined; step: string; stat: string }

export function referenceIn(value: unknown): Reference | undefined {
  if (!isContainer(value) || Object.keys(value).length !== 1) return undefined
  if (typeof value.$input === 'string') return { input: value.$input }
  const [, step, stat] = (typeof value.$stat === 'string' && /^(.+)\.([^.]+)$/.exec(value.$stat)) || []
  return step && stat ? { step, stat } : undefined
}

/** In one pass, so that nothing in a value is ever taken for a reference. */
export function fill(request: Fields, valueOf: (reference: Reference, path: Path) => unknown): Fields {
  const filled = mapValues(request, (value, path) => {
    const reference = referenceIn(value)
    return reference && valueOf(reference, path)
  }) as Fields
  // As in a body, null means "not given".
  return Object.fromEntries(Object.entries(filled).filter(([, value]) => value !== null))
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
