import { checkTokenName, doubtsAboutToken, readLife, readRights } from '@exed/access'
import { ExedError, NewTokenSchema, TokenBody, TokenSchema, Type } from '@exed/core'
import { audit } from '../access/audit-trail.js'
import { subjectsFor } from '../access/subjects.js'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'

const COMMON = { tags: ['access'], querystring: only({}) }

export function tokenRoutes(app: App, context: Context): void {
  const { tokens, config } = context

  const list = {
    ...COMMON,
    operationId: 'listTokens',
    summary: 'List the tokens',
    response: { 200: Type.Array(TokenSchema) },
  }
  app.get('/tokens', { schema: list, config: { unconfined: true } }, () => tokens.list())

  const create = {
    ...COMMON,
    operationId: 'createToken',
    summary: 'Make a token, which is shown only now',
    body: TokenBody,
    response: { 201: NewTokenSchema },
  }
  app.post(
    '/tokens',
    { schema: create, config: { unconfined: true, action: 'create-token' } },
    async (request, reply) => {
      const { name, expires, ...given } = request.body
      // It would come to life on the day that tokens are switched on.
      if (!config.isGuarded)
        throw new ExedError('unsupported', 'this server asks for no tokens; set [auth] tokens_file first')
      checkTokenName(name)
      const grant = { name, ...readRights(given, config) }
      const warnings = doubtsAboutToken({ ...grant, expires }, await subjectsFor(context, grant))
      const token = await tokens.create(grant, request.principal, readLife(expires))
      audit(context, request, 'created', { args: { ...grant, expires } })
      return reply.code(201).send({ name, token, ...(warnings.length > 0 && { warnings }) })
    },
  )

  const revoke = {
    ...COMMON,
    operationId: 'revokeToken',
    summary: 'End a token, and its open streams',
    params: Type.Object({ name: Type.String() }),
    response: { 204: Type.Null() },
  }
  app.delete(
    '/tokens/:name',
    { schema: revoke, config: { unconfined: true, action: 'revoke-token' } },
    async (request, reply) => {
      await tokens.revoke(request.params.name)
      audit(context, request, 'deleted', { args: request.params })
      return reply.code(204).send(null)
    },
  )
}
