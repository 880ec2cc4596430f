import { OPERATIONS, PluginSchema, Type } from '@exed/core'
import { closedSchema, pluginsOfKind } from '@exed/runtime'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'

export function pluginRoutes(app: App, { plugins }: Context): void {
  const described = (kind: 'task' | 'release') =>
    pluginsOfKind(plugins, kind).map(({ plugin }) => ({
      name: plugin.name,
      type: plugin.type,
      description: plugin.description ?? '',
      options: closedSchema(plugin.options),
      check: plugin.supportsCheck ?? false,
      query: kind === 'release' || 'query' in plugin,
    }))
  const config = { role: 'viewer' as const }
  const common = { tags: ['plugins'], response: { 200: Type.Array(PluginSchema) } }

  for (const path of OPERATIONS.task.paths) {
    const schema = { ...common, summary: 'List the task plugins', querystring: only({}) }
    app.get(path, { schema, config }, async () => described('task'))
  }

  const querystring = only({
    detail: Type.Optional(Type.Boolean({ description: 'Also give their options' })),
  })
  app.get(
    '/release',
    { schema: { ...common, summary: 'List the release plugins', querystring }, config },
    async ({ query }) =>
      described('release').map((plugin) =>
        query.detail ? plugin : { name: plugin.name, type: plugin.type },
      ),
  )
}
