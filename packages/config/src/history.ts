import { join } from 'node:path'
import { type Setting, setting } from '@exed/core'

const DAY = 86_400

const database: Setting<string | undefined> = {
  expected:
    '"off", or a URL such as postgres://exed:PASSWORD@db.example.com/exed or postgres:///exed?host=/run/postgresql, with %2F, %23 and %3F for /, # and ? in a password',
  parse(text) {
    if (text.toLowerCase() === 'off') return 'off'
    // A URL may name a user and no host, which Node's parser does not allow.
    const [, scheme, login, rest] = /^(postgres(?:ql)?:\/\/)([^/?#]*)@(\/.*)$/.exec(text) ?? []
    const whole = scheme ? `${scheme}${login}@localhost${rest}` : text
    if (!/^postgres(ql)?:\/\//.test(whole) || !URL.canParse(whole)) return undefined
    // With a bare / or # in it, a part of the password would be taken for the address, and be logged.
    const { pathname, hash, searchParams } = new URL(whole)
    return hash || `${pathname}${[...searchParams.keys()].join()}`.includes('@') ? undefined : whole
  },
  fallback: undefined,
  secret: true,
}

export const HISTORY_SETTINGS = {
  database,
  keep: setting.duration(0, 0, 36_500 * DAY),
  recent: setting.duration(DAY, 0, 36_500 * DAY),
  recent_jobs: setting.integer(1000, 0),
}

/** The files by which one gets into the history database: its socket, and the key of a client certificate. */
export function historyFiles(url = 'off'): string[] {
  if (url === 'off') return []
  const { hostname, port, searchParams: query } = new URL(url)
  const host = query.get('host') ?? hostname.replace(/%2F/gi, '/')
  const socket = host.startsWith('/') && join(host, `.s.PGSQL.${query.get('port') ?? (port || 5432)}`)
  return [socket, query.get('sslkey')].flatMap((path) => path || [])
}
