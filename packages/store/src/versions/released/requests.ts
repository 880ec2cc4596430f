// How a request is stored, so that a release that would misread it never runs it.
import { OPERATION_NAMES, type OperationName, parseExact, stringifyExact } from '@exed/core'
import { isRunbook } from '@exed/core/work'
import type { EndReport, Outcome, Request } from '../../jobs/spec.js'
import { FORMAT_3_FEATURES } from './format-3.js'

/** Fields of a job's record, under the names that they were released with. released.lib.lua has the same. */
export const FIELD = {
  changeNumber: 'moment',
  endReport: 'remarks',
  checksDriftOf: 'watches',
  correctsDriftOf: 'settles',
} as const

const FORMAT_1_OPTIONS = new Set(['timeout', 'executor', 'become', 'become_user', 'check', 'diff'])

/** These stand where a process looks for secrets. An older one has no key for them, and so refuses to retry the job. */
const [NOT_BEFORE_FORMAT_3, NOT_BEFORE_FEATURES] = ['1.newer', '1.features.']

/**
 * A job waits in a lane: its pool's name, with one of these after it. No pool has such a name, so older
 * processes keep the job's locks, offers and retries in order, but none of their workers takes it.
 * A process of format 2 takes off the "@2" when it reads a request, and puts it back on an `exact` one.
 * The last is for all jobs that require features, since the workers that listen to it check those.
 */
const LANES = { 1: '', 2: '@2', 3: '+3@2', features: '+4@2' }

export type StoredRequest = Omit<Request, 'plan'> & {
  plan?: { jid: string; moment: number }
  verbatim?: string
  secrets?: string
  isRunbook?: true
  newerOperate?: OperationName
}

/** The queues to which a worker listens. */
export function queuesOf(pool: string, features: string[]): string[] {
  const { features: last, ...released } = LANES
  return [...Object.values(released), ...(features.length > 0 ? [last] : [])].map((lane) => pool + lane)
}

/** Formats 1 and 2 know one fleet, so a job that locks hosts of another is not "exclusive" to them. */
export function lockFields(takesLocks: boolean, fleet?: string) {
  return { exclusive: takesLocks && !fleet ? '1' : '0', fleet: takesLocks ? fleet : undefined }
}

/** Whether formats 1 and 2 would look for its hosts, or their locks, in the wrong place. */
export const needsProjects = ({ project, ref, fleet }: Request) => Boolean(project ?? ref ?? fleet)

function isUnsafeToRetryBeforeFormat3(request: Request): boolean {
  const { params, partOf, plan, secretAt, commit } = request
  const isBound = Boolean(partOf ?? plan ?? secretAt ?? commit)
  return (
    needsProjects(request) || isRunbook(request) || isBound || 'become_password' in params || 'env' in params
  )
}

/** An older API fails to list jobs if it does not know the operation of one. */
function disguiseOf(request: Request): Partial<StoredRequest> | undefined {
  const { operate } = request
  const asTask = { operate: 'task' as const, params: { tasktype: operate } }
  if (isRunbook(request)) return { ...asTask, isRunbook: true }
  return FORMAT_3_FEATURES.has(operate) ? undefined : { ...asTask, newerOperate: operate }
}

export function encodeRequest(request: Request, features: string[]): StoredRequest {
  const { params, options, reach, pool, slices, plan, sealed } = request
  const requires = features.length > 0 ? features : undefined
  const isGuarded = isUnsafeToRetryBeforeFormat3(request)
  const lane = requires ? LANES.features : isGuarded || slices !== undefined ? LANES[3] : undefined
  const exact = request.exact || lane !== undefined || undefined
  const hasNewOptions = Object.keys(options).some((name) => !FORMAT_1_OPTIONS.has(name))
  return {
    ...request,
    requires,
    exact,
    plan: plan && { jid: plan.jid, moment: plan.changeNumber },
    pool: pool + (lane ?? LANES[reach || exact || hasNewOptions ? 2 : 1]),
    // Older processes copy a text unread, but drop options that they do not know, and respell numbers.
    verbatim: exact || hasNewOptions ? stringifyExact({ params, options }) : undefined,
    ...(requires
      ? { sealed: NOT_BEFORE_FEATURES + (sealed ?? '') }
      : isGuarded && { sealed: NOT_BEFORE_FORMAT_3, secrets: sealed }),
    ...disguiseOf(request),
  }
}

export function decodeRequest(stored: StoredRequest): Request {
  const { verbatim, secrets, isRunbook: wasRunbook, newerOperate, plan, ...request } = stored
  const sealed = stored.sealed === NOT_BEFORE_FORMAT_3 ? secrets : stored.sealed
  return {
    ...request,
    ...(verbatim && (parseExact(verbatim) as object)),
    ...(stored.sealed && { sealed: sealed?.replace(NOT_BEFORE_FEATURES, '') || undefined }),
    ...(wasRunbook && { operate: 'runbook' }),
    // One that this release does not know either stays in its disguise.
    ...(newerOperate &&
      (OPERATION_NAMES.includes(newerOperate) ? { operate: newerOperate } : { newerOperate })),
    ...(plan && { plan: { jid: plan.jid, changeNumber: plan.moment } }),
    pool: stored.pool.split(/[+@]/)[0]!,
  }
}

export const encodeOutcome = ({ report, ...outcome }: Outcome) =>
  JSON.stringify({ ...outcome, remarks: report })

export function decodeOutcome(json: string): Outcome {
  const { remarks, ...outcome } = JSON.parse(json) as Outcome & { remarks?: EndReport }
  return { ...outcome, report: remarks }
}
