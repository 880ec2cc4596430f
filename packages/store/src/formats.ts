// How a request is stored, so that a release that would misread it never runs it.
import { parseExact, stringifyExact } from '@exed/core'
import type { Work } from '@exed/core/work'

/** The newest format of request that this release runs. */
export const REQUEST_FORMAT = 2

const FORMAT_1_OPTIONS = new Set(['timeout', 'executor', 'become', 'become_user', 'check', 'diff'])

type Request = Omit<Work, 'hosts'> & { pool: string; exact?: boolean }

/**
 * A job waits in a lane: its pool's name, with the format after it from format 2 on. No pool has such a
 * name, so older processes keep the job's locks, offers and retries in order, but none of their workers takes it.
 */
export function lanesOf(pool: string): string[] {
  return Array.from({ length: REQUEST_FORMAT }, (_, index) => laneOf(pool, index + 1))
}

const laneOf = (pool: string, format: number) => (format === 1 ? pool : `${pool}@${format}`)

export function encodeRequest<R extends Request>(request: R): R & { verbatim?: string } {
  const { params, options, reach, exact } = request
  const hasNewOptions = Object.keys(options).some((name) => !FORMAT_1_OPTIONS.has(name))
  if (!reach && !exact && !hasNewOptions) return request
  // Older processes copy a text unread, but drop options that they do not know, and respell numbers.
  const verbatim = exact || hasNewOptions ? stringifyExact({ params, options }) : undefined
  return { ...request, pool: laneOf(request.pool, 2), verbatim }
}

export function decodeRequest<R extends Request>({ verbatim, ...stored }: R & { verbatim?: string }): R {
  return {
    ...stored,
    ...(verbatim && (parseExact(verbatim) as object)),
    pool: stored.pool.split('@')[0],
  } as R
}
