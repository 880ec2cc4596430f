import type { Logger } from '@exed/core'
import type { App } from '../context.js'

export function logAccess(app: App, access: Logger): void {
  app.addHook('onRequest', async (request, reply) => {
    const started = performance.now()
    const { id: reqId, ip, method, url } = request
    reply.headers({ 'x-request-id': reqId, 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' })
    // Unlike the onResponse hook, this also sees streams and clients that went away.
    reply.raw.once('close', () => {
      const { statusCode, headersSent } = reply.raw
      const jid = /\/jobs\/([\da-f-]{36})/.exec(String(reply.getHeader('location') ?? url))?.[1]
      const ms = Math.round((performance.now() - started) * 10) / 10
      access.info({
        reqId,
        ip,
        actor: request.actor,
        method,
        url,
        status: headersSent ? statusCode : 499,
        ms,
        jid,
      })
    })
  })
}
