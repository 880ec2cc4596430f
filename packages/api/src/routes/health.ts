import { Type } from '@exed/core'
import type { App, Context } from '../context.js'
import { ErrorSchema } from '../http/errors.js'

export function healthRoutes(app: App, { store, executors }: Context): void {
  const route = (summary: string) => ({
    config: { public: true },
    schema: {
      summary,
      tags: ['service'],
      response: { 200: Type.Object({ status: Type.Literal('ok') }), default: ErrorSchema },
    },
  })

  app.get('/healthz', route('Whether the server is alive'), async () => ({ status: 'ok' as const }))

  app.get('/readyz', route('Whether Redis and the inventory are usable'), async () => {
    await Promise.all([store.connection.use((redis) => redis.ping()), executors.inventory.match('all')])
    return { status: 'ok' as const }
  })
}
