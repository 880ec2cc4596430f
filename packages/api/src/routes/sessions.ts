import { ExedError, SessionSchema, Type } from '@exed/core'
import { audit } from '../access/audit-trail.js'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'

const COMMON = { tags: ['access'], querystring: only({}) }
const NO_CONTENT = { 204: Type.Null() }

export function sessionRoutes(app: App, context: Context): void {
  const { sessions } = context.store

  const list = {
    ...COMMON,
    operationId: 'listSessions',
    summary: 'List who is signed in',
    response: { 200: Type.Array(SessionSchema) },
  }
  app.get('/sessions', { schema: list, config: { unconfined: true } }, async () =>
    (await sessions.all()).map((session) => {
      const { sha256: _, claims: __, ...view } = session
      return view
    }),
  )

  const end = {
    ...COMMON,
    operationId: 'endSession',
    summary: "End someone's session",
    params: Type.Object({ id: Type.String() }),
    response: NO_CONTENT,
  }
  app.delete(
    '/sessions/:id',
    { schema: end, config: { unconfined: true, action: 'end-session' } },
    async (request, reply) => {
      const session = await sessions.get(request.params.id)
      if (!session) throw new ExedError('no_such_session', 'there is no such session')
      await sessions.end(session.id)
      audit(context, request, 'deleted', { args: { name: session.name } })
      return reply.code(204).send(null)
    },
  )

  const logout = {
    ...COMMON,
    operationId: 'logOut',
    summary: "End the caller's session, if it has one",
    response: NO_CONTENT,
  }
  app.post(
    '/logout',
    { schema: logout, config: { role: 'viewer', action: 'logout' } },
    async (request, reply) => {
      const { session } = request.principal
      if (session) {
        await sessions.end(session)
        audit(context, request, 'done')
      }
      return reply.code(204).send(null)
    },
  )
}
