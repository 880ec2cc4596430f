import { OPERATIONS, PluginSchema, type ProjectChoice, ProjectFields, Type } from '@exed/core'
import { closedSchema, pluginsOfKind } from '@exed/plugins/requests'
import type { FastifyRequest } from 'fastify'
import { authorisedProject } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'

export function pluginRoutes(app: App, context: Context): void {
  const described = (kind: 'task' | 'release') =>
    pluginsOfKind(context.plugins, kind).map(({ plugin }) => ({
      name: plugin.name,
      type: plugin.type,
      description: plugin.description ?? '',
      options: closedSchema(plugin.options),
      check: plugin.supportsCheck ?? false,
      query: kind === 'release' || 'query' in plugin,
    }))
  const config = { role: 'viewer' as const }
  // Every project has the same plugins, but a client names its project in every listing.
  const preHandler = async (request: FastifyRequest) => {
    const choice = request.query as ProjectChoice
    if (choice.project ?? choice.ref) authorisedProject(context, request, choice)
  }
  const common = { tags: ['plugins'], response: { 200: Type.Array(PluginSchema) } }

  for (const path of OPERATIONS.task.paths) {
    const operationId = path === '/tasks' ? 'listTaskPlugins' : 'listTaskPluginsAlias'
    const schema = {
      ...common,
      operationId,
      summary: 'List the task plugins',
      querystring: only(ProjectFields),
    }
    app.get(path, { schema, config, preHandler }, async () => described('task'))
  }

  const querystring = only({
    detail: Type.Optional(Type.Boolean({ description: 'Also give their options' })),
    ...ProjectFields,
  })
  app.get(
    '/release',
    {
      schema: {
        ...common,
        operationId: 'listReleasePlugins',
        summary: 'List the release plugins',
        querystring,
      },
      config,
      preHandler,
    },
    async ({ query }) =>
      described('release').map((plugin) =>
        query.detail ? plugin : { name: plugin.name, type: plugin.type },
      ),
  )
}
