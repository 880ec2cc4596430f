import { decodeUrlPart, HIDDEN, type Logger, redactUrls } from '@exed/core'
import type { App } from '../context.js'
import type { Metrics } from '../metrics.js'

/** Hides the passwords in a query, and a token or secret that was put there by mistake. */
function loggable(url: string): string {
  return url.replace(/([?&][^=&]*=)([^&]*)/g, (whole, name: string, value: string) => {
    if (/secret|token|password|^.code=/i.test(name)) return name + HIDDEN
    const text = decodeUrlPart(value.replaceAll('+', ' '))
    // A value that cannot be decoded may hide a URL from the search.
    if (text.includes('%40') && text === value.replaceAll('+', ' ')) return name + HIDDEN
    return redactUrls(text) === text ? whole : name + encodeURIComponent(redactUrls(text))
  })
}

export function logAccess(app: App, access: Logger, metrics: Metrics): void {
  app.addHook('onRequest', async (request, reply) => {
    const started = performance.now()
    const { id: reqId, ip, method, url } = request
    reply.headers({ 'x-request-id': reqId, 'x-content-type-options': 'nosniff', 'cache-control': 'no-store' })
    // Unlike the onResponse hook, this also sees streams and clients that went away.
    reply.raw.once('close', () => {
      const { statusCode, headersSent } = reply.raw
      const jid = /\/jobs\/([\da-f-]{36})/.exec(String(reply.getHeader('location') ?? url))?.[1]
      const ms = Math.round((performance.now() - started) * 10) / 10
      const status = headersSent ? statusCode : 499
      metrics.requests.observe({ method, route: request.routeOptions.url ?? 'none', status }, ms / 1000)
      if (request.routeOptions.config.routine && [200, 499].includes(status)) return
      access.info({
        reqId,
        ip,
        actor: request.principal?.name,
        method,
        url: loggable(url),
        status,
        ms,
        jid,
      })
    })
  })
}
