import { readFileSync } from 'node:fs'
import { createSecureContext } from 'node:tls'
import type { Config } from '@exed/config'
import { messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'

export function readTls({
  api: { tls_cert, tls_key },
  source,
}: Config): { cert: Buffer; key: Buffer } | undefined {
  if (!tls_cert && !tls_key) return undefined
  try {
    if (!tls_cert || !tls_key) throw new Error('set both, or neither')
    const pair = { cert: readFileSync(tls_cert), key: readFileSync(tls_key) }
    createSecureContext(pair)
    return pair
  } catch (error) {
    throw new StartupError(
      `${source.file}: [api] tls_cert and tls_key: expected a PEM certificate and its key: ${messageOf(error)}`,
    )
  }
}
