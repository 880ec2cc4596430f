import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import type { App, Context } from '../context.js'

/** Describes the routes that are added after it. */
export async function openApiRoutes(app: App, { version }: Context): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'EXEd', version, description: 'Runs operations on fleets of servers.' },
    },
  })
  await app.register(swaggerUi, { routePrefix: '/docs', staticCSP: true, theme: { title: 'EXEd API' } })
  app.get('/openapi.json', { schema: { hide: true } }, async () => app.swagger())
}
