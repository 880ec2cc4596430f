import { randomUUID } from 'node:crypto'
import { setMaxListeners } from 'node:events'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Directory } from '@exed/access'
import { ExedError, type Logger, messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'
import type { Runtime } from '@exed/runtime'
import type { Store } from '@exed/store'
import { guardRoutes } from './access/gate.js'
import type { App, Context } from './context.js'
import { dialectOf } from './dialect.js'
import { logAccess } from './http/access-log.js'
import { answerBrokenHttp, answerErrorsInJson, MAX_HEADER_BYTES, sendError } from './http/errors.js'
import { readInputStrictly } from './http/input.js'
import { proxyTrust } from './http/proxies.js'
import { Slots } from './http/slots.js'
import { readTls } from './http/tls.js'
import { Issuers } from './identity/issuers.js'
import { TokenBook } from './identity/token-book.js'
import { checkDirectoryFiles } from './ldap/files.js'
import { Metrics } from './metrics.js'
import { auditRoute } from './routes/audit.js'
import { awxRoutes } from './routes/awx.js'
import { consoleRoutes } from './routes/console.js'
import { freezeRoutes } from './routes/freezes.js'
import { healthRoutes } from './routes/health.js'
import { hookRoutes } from './routes/hooks.js'
import { hostRoute } from './routes/hosts.js'
import { inventoryRoutes } from './routes/inventory.js'
import { jobListRoute } from './routes/job-list.js'
import { jobLogRoute } from './routes/job-log.js'
import { decisionRoutes } from './routes/decisions.js'
import { jobRoutes } from './routes/jobs.js'
import { loginRoutes } from './routes/login.js'
import { mcpRoutes } from './routes/mcp.js'
import { monitoringRoutes } from './routes/monitoring.js'
import { openApiRoutes } from './routes/openapi.js'
import { operationRoutes } from './routes/operations.js'
import { pluginRoutes } from './routes/plugins.js'
import { previewRoutes } from './routes/preview.js'
import { projectRoutes } from './routes/projects.js'
import { runbookRoutes } from './routes/runbooks.js'
import { scheduleRoutes } from './routes/schedules.js'
import { sessionRoutes } from './routes/sessions.js'
import { tokenRoutes } from './routes/tokens.js'
import { workerRoutes } from './routes/workers.js'
import Fastify, { type FastifyBaseLogger, LogController, type RouteOptions } from 'fastify'

export { refuseToListenBeyondLoopback } from './access/local-guard.js'
export { Issuers } from './identity/issuers.js'
export { checkDirectoryFiles }
export { readTls } from './http/tls.js'

export async function examineDirectory(directory: Directory, url: string): Promise<void> {
  await (await import('./ldap/index.js')).examine(directory, url)
}

export interface RunningApi {
  url: string
  /** Waits for GET operations. Those that outlast the grace time, or `hurry`, are stopped. */
  close(hurry: AbortSignal): Promise<void>
}

export interface Surroundings {
  access: Logger
  /** The directory of the built console. */
  consoleFiles: string
}

async function buildApp(context: Context, { access, consoleFiles }: Surroundings): Promise<App> {
  const tls = readTls(context.config)
  const server = { maxHeaderSize: MAX_HEADER_BYTES, ...tls }
  const app: App = Fastify({
    loggerInstance: context.log as FastifyBaseLogger,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: () => randomUUID(),
    bodyLimit: context.config.limits.max_body,
    requestTimeout: 60_000,
    trustProxy: context.config.api.trusted_proxies.length > 0 && proxyTrust(context.config),
    ...((tls ? { https: server } : { http: server }) as object),
    // A HEAD would run the operation of its GET.
    exposeHeadRoutes: false,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 1024 },
    clientErrorHandler: answerBrokenHttp,
    frameworkErrors: (error, _request, reply) =>
      void sendError(reply, new ExedError('bad_request', error.message)),
    return503OnClosing: false,
  }).withTypeProvider()

  const routeTable: RouteOptions[] = []
  app.addHook('onRoute', (route) => void routeTable.push(route))
  app.addHook('onReady', async () => {
    const routes = routeTable.map(({ method, url, config }) => [
      method,
      url,
      config?.public ? 'public' : (config?.role ?? 'admin'),
    ])
    context.log.trace({ routes }, 'who may call what')
  })

  app.decorateRequest('dialect', {
    getter() {
      return dialectOf(context, this)
    },
  })
  logAccess(app, access, context.metrics)
  answerErrorsInJson(app, context)
  await guardRoutes(app, context)
  readInputStrictly(app, context)
  await openApiRoutes(app, context)
  await consoleRoutes(app, context, consoleFiles)
  for (const routes of [
    projectRoutes,
    inventoryRoutes,
    hostRoute,
    operationRoutes,
    previewRoutes,
    runbookRoutes,
    hookRoutes,
    pluginRoutes,
    jobListRoute,
    jobRoutes,
    decisionRoutes,
    jobLogRoute,
    scheduleRoutes,
    freezeRoutes,
    loginRoutes,
    sessionRoutes,
    tokenRoutes,
    mcpRoutes,
    awxRoutes,
    auditRoute,
    monitoringRoutes,
    workerRoutes,
    healthRoutes,
  ])
    routes(app, context)
  return app
}

export async function startApi(
  runtime: Runtime,
  store: Store,
  surroundings: Surroundings,
): Promise<RunningApi> {
  const { api, limits, runner } = runtime.config
  checkDirectoryFiles(runtime.config)
  const closing = new AbortController()
  const overdue = new AbortController()
  setMaxListeners(0, closing.signal, overdue.signal)
  const context: Context = {
    ...runtime,
    store,
    tokens: new TokenBook(runtime.config.auth.tokens_file, store, runtime.log),
    issuers: new Issuers(runtime.config),
    metrics: new Metrics(runtime, store),
    syncSlots: new Slots(limits.max_sync, 'GET operations', 'max_sync'),
    streamSlots: new Slots(limits.max_streams, 'streams and waits', 'max_streams'),
    closing: closing.signal,
    overdue: overdue.signal,
  }
  const app = await buildApp(context, surroundings)
  await app.ready()
  await app.listen({ host: api.listen_addr, port: api.listen_port }).catch((error: unknown) => {
    throw new StartupError(`cannot listen on ${api.listen_addr}:${api.listen_port}: ${messageOf(error)}`)
  })

  const { address, family, port } = app.server.address() as AddressInfo
  return {
    url: `${api.tls_cert ? 'https' : 'http'}://${family === 'IPv6' ? `[${address}]` : address}:${port}`,
    async close(hurry) {
      const reason = new Error('the server is shutting down')
      closing.abort(reason)
      const closed = app.close()
      const grace = sleep(runner.shutdown_grace * 1000, undefined, { signal: hurry, ref: false }).catch(
        () => {},
      )
      await Promise.race([context.syncSlots.idle(), grace])
      overdue.abort(reason)
      await context.syncSlots.idle()
      await Promise.race([closed, sleep(2000, undefined, { ref: false })])
    },
  }
}
