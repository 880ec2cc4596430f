import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import type { App, Context } from '../context.js'
import { withErrors, withNamedSchemas } from '../http/description.js'

declare const location: { pathname: string }

const POLICY =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"

/** Runs in the browser, for each request of the page. The console's script finds the token, or asks for it. */
async function sendToken(request: { headers: Record<string, string> }) {
  const script = location.pathname.replace(/\/docs(\/static\/index.html|\/)?$/, '/ui/docs.js')
  const token = await ((await import(script)) as { token: Promise<string | undefined> }).token
  return { ...request, headers: { ...(token && { Authorization: `Bearer ${token}` }), ...request.headers } }
}

/** Describes the routes that are added after it. */
export async function openApiRoutes(app: App, { version, config }: Context): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'EXEd', version, description: 'Runs operations on fleets of servers.' },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: config.isGuarded ? [{ token: [] }] : [],
    },
    transform: ({ schema, url, route }) => ({
      url,
      schema: { ...withErrors(schema ?? {}, route), ...(route.config?.public && { security: [] }) },
    }),
    transformObject: (made) =>
      'openapiObject' in made ? withNamedSchemas(made.openapiObject) : made.swaggerObject,
  })
  await app.register(async (docs) => {
    // A browser cannot send a token for the page itself, which is the same everywhere. It does for the description.
    docs.addHook('onRoute', (route) => {
      route.config = {
        ...route.config,
        ...(/\/(json|yaml)$/.test(route.url) ? { role: 'viewer' } : { public: true }),
      }
    })
    const uiConfig = { requestInterceptor: sendToken as never }
    await docs.register(swaggerUi, {
      routePrefix: '/docs',
      staticCSP: POLICY,
      theme: { title: 'EXEd API' },
      uiConfig,
    })
  })
  app.get('/openapi.json', { schema: { hide: true }, config: { role: 'viewer' } }, async () => app.swagger())
}
