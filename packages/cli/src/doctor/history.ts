import type { Config } from '@exed/config'
import { type Finding, plural } from '@exed/core'
import type { Backlog, Store } from '@exed/store'
import { archiveOf } from '../server/archive.js'
import { failure, ok, warning } from './findings.js'

/** Longer than this is no longer the usual moment between a job's end and its commit. */
const BEHIND_SECONDS = 60

const described = ({ jobs, auditRecords, seconds }: Backlog) =>
  `${plural(jobs, 'job')} and ${plural(auditRecords, 'audit record')} wait in Redis, for up to ${Math.round(seconds)} s`

/** `store` is absent if Redis does not answer. */
export async function* examineHistory(config: Config, store?: Store): AsyncGenerator<Finding> {
  const backlog = await store?.history.backlog()
  const archive = await archiveOf(config)
  if (!archive) {
    if (backlog && config.history.database !== 'off')
      yield warning(
        'history',
        `this Redis keeps its history in a database, and ${described(backlog)}`,
        'set [history] database here too, or to "off" in every process',
      )
    return
  }
  try {
    const known = await store?.history.databaseId()
    const { id } = await archive.identify(known === undefined)
    if ((known ?? id) !== id)
      yield failure(
        'history',
        `this Redis keeps its history in another database than the one at ${archive.label}`,
        'correct [history] database, or first run for 15 s with it set to "off"',
      )
    else if (backlog && backlog.seconds > BEHIND_SECONDS)
      yield warning(
        'history',
        `${archive.label}: ${described(backlog)}`,
        'if that does not shrink, read the log',
      )
    else yield ok('history', archive.label)
  } catch (error) {
    const { detail, ...rest } = failure(
      'history',
      error,
      'mend what it names, in PostgreSQL or in [history] database',
    )
    yield { ...rest, detail: backlog ? `${detail}; ${described(backlog)}` : detail }
  } finally {
    archive.close()
  }
}
