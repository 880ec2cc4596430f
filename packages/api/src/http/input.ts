import { ExedError, stringifyExact, type TObject, Type } from '@exed/core'
import { lazyCheck } from '@exed/validation'
import type { TProperties } from '@sinclair/typebox'
import type { App, Context } from '../context.js'
import { parseJsonBody } from './json-body.js'
import { parseQuery } from './query.js'

/** An object that has these fields and no others. */
export function only<Fields extends TProperties>(fields: Fields): TObject<Fields> {
  return Type.Object(fields, { additionalProperties: false })
}

/** Clients often send null for "not given". */
export function withoutNulls(body: unknown, { properties }: TObject): unknown {
  if (typeof body !== 'object' || body === null || Array.isArray(body)) return body ?? {}
  return Object.fromEntries(
    Object.entries(body).filter(([key, value]) => value !== null || !(key in properties)),
  )
}

/** Replaces Fastify's lenient reading of queries and bodies with a strict one. */
export function readInputStrictly(app: App, { config }: Context): void {
  app.removeAllContentTypeParsers()
  app.addContentTypeParser(
    '*',
    { parseAs: 'buffer' },
    async (request: { headers: Record<string, unknown> }, bytes: Buffer) => {
      if (bytes.length === 0) return undefined
      if (!/^application\/json\s*(;|$)/i.test(String(request.headers['content-type']))) {
        throw new ExedError('unsupported_media_type', 'send the body with "Content-Type: application/json"')
      }
      return parseJsonBody(bytes, config.limits.max_depth)
    },
  )

  app.addHook('preValidation', async (request) => {
    const { querystring, body } = (request.routeOptions.schema ?? {}) as {
      querystring?: TObject
      body?: TObject
    }
    if (querystring) request.query = parseQuery(request.url, querystring.properties)
    if (body) request.body = withoutNulls(request.body, body)
  })

  app.setValidatorCompiler(({ schema }) => {
    const check = lazyCheck(schema as TObject)
    return (value) => {
      try {
        check(value)
        return true
      } catch (error) {
        return { error: error as Error }
      }
    }
  })

  // Response schemas document the API. They must not filter what plugins report.
  app.setSerializerCompiler(() => (value) => stringifyExact(value))
}
