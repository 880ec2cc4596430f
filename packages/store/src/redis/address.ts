import { createHash } from 'node:crypto'
import { lstatSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { decodeUrlPart } from '@exed/core'
import { StartupError } from '@exed/core/service'
import type { RedisOptions } from 'ioredis'

type SentinelOption =
  'sentinels' | 'name' | `sentinel${'Username' | 'Password' | 'TLS'}` | 'enableTLSForSentinelMode'

export interface RedisAddress {
  options: Pick<
    RedisOptions,
    'host' | 'port' | 'path' | 'username' | 'password' | 'db' | 'tls' | SentinelOption
  >
  /** How many have to confirm a job's acceptance and its start. */
  replicas?: number
  /** For messages: it has no password in it. */
  label: string
}

const LONGEST_SOCKET_PATH = 100

const SENTINEL_URL = /^(rediss?)\+sentinel:\/\/(?:([^/]*)@)?([^/@]+)\/([^/?]+)(?:\/(\d*))?(?:\?(.*))?$/i
const HOST_AND_PORT = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i

/** Reads redis+sentinel://user:password@host:port,host:port/name/db. Undefined if it is not of that form. */
export function sentinelAddress(url: string): RedisAddress | undefined {
  const [, scheme, login = '', hosts = '', name, db, query] = SENTINEL_URL.exec(url) ?? []
  const places = hosts.split(',').map((place) => HOST_AND_PORT.exec(place))
  if (!name || places.includes(null)) return undefined
  const [username, ...password] = login.split(':').map(decodeUrlPart)
  const more = new URLSearchParams(query?.replaceAll('+', '%2B'))
  return {
    options: {
      sentinels: places.map((place) => ({ host: place![1] ?? place![2], port: Number(place![3] ?? 26_379) })),
      name: decodeUrlPart(name),
      username: username || undefined,
      password: password.join(':') || undefined,
      db: Number(db || 0),
      sentinelUsername: more.get('sentinel_username') ?? undefined,
      sentinelPassword: more.get('sentinel_password') ?? undefined,
      ...(scheme!.toLowerCase() === 'rediss' && { tls: {}, sentinelTLS: {}, enableTLSForSentinelMode: true }),
    },
    label: `${name} (by the sentinels ${hosts})`,
  }
}

export function redisAddress(runner: {
  redis_url?: string
  data_dir: string
  redis_replicas?: number
}): RedisAddress {
  const { redis_url = 'redis://127.0.0.1:6379', data_dir, redis_replicas: replicas } = runner
  return { ...(sentinelAddress(redis_url) ?? plainAddress(redis_url, data_dir)), replicas }
}

function plainAddress(redis_url: string, data_dir: string): RedisAddress {
  if (redis_url === 'embedded') {
    return { options: { path: embeddedSocket(data_dir) }, label: `${data_dir} (embedded, run by "exed up")` }
  }
  const url = new URL(redis_url)
  const login = {
    username: decodeUrlPart(url.username) || undefined,
    password: decodeUrlPart(url.password) || undefined,
  }
  const db = Number(url.searchParams.get('db') ?? 0)
  if (url.protocol === 'unix:') {
    const password = login.password ?? url.searchParams.get('password') ?? undefined
    return { options: { ...login, password, db, path: decodeUrlPart(url.pathname) }, label: url.pathname }
  }
  const host = url.hostname.replace(/^\[|\]$/g, '') || '127.0.0.1'
  const port = Number(url.port || 6379)
  const tls =
    url.protocol === 'rediss:' ? { servername: /[a-z]$/i.test(url.hostname) ? host : undefined } : undefined
  return {
    options: { ...login, host, port, tls, db: Number(url.pathname.slice(1) || db) },
    label: `${url.hostname}:${port}`,
  }
}

export function embeddedSocket(dataDir: string): string {
  const beside = join(dataDir, 'redis', 'redis.sock')
  if (Buffer.byteLength(beside) <= LONGEST_SOCKET_PATH) return beside

  // Not TMPDIR: every process with this data_dir has to arrive at the same place.
  const directory = `/tmp/exed-redis-${createHash('sha256').update(dataDir).digest('hex').slice(0, 16)}`
  mkdirSync(directory, { recursive: true, mode: 0o700 })
  const { uid, mode } = lstatSync(directory)
  if (uid !== process.getuid?.() || mode & 0o077) {
    throw new StartupError(`${directory} is not private to this user; remove it, or use a shorter data_dir`)
  }
  return join(directory, 'redis.sock')
}
