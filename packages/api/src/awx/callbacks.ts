// Who a machine that calls back is.
import type { Answer, Call } from '@exed/awx-api'
import { ExedError } from '@exed/core'
import type { FastifyRequest } from 'fastify'
import { Failures, MOST_FAILURES } from '../access/failures.js'
import { proxyHeaderIn } from '../access/local-guard.js'
import type { Context } from '../context.js'
import { proxyTrust } from '../http/proxies.js'

export function callbackDesk(context: Context, callOf: (request: FastifyRequest) => Call) {
  const failures = new Failures()
  const isTrusted = proxyTrust(context.config)

  async function authenticate(request: FastifyRequest) {
    const { callbacksWithKey, readCallback } = await import('@exed/awx-api')
    // A key that a person chose may be guessed, so beyond the limit not even the right one is looked at.
    if (failures.countOf(request.ip) >= MOST_FAILURES)
      throw new ExedError(
        'too_many_failures',
        `this address is over the limit of ${MOST_FAILURES} wrong keys a minute`,
      )
    const callbacks = callbacksWithKey(context, callOf(request))
    const found =
      callbacks.length > 0 && (await readCallback(context, callbacks, (request.params as { id: string }).id))
    if (!found) throw new ExedError('forbidden', 'that template has no callback with this host_config_key')
    return found
  }

  return async (request: FastifyRequest): Promise<Answer> => {
    const { callback, template } = await authenticate(request).catch((error: unknown) => {
      // The first records stand for a flood, which must not push real ones out of the trail.
      if (!ExedError.is(error) || !error.code.endsWith('_unavailable'))
        request.unaudited = failures.add(request.ip) > MOST_FAILURES + 1
      throw error
    })
    request.principal = { name: `callback:${callback.name}`, role: 'operator', projects: [callback.project] }
    request.unaudited = false
    const { runCallback, badRequest } = await import('@exed/awx-api')
    // The address is then that of the proxy, which may well be in the inventory itself.
    const header = !isTrusted(request.socket.remoteAddress) && proxyHeaderIn(request.headers)
    if (header)
      throw badRequest({
        msg: `The request came through a proxy (${header}) that is not among [api] trusted_proxies.`,
      })
    return runCallback(callOf(request), template, request.ip)
  }
}
