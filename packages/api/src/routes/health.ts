import { ExedError, Type } from '@exed/core'
import { Refusal } from '@exed/store'
import type { App, Context } from '../context.js'

export function healthRoutes(app: App, { store, projects, config }: Context): void {
  const route = (operationId: string, summary: string) => ({
    config: { public: true },
    schema: {
      operationId,
      summary,
      tags: ['service'],
      response: {
        200: Type.Object({ status: Type.Literal('ok'), warnings: Type.Optional(Type.Array(Type.String())) }),
      },
    },
  })

  app.get('/healthz', route('getHealth', 'Whether the server is alive'), async () => ({
    status: 'ok' as const,
  }))

  app.get('/readyz', route('getReadiness', 'Whether Redis and the inventory are usable'), async () => {
    // One of several projects being down is no reason to take the server out of service.
    const inventory = projects.main?.use(({ executors }) => executors.inventory.match('all'))
    const checks = Promise.all([store.health.check(), inventory])
    const [ofRedis] = await checks.catch((error: unknown) => {
      if (!config.isGuarded || !ExedError.is(error)) throw error
      // Anyone may ask, so the details are for the other routes and for "exed doctor".
      if (error instanceof Refusal) throw new ExedError(error.code, `Redis refuses: ${error.kind}`)
      throw new ExedError(
        error.code,
        `${error.code === 'redis_unavailable' ? 'Redis' : 'the inventory'} is not usable`,
      )
    })
    // Jobs run without the history database, so that is no reason either.
    const { hasDatabase, problem } = store.history
    const ofHistory =
      hasDatabase && problem ? [config.isGuarded ? 'the history database is not usable' : problem] : []
    const warnings = [...ofRedis, ...ofHistory]
    return { status: 'ok' as const, ...(warnings.length > 0 && { warnings }) }
  })
}
