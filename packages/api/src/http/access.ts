import { ExedError } from '@exed/core'
import type { App, Context } from '../context.js'
import { foreignOrigin, refuseToListenBeyondLoopback } from './local-guard.js'

export async function guardAccess(app: App, { config }: Context): Promise<void> {
  app.decorateRequest('actor', 'anonymous')
  if (config.auth.open) return
  await refuseToListenBeyondLoopback(config)
  app.addHook('onRequest', async ({ headers, routeOptions }) => {
    if (routeOptions.config.public) return
    const why = foreignOrigin(headers, routeOptions.config.changes ?? false)
    if (why)
      throw new ExedError(
        'forbidden',
        `without tokens only this machine's own programs are served, and ${why}`,
      )
  })
}
