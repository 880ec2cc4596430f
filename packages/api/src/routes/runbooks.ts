import { type ProjectChoice, ProjectFields, RunbookSchema, Type } from '@exed/core'
import { listRunbooks, publishedSchema } from '@exed/runbooks'
import type { FastifyRequest } from 'fastify'
import { authorisedProject } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'

const COMMON = { tags: ['runbooks'], querystring: only(ProjectFields) }
const config = { role: 'viewer' as const }

export function runbookRoutes(app: App, context: Context): void {
  async function list(request: FastifyRequest, name?: string) {
    const choice = request.query as ProjectChoice
    const project = authorisedProject(context, request, choice)
    // Clients read a runbook in order to start it.
    const { commit } = await project[name === undefined ? 'revision' : 'revisionForJob'](choice.ref)
    return project.use((workspace) => listRunbooks(context, project, workspace, name), commit)
  }

  const all = {
    ...COMMON,
    operationId: 'listRunbooks',
    summary: 'List the runbooks',
    response: { 200: Type.Array(RunbookSchema) },
  }
  app.get('/runbooks', { schema: all, config }, (request) => list(request))

  const one = {
    ...COMMON,
    operationId: 'getRunbook',
    summary: 'Read a runbook',
    params: Type.Object({ name: Type.String() }),
    response: { 200: RunbookSchema },
  }
  app.get(
    '/runbooks/:name',
    { schema: one, config },
    async (request) => (await list(request, request.params.name))[0]!,
  )

  // An editor has no token, so this is the same on every server, and tells nothing of an operator's plugins.
  app.get('/runbook.schema.json', { schema: { hide: true }, config: { public: true } }, async () =>
    publishedSchema(context.plugins.filter(({ isBuiltIn }) => isBuiltIn)),
  )
}
