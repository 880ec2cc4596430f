import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import type { App, Context } from '../context.js'

declare const sessionStorage: {
  getItem(key: string): string | null
  setItem(key: string, value: string): void
}
declare const prompt: (question: string) => string | null

const POLICY =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"

/** Runs in the browser, for each request of the page. It shares its token with the console. */
async function sendToken(request: { url: string; loadSpec?: boolean; headers: Record<string, string> }) {
  const header = () => ({ Authorization: `Bearer ${sessionStorage.getItem('exed.token')}` })
  if (request.loadSpec && (await fetch(request.url, { headers: header() })).status === 401) {
    sessionStorage.setItem('exed.token', prompt('Your EXEd token') ?? '')
  }
  return { ...request, headers: { ...header(), ...request.headers } }
}

/** Describes the routes that are added after it. */
export async function openApiRoutes(app: App, { version, config }: Context): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'EXEd', version, description: 'Runs operations on fleets of servers.' },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: config.auth.tokens_file ? [{ token: [] }] : [],
    },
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
