import { type Prepared, usualPool } from '@exed/admission'
import { CONTROLLER, ExedError, hostsLeftUndone, hostsOf, operationNamed, type Principal } from '@exed/core'
import type { JobRecord, JobSpec } from '@exed/store'
import type { Context } from './context.js'
import { prepareAgain, requestOf } from './retry.js'

const stale = (why: string) => new ExedError('stale_plan', `the plan is stale: ${why}; make a new plan`)

export const isDryRun = ({ options, operate, params }: JobSpec) =>
  options.check === true && operationNamed(operate).changes(params)

/** Those on which a dry run came to its end. */
function plannedHosts({ job }: JobRecord): string[] {
  const [undone, targets] = [new Set(hostsLeftUndone(job)), new Set([...job.targets, CONTROLLER])]
  return hostsOf(job).filter((host) => targets.has(host) && !undone.has(host))
}

/** Throws unless the dry run is a plan: for all its hosts, or `inPart` for some. */
function assertPlan(record: JobRecord, inPart: boolean): void {
  const { job, spec } = record
  const refuse = (why: string) => new ExedError('wrong_phase', `job ${job.jid} is no plan: ${why}`)
  if (!spec.options.check) throw refuse('it is not a dry run')
  if (!isDryRun(spec)) throw refuse('it would change nothing')
  if (job.phase === 'done') return
  if (!job.endat) throw refuse('it has not ended')
  const planned = new Set(plannedHosts(record))
  const hasParts =
    job.phase === 'failed' && !operationNamed(spec.operate).indivisible && hostsLeftUndone(job).length > 0
  if (!hasParts || !job.targets.some((host) => planned.has(host))) throw refuse(`it ended as ${job.phase}`)
  if (!inPart)
    throw refuse(
      `it ended as failed; to apply it to the hosts that it did plan, send {"hosts": "planned"}, or use --planned`,
    )
}

/** The real job for a dry run. Whether its hosts have been touched since is for the store to say. */
export function workToApply(context: Context, record: JobRecord, inPart: boolean): JobSpec {
  const { job, spec, changeNumber, files } = record
  assertPlan(record, inPart)
  if (changeNumber === undefined)
    throw new ExedError('stale_plan', 'the plan was made by an older EXEd; make a new plan')
  if (files?.digest === '') throw stale('its workdir has too many files to tell whether any was edited')
  const work = requestOf(context, record, 'applied')
  const { check: _, ...options } = work.options
  return {
    ...work,
    options,
    plan: { jid: job.jid, changeNumber },
    schedule: spec.schedule,
    checkout: spec.commit ? undefined : job.commit,
    files,
  }
}

export async function prepareToApply(
  context: Context,
  principal: Principal,
  record: JobRecord,
  work: JobSpec,
): Promise<Prepared> {
  await assertSameFiles(context, work)
  return prepareAgain(
    context,
    principal,
    record,
    work,
    record.job.phase === 'done' ? 'all' : plannedHosts(record),
  )
}

/** A workdir cannot be pinned, so it has to be as it was. The worker looks again. */
async function assertSameFiles(context: Context, work: JobSpec): Promise<void> {
  if (!(work.checkout ?? work.files) || work.pool !== usualPool(context, work)) return
  const project = context.projects.get(work.project)
  const checkout = await project.checkout()
  if (work.checkout && checkout && checkout.commit !== work.checkout)
    throw stale(`it is for the commit ${work.checkout}, and the workdir now has ${checkout.commit}`)
  const now = work.files && (await project.unpinnedFiles(checkout).catch(() => undefined))
  if (now && now.copy === work.files!.copy && now.digest !== work.files!.digest)
    throw stale('files of the workdir have been edited since it was made')
}
