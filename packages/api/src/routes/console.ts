import fastifyStatic from '@fastify/static'
import type { App, Context } from '../context.js'

// Hosts' output is shown here, so nothing but the console's own files may load or run.
const POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ')

/** The console's files are public: it is the API that asks for a token. */
export async function consoleRoutes(app: App, { config, issuers }: Context, root: string): Promise<void> {
  await app.register(fastifyStatic, { root, serve: false, cacheControl: false })
  const open = { schema: { hide: true }, config: { public: true } }
  // Relative, so that it works behind a proxy's path prefix.
  app.get('/', open, (_request, reply) => reply.redirect('ui/'))
  for (const path of ['/ui', '/ui/*']) {
    app.get(path, open, (request, reply) => {
      if (/^\/ui(\?|$)/.test(request.url)) return reply.redirect('ui/')
      reply.headers({
        'content-security-policy': POLICY,
        'referrer-policy': 'no-referrer',
        'cache-control': 'no-cache',
      })
      const file = (request.params as { '*'?: string })['*'] || 'index.html'
      // To find that out by trying would leave a refusal in the audit trail.
      if (file === 'server.json')
        return reply.send({
          tokens: config.isGuarded,
          providers: issuers.forSignIn.map(({ name }) => name),
          directories: config.directories.map(({ name }) => name),
        })
      return reply.sendFile(file)
    })
  }
}
