// Makes what a worker has sent fit to be stored.
import { ExedError, isContainer, parseExact, Status } from '@exed/core'
import { MEBIBYTE } from '@exed/core/files'
import type { HandedStat } from '@exed/core/work'
import type { Keyring } from '@exed/secrets'
import type { Outcome, Row } from '@exed/store'
import type { Sent } from './schemas.js'

/** Every listing of jobs reads it. */
const LARGEST_OUTCOME = 4 * MEBIBYTE
const STATUSES = new Set<unknown>(Object.values(Status))

const IS_SOUND: Record<Exclude<Row[0], 'host'>, (value: Record<string, unknown>) => boolean> = {
  entry: ({ status }) => STATUSES.has(status),
  output: ({ stream, text }) => (stream === 'stdout' || stream === 'stderr') && typeof text === 'string',
  note: ({ kind }) => typeof kind === 'string',
}

const unsound = (what: string) => new ExedError('bad_parameter', `${what} is not as a worker writes it`)

function parsed(json: string, what: string, parse: (text: string) => unknown = JSON.parse): unknown {
  try {
    return parse(json)
  } catch {
    throw unsound(what)
  }
}

/** Written anew, since readers send a row's text on as one line of their streams. */
export function soundRow([kind, host, data, at]: Row): Row {
  if (kind === 'host') {
    if (!/^[0-5]\??$/.test(data)) throw unsound("a host's status")
    return [kind, host, data, at]
  }
  const value = parsed(data, `an event of the kind ${kind}`)
  if (!isContainer(value) || !IS_SOUND[kind](value)) throw unsound(`an event of the kind ${kind}`)
  return [kind, host, JSON.stringify(value), at]
}

export function hostsNamedIn({ report = {} }: Sent<'finish'>['outcome']): string[] {
  const { unfinished = [], host_stats = {}, handed = [] } = report
  return [...unfinished, ...Object.keys(host_stats), ...handed.flatMap(({ host }) => host ?? [])]
}

/** Without what it says of `strangers`, and with its secret stats sealed. */
export function soundOutcome(
  given: Sent<'finish'>['outcome'],
  strangers: string[],
  keyring: Keyring,
): Outcome {
  if (JSON.stringify(given).length > LARGEST_OUTCOME)
    throw new ExedError('too_large', "a job's end report is over 4 MiB")
  const { unfinished, host_stats, handed, ...report } = given.report ?? {}
  const isOwn = (host?: string) => host === undefined || !strangers.includes(host)
  const sealed = handed
    ?.filter(({ host }) => isOwn(host))
    .map(({ name, host, json, secret, withheld = 'has no value' }): HandedStat => {
      const value = (json ?? secret) && parsed((json ?? secret)!, 'a stat', parseExact)
      if (json) return { name, host, json }
      if (!secret) return { name, host, withheld }
      if (keyring.hasKey) return { name, host, sealed: keyring.seal(value) }
      return { name, host, withheld: 'is masked, and cannot be stored until [auth] secret_key is set' }
    })
  return {
    ...given,
    report: {
      ...report,
      unfinished: unfinished?.filter(isOwn),
      host_stats:
        host_stats && Object.fromEntries(Object.entries(host_stats).filter(([host]) => isOwn(host))),
      handed: sealed,
    },
  }
}
