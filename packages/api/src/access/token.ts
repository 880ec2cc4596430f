import type { FastifyRequest } from 'fastify'

/** The password of Basic auth, on a route that takes that. No answer asks for it, so no browser keeps one to send. */
export function basicTokenOf({ headers, routeOptions }: FastifyRequest): string | undefined {
  const pair = routeOptions.config.takesBasic && /^Basic +(\S+) *$/i.exec(headers.authorization ?? '')?.[1]
  return pair ? /^[^:]*:\s*([!-~]+)\s*$/.exec(Buffer.from(pair, 'base64').toString())?.[1] : undefined
}

export const tokenOf = (request: FastifyRequest): string | undefined =>
  /^Bearer +(\S+) *$/i.exec(request.headers.authorization ?? '')?.[1] ?? basicTokenOf(request)
