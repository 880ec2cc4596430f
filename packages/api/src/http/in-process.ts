import { Client, type Transport } from '@exed/client'
import type { FastifyRequest } from 'fastify'
import { tokenOf } from '../access/token.js'
import type { App } from '../context.js'

/** Gives clients whose calls are requests of this caller's like any other, which only have no network to cross. */
export function inProcess(app: Pick<App, 'inject'>, request: FastifyRequest): (project?: string) => Client {
  const [token, remoteAddress] = [tokenOf(request), request.ip]
  const transport: Transport = async (url, { method, headers, body, signal }) => {
    const response = await app.inject({
      method: method as 'GET',
      url,
      headers,
      payload: body,
      remoteAddress,
      payloadAsStream: true,
      signal,
    })
    return {
      status: response.statusCode,
      header: (name) => response.headers[name]?.toString(),
      text: response.stream().setEncoding('utf8'),
    }
  }
  return (project) => new Client({ url: 'http://localhost', transport, token, project })
}
