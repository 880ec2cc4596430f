import { Type, WorkerSchema } from '@exed/core'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'

export function monitoringRoutes(app: App, { store, metrics }: Context): void {
  const common = { tags: ['service'], querystring: only({}) }
  const config = { role: 'viewer' as const }

  const workers = {
    ...common,
    operationId: 'listWorkers',
    summary: 'List the workers',
    response: { 200: Type.Array(WorkerSchema) },
  }
  app.get('/workers', { schema: workers, config }, () => store.workers())

  const text = { description: 'The metrics', content: { 'text/plain': { schema: Type.String() } } }
  app.get(
    '/metrics',
    {
      schema: {
        ...common,
        operationId: 'getMetrics',
        summary: 'Metrics for Prometheus',
        response: { 200: text },
      },
      config,
    },
    async ({ principal }, reply) => reply.type(metrics.contentType).send(await metrics.render(principal)),
  )
}
