import { usualPool } from '@exed/admission'
import { ExedError, operationNamed } from '@exed/core'
import type { JobRecord, JobSpec } from '@exed/store'
import type { Context } from './context.js'
import { requestOf } from './retry.js'

/** The real job for a dry run. Whether its hosts have been touched since is for the store to say. */
export function workToApply(context: Context, record: JobRecord): JobSpec {
  const { job, spec, changeNumber } = record
  const refuse = (why: string) => new ExedError('wrong_phase', `job ${job.jid} is no plan: ${why}`)
  if (!spec.options.check) throw refuse('it is not a dry run')
  if (!operationNamed(spec.operate).changes(spec.params)) throw refuse('it would change nothing')
  if (job.phase !== 'done') throw refuse(job.endat ? `it ended as ${job.phase}` : 'it has not ended')
  if (changeNumber === undefined)
    throw new ExedError('stale_plan', 'the plan was made by an older EXEd; make a new plan')
  const work = requestOf(context, record, 'applied')
  const { check: _, ...options } = work.options
  return {
    ...work,
    options,
    plan: { jid: job.jid, changeNumber },
    schedule: spec.schedule,
    checkout: spec.commit ? undefined : job.commit,
  }
}

/** A workdir cannot be pinned, so it has to be where it was. The worker looks again. */
export async function assertSameFiles(context: Context, work: JobSpec): Promise<void> {
  if (!work.checkout || work.pool !== usualPool(context, work)) return
  const now = (await context.projects.get(work.project).checkout())?.commit
  if (now && now !== work.checkout)
    throw new ExedError(
      'stale_plan',
      `the plan is stale: it is for the commit ${work.checkout}, and the workdir now has ${now}; make a new plan`,
    )
}
