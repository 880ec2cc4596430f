// How a request is stored, so that a release that would misread it never runs it.
import { parseExact, stringifyExact } from '@exed/core'
import type { Work } from '@exed/core/work'

const FORMAT_1_OPTIONS = new Set(['timeout', 'executor', 'become', 'become_user', 'check', 'diff'])

/** Stands where an older process looks for secrets. It has no key for it, and so refuses to retry the job. */
const NOT_FOR_OLDER = '1.newer'

type Request = Omit<Work, 'hosts'> & {
  pool: string
  fleet?: string
  exact?: boolean
  slices?: number
  sealed?: string
  partOf?: object
  plan?: object
}
type Stored<R> = R & { verbatim?: string; secrets?: string; isRunbook?: true }

/**
 * A job waits in a lane: its pool's name, with one of these after it. No pool has such a name, so older
 * processes keep the job's locks, offers and retries in order, but none of their workers takes it.
 * A process of format 2 takes off the "@2" when it reads a request, and puts it back on an `exact` one.
 */
const LANES = { 1: '', 2: '@2', 3: '+3@2' }

export function lanesOf(pool: string): string[] {
  return Object.values(LANES).map((lane) => pool + lane)
}

/** Whether an older process would look for its hosts, or their locks, in the wrong place. */
export const isElsewhere = ({ project, ref, fleet }: Request) => Boolean(project ?? ref ?? fleet)

export function encodeRequest<R extends Request>(request: R): Stored<R> {
  const { params, options, reach, pool, slices, commit, sealed } = request
  const isRunbook = request.operate === 'runbook'
  const isBound = Boolean(request.partOf ?? request.plan ?? request.secretAt ?? commit)
  const isForeign =
    isElsewhere(request) || isRunbook || isBound || 'become_password' in params || 'env' in params
  const format3 = isForeign || slices !== undefined
  const exact = request.exact || format3 || undefined
  const hasNewOptions = Object.keys(options).some((name) => !FORMAT_1_OPTIONS.has(name))
  if (!reach && !exact && !hasNewOptions) return request
  // Older processes copy a text unread, but drop options that they do not know, and respell numbers.
  const verbatim = exact || hasNewOptions ? stringifyExact({ params, options }) : undefined
  const guard = isForeign && { sealed: NOT_FOR_OLDER, secrets: sealed }
  // An older API fails to list jobs if it does not know the operation of one.
  const disguise = isRunbook && { isRunbook, operate: 'task', params: { tasktype: 'runbook' } }
  return { ...request, exact, pool: pool + LANES[format3 ? 3 : 2], verbatim, ...guard, ...disguise }
}

export function decodeRequest<R extends Request>({ verbatim, secrets, isRunbook, ...stored }: Stored<R>): R {
  return {
    ...stored,
    ...(verbatim && (parseExact(verbatim) as object)),
    ...(stored.sealed === NOT_FOR_OLDER && { sealed: secrets }),
    ...(isRunbook && { operate: 'runbook' }),
    pool: stored.pool.split(/[+@]/)[0],
  } as R
}
