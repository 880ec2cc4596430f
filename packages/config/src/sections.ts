import { resolve } from 'node:path'
import { type Setting, setting } from '@exed/core'
import { expandHome } from '@exed/core/credentials'
import { AUDIT_KEEP, sentinelAddress } from '@exed/store'
import { OPERATOR_MODULES } from '@exed/access'
import { trustedProxies } from './proxies.js'

const MIB = 2 ** 20
const DAY = 86_400

export const path = <T extends string | undefined>(fallback: T): Setting<string | T> => ({
  expected: 'a path',
  parse: (text) => resolve(expandHome(text)),
  fallback,
})

export const shaped = (form: RegExp, expected: string): Setting<string | undefined> => ({
  expected,
  parse: (text) => (form.test(text) ? text : undefined),
  fallback: undefined,
})

/** An empty path means standard output. */
const logFile: Setting<string | undefined> = {
  ...path(undefined),
  parse: (text) => (/^(-|stdout)$/i.test(text) ? '' : path(undefined).parse(text)),
}

const LOG_LEVELS = new Map([
  ...['trace', 'debug', 'info', 'warn', 'error', 'fatal'].map((level) => [level, level] as const),
  ['warning', 'warn'],
  ['critical', 'fatal'],
])

const logLevel: Setting<string> = {
  expected: 'one of debug, info, warning, error, critical',
  parse: (text) => LOG_LEVELS.get(text.toLowerCase()),
  fallback: 'debug',
}

const redisUrl: Setting<string | undefined> = {
  expected:
    '"embedded", or a URL such as redis://host:6379/0, rediss://host, unix:///run/redis.sock or redis+sentinel://host1,host2/name',
  parse(text) {
    if (text.toLowerCase() === 'embedded') return 'embedded'
    if (sentinelAddress(text)) return text
    if (!URL.canParse(text)) return undefined
    const { protocol, pathname } = new URL(text)
    return protocol === 'unix:' || (/^rediss?:$/.test(protocol) && /^\/?\d*$/.test(pathname))
      ? text
      : undefined
  },
  fallback: undefined,
  secret: true,
}

export const names = (fallback: string): Setting<string[]> => {
  const split = (text: string) => [
    ...new Set(
      text
        .toLowerCase()
        .split(/[\s,]+/)
        .filter(Boolean),
    ),
  ]
  return {
    expected: 'names with commas between them',
    parse: (text) => (split(text).length > 0 ? split(text) : undefined),
    fallback: split(fallback),
  }
}

const historySize: Setting<number> = {
  expected: 'a size such as 500 MiB or 2 GiB, or 0 for no limit',
  parse: (text) => (text === '0' ? 0 : setting.size(0, Infinity).parse(text)),
  fallback: 0,
}

export const publicUrl: Setting<string | undefined> = {
  expected: 'an http or https URL, such as https://exed.example.com',
  parse: (text) =>
    /^https?:\/\/[^\s<>|?#@]+$/i.test(text) && URL.canParse(text) ? text.replace(/\/+$/, '') : undefined,
  fallback: undefined,
}

export const SHORTEST_KEY = 32

const secretKey: Setting<string | undefined> = {
  expected: `at least ${SHORTEST_KEY} random characters`,
  parse: (text) => (text.length >= SHORTEST_KEY ? text : undefined),
  fallback: undefined,
  secret: true,
}

export const SECTIONS = {
  api: {
    listen_addr: setting.text('127.0.0.1'),
    listen_port: setting.integer(16808, 0, 65_535),
    public_url: publicUrl,
    pid_file: path(undefined),
    dialect: setting.choice(['0.1', '0.0'], '0.1'),
    tls_cert: path(undefined),
    tls_key: path(undefined),
    heartbeat: setting.duration(15, 0.1),
    trusted_proxies: trustedProxies,
  },
  awx: {
    enabled: setting.boolean(false),
  },
  runner: {
    executor: names('ansible'),
    concurrency: { ...setting.integer(0, 0, 10_000), fallback: undefined as number | undefined },
    modules: path(undefined),
    redis_url: redisUrl,
    redis_replicas: setting.integer(0, 0, 100),
    broker_url: setting.text(),
    data_dir: path(undefined),
    jobs: setting.integer(8, 1, 10_000),
    sync_timeout: setting.duration(300),
    job_timeout: setting.duration(0),
    shutdown_grace: setting.duration(60),
    retention: setting.duration(30 * DAY, 0, 36_500 * DAY),
    max_history: historySize,
    max_output: setting.size(MIB, 16),
  },
  limits: {
    max_body: setting.size(MIB),
    max_depth: setting.integer(32, 4, 200),
    max_targets: setting.integer(20_000, 1),
    max_sync: setting.integer(64, 1),
    max_queued: setting.integer(100_000, 1),
    max_streams: setting.integer(2000, 1),
  },
  log: {
    log_level: logLevel,
    error_log: logFile,
    access_log: logFile,
    audit_log: logFile,
    audit_keep: setting.integer(AUDIT_KEEP, 1),
  },
  auth: {
    tokens_file: path(undefined),
    open: setting.boolean(false),
    operator_modules: names(OPERATOR_MODULES),
    approval_timeout: setting.duration(DAY, 1, 365 * DAY),
    session_lifetime: setting.duration(8 * 3600, 1, 7 * DAY),
    secret_key: secretKey,
    secret_key_file: path(undefined),
  },
}
