import type { Config } from '@exed/config'
import type { FastifyRequest } from 'fastify'

/** Where callers reach this server: as the config says, or else as this one did. */
export function addressOf({ api }: Config, { protocol, headers }: FastifyRequest): string {
  const host = /^[\w.:[\]-]{1,260}$/.exec(headers.host ?? '')?.[0] ?? 'localhost'
  return api.public_url ?? `${protocol}://${host}`
}
