// How a request is stored, so that a release that would misread it never runs it.
import { parseExact, stringifyExact } from '@exed/core'
import type { Work } from '@exed/core/work'

const FORMAT_1_OPTIONS = new Set(['timeout', 'executor', 'become', 'become_user', 'check', 'diff'])

type Request = Omit<Work, 'hosts'> & { pool: string; exact?: boolean; slices?: number }

/**
 * A job waits in a lane: its pool's name, with one of these after it. No pool has such a name, so older
 * processes keep the job's locks, offers and retries in order, but none of their workers takes it.
 * A process of format 2 takes off the "@2" when it reads a request, and puts it back on an `exact` one.
 */
const LANES = { 1: '', 2: '@2', 3: '+3@2' }

export function lanesOf(pool: string): string[] {
  return Object.values(LANES).map((lane) => pool + lane)
}

export function encodeRequest<R extends Request>(request: R): R & { verbatim?: string } {
  const { params, options, reach, pool, slices } = request
  const exact = request.exact || slices !== undefined || undefined
  const hasNewOptions = Object.keys(options).some((name) => !FORMAT_1_OPTIONS.has(name))
  if (!reach && !exact && !hasNewOptions) return request
  // Older processes copy a text unread, but drop options that they do not know, and respell numbers.
  const verbatim = exact || hasNewOptions ? stringifyExact({ params, options }) : undefined
  return { ...request, exact, pool: pool + LANES[slices ? 3 : 2], verbatim }
}

export function decodeRequest<R extends Request>({ verbatim, ...stored }: R & { verbatim?: string }): R {
  return {
    ...stored,
    ...(verbatim && (parseExact(verbatim) as object)),
    pool: stored.pool.split(/[+@]/)[0],
  } as R
}
