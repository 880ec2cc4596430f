import { describeWork, fleetOf, inProject, type Prepared, type Selection, seriesOf } from '@exed/admission'
import {
  CONTROLLER,
  ExedError,
  hostsLeftUndone,
  type Inventory,
  JobState,
  messageOf,
  type Principal,
} from '@exed/core'
import { confineToNames } from '@exed/core/targets'
import { authoriseStepsElsewhere, doubtsAbout, fromTheFailure, fromTheStart } from '@exed/runbooks'
import { unsealWork } from '@exed/secrets'
import { allStepsOf, assertUnderstood, type JobRecord, type JobSpec } from '@exed/store'
import type { Context } from './context.js'

type Which = 'all' | 'failed' | string[]

const ON_ALL = 'retry it on all hosts ({"hosts": "all"}, or --all)'

/** Stored work with its secrets, checked as a new request would be. `refusal` leads the error if they do not open. */
export function reopen<W extends Omit<JobSpec, 'hosts' | 'actor'>>(
  context: Context,
  stored: W,
  refusal: string,
): W {
  assertUnderstood(context.store.features, stored, refusal)
  let open: W
  try {
    open = unsealWork(context, stored)
  } catch (error) {
    throw new ExedError('unsupported', `${refusal}: ${messageOf(error)}`)
  }
  const { project, ref } = open
  const work = describeWork(context, open.operate, { ...open.params, ...open.options, project, ref })
  const unknown = Object.keys(open.options).find((name) => !(name in work.options))
  if (unknown) throw new ExedError('unsupported', `${refusal}: no executor here has the option ${unknown}`)
  // What the fields of a job require is worked out anew, from those that the new one has.
  const requires = open.requires?.filter((feature) => !feature.startsWith('job.'))
  return { ...open, ...work, requires, fleet: fleetOf(context, open) }
}

/** A retry and an apply inherit every other field. */
const NOT_INHERITED: (keyof JobSpec)[] = [
  'partOf',
  'rootRun',
  'afterRefresh',
  'stepTargets',
  'ofPlan',
  'plan',
  'schedule',
  'checkout',
  'files',
  'retryOf',
  'series',
  'sandboxed',
  'runAt',
  'overrideFreeze',
  'cleansUp',
]

/** A job's request, without what tied that one job to a run, a plan or a schedule. */
export function requestOf(context: Context, { spec, job, damage }: JobRecord, verb: string): JobSpec {
  if (damage) throw new ExedError('unsupported', `job ${job.jid} cannot be ${verb}: ${damage}`)
  if (spec.pullRequest)
    throw new ExedError(
      'wrong_phase',
      `job ${job.jid} cannot be ${verb}: it is the plan of a pull request; push again for a new one, or merge that and plan its branch`,
    )
  // What was odd about a run may have been that it was a retry.
  const dropped: string[] = job.steps ? [...NOT_INHERITED, 'warnings'] : NOT_INHERITED
  const own = Object.fromEntries(
    Object.entries(spec).filter(([field]) => !dropped.includes(field)),
  ) as JobSpec
  return reopen(context, own, `job ${job.jid} cannot be ${verb}`)
}

export function workToRetry(context: Context, record: JobRecord): JobSpec {
  return { ...requestOf(context, record, 'retried'), retryOf: record.job.jid, series: seriesOf(record.spec) }
}

/** The hosts, and for a runbook the steps, with which a job's work is run again: all, those that were left undone, or the given ones. */
export async function prepareAgain(
  context: Context,
  principal: Principal,
  record: JobRecord,
  work: JobSpec,
  which: Which,
): Promise<Prepared> {
  const selection = await inProject(context, work, (inventory) =>
    hostsToRetry(inventory, principal, record, record.progress ? 'all' : which),
  )
  if (!record.progress) return selection
  await authoriseStepsElsewhere(
    context,
    principal,
    context.projects.get(work.project),
    record.progress,
    selection.hosts,
  )
  const approvalMs = context.config.auth.approval_timeout * 1000
  const progress =
    which === 'all' ? fromTheStart(record.progress, principal) : fromTheFailure(record, principal, approvalMs)
  return { ...selection, progress, warnings: doubtsAbout(record.progress, progress) }
}

async function hostsToRetry(
  inventory: Inventory,
  principal: Principal,
  { job, spec, progress }: JobRecord,
  which: Which,
): Promise<Selection> {
  if (job.state === JobState.running) throw new ExedError('wrong_phase', `job ${job.jid} has not ended`)
  const undone = new Set(which === 'all' ? job.targets : which === 'failed' ? hostsLeftUndone(job) : which)
  if (undone.size === 0 && !progress)
    throw new ExedError('wrong_phase', `no host of job ${job.jid} failed; to run it again, ${ON_ALL}`)

  // On all its targets it is the same job again. On fewer it is limited to their names, as with a retry file.
  // Hosts are given by name for a plan that failed elsewhere, which may be on the controller or a host that it made.
  const same = !Array.isArray(which) && job.targets.every((host) => undone.has(host))
  const hosts = same ? job.targets : [...undone]
  const targets = new Set(job.targets)
  const known = new Set(await inventory.match('all'))
  const wasController = [spec, ...(progress ? allStepsOf(progress) : [])].some(
    ({ reach }) => reach?.controller,
  )
  const controller = hosts.includes(CONTROLLER) && (wasController || !targets.has(CONTROLLER))
  const gone = hosts.find((host) => !known.has(host) && !(controller && host === CONTROLLER))
  if (gone !== undefined) {
    throw targets.has(gone)
      ? new ExedError('no_such_host', `${gone} is no longer in the inventory`)
      : new ExedError('wrong_phase', `${gone} was made by the playbook, and cannot be a target; ${ON_ALL}`)
  }
  if (!same) return { hosts, reach: controller ? { controller } : undefined, warnings: [] }
  const reach = principal.hosts === undefined ? spec.reach : confineToNames(spec.reach, principal.hosts)
  return { hosts, reach, warnings: [] }
}
