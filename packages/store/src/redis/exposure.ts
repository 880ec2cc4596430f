import { Redis } from 'ioredis'
import { key } from '../keys.js'
import type { RedisAddress } from './address.js'

const PATIENCE_MS = 1500

/** Why any program that reaches the network could use this Redis, if one could. */
export async function whyOpenToAll({ options, label }: RedisAddress): Promise<string | undefined> {
  const { path, password, sentinels, sentinelPassword, host, port, tls } = options
  if (path) return undefined
  if (!password) return `Redis at ${label} is on TCP with no password`
  if (sentinels) return sentinelPassword ? undefined : `the sentinels of ${label} have no password`
  // A password in the URL does not mean that Redis asks for one.
  const stranger = new Redis({
    host,
    port,
    tls,
    protocol: 2,
    lazyConnect: true,
    enableReadyCheck: false,
    retryStrategy: null,
    connectTimeout: PATIENCE_MS,
    commandTimeout: PATIENCE_MS,
  }).on('error', () => {})
  try {
    await stranger.exists(key.nothing)
    return `Redis at ${label} also lets in those who give no password`
  } catch {
    return undefined
  } finally {
    stranger.disconnect()
  }
}
