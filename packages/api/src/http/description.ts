// Makes the OpenAPI description fit for generators: named schemas, and every status that a route can give.
import { STATUS_CODES } from 'node:http'
import { isContainer } from '@exed/core'
import type { FastifySchema, RouteOptions } from 'fastify'
import { ErrorSchema } from './errors.js'

export function withErrors(schema: FastifySchema, { method, config }: RouteOptions): FastifySchema {
  const hasInput =
    Object.keys((schema.querystring as { properties?: object } | undefined)?.properties ?? {}).length > 0
  const statuses = [
    400,
    413,
    500,
    503,
    ...(config?.public ? [] : [401, 403, 429]),
    ...(schema.params || hasInput ? [404] : []),
    ...(method === 'GET' ? [] : [409, 415]),
  ]
  const errors = statuses.map((status) => [status, { ...ErrorSchema, description: STATUS_CODES[status] }])
  return { ...schema, response: { ...Object.fromEntries(errors), ...(schema.response as object) } }
}

/** Puts each schema that has a title among the components. */
export function withNamedSchemas<Document extends { paths?: object; components?: object }>(
  document: Document,
): Document {
  const schemas: Record<string, unknown> = {}
  function visit(node: unknown): unknown {
    if (Array.isArray(node)) return node.map(visit)
    if (!isContainer(node)) return node
    const { title, description, ...rest } = Object.fromEntries(
      Object.entries(node).map(([key, inner]) => [key, visit(inner)]),
    )
    if (typeof title !== 'string') return { title, description, ...rest }
    schemas[title] ??= rest
    // Programs read the fields of a request where they have always been.
    if (title.endsWith('Request')) return { title, description, ...rest }
    return { $ref: `#/components/schemas/${title}`, description }
  }
  const paths = visit(document.paths)
  const sorted = Object.entries(schemas).toSorted(([a], [b]) => (a < b ? -1 : 1))
  return { ...document, paths, components: { ...document.components, schemas: Object.fromEntries(sorted) } }
}
