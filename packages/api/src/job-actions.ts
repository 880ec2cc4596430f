// What a caller could do with a job now. Each answer comes from the checks that the action itself makes.
import type { Act } from '@exed/access'
import { assertAdmissible, authoriseWork, type Prepared } from '@exed/admission'
import { ExedError, hostsLeftUndone, type JobActions, JobState, type Principal } from '@exed/core'
import { gatesOf } from '@exed/runbooks'
import { alreadyResumed, type JobRecord, type JobSpec } from '@exed/store'
import { authoriseControl } from './access/authorise.js'
import { isDryRun, prepareToApply, workToApply } from './apply.js'
import type { Context } from './context.js'
import { prepareAgain, workToRetry } from './retry.js'

/** With no tokens, all callers have one name, and so anyone may approve. */
export function approvalOf({ config }: Context, { actor, identities }: JobSpec): Act {
  return config.isGuarded ? { approves: { name: actor, identities } } : {}
}

export async function actionsOn(context: Context, caller: Principal, record: JobRecord): Promise<JobActions> {
  const { job, spec, resumedBy } = record

  async function verdict(act: Act, hosts: () => Promise<string[]> = async () => job.targets) {
    try {
      authoriseControl(caller, record, { role: 'operator', ...act })
      return { hosts: await hosts() }
    } catch (error) {
      if (!ExedError.is(error)) throw error
      return {
        refusal: { code: error.code, message: error.message, jid: error.details.jid as string | undefined },
      }
    }
  }

  async function hostsOfNew(work: JobSpec, prepare: () => Promise<Prepared>): Promise<string[]> {
    authoriseWork(context, caller, work)
    const prepared = await prepare()
    await assertAdmissible(context, context.store, caller, work, prepared)
    return prepared.hosts
  }

  const retry = (which: 'failed' | 'all') =>
    verdict({}, async () => {
      if (which === 'failed' && resumedBy) throw alreadyResumed(resumedBy)
      const work = workToRetry(context, record)
      return hostsOfNew(work, () => prepareAgain(context, caller, record, work, which))
    })

  const apply = () =>
    verdict({}, async () => {
      const work = workToApply(context, record, true)
      const hosts = await hostsOfNew(work, () => prepareToApply(context, caller, record, work))
      await context.store.plans.assertFresh(work, hosts)
      return hosts
    })

  async function approve() {
    if (spec.plan && record.situation === 'unapproved')
      await context.store.plans.assertFresh(spec, spec.hosts)
    return job.targets
  }

  if (job.state === JobState.running) {
    const isAsking = job.phase === 'awaiting_approval' || (await gatesOf(context.store, record)).length > 0
    return {
      cancel: await verdict({}),
      approve: isAsking
        ? await verdict({ role: 'approver', ...approvalOf(context, spec) }, approve)
        : undefined,
      reject: isAsking ? await verdict({ role: 'approver' }) : undefined,
    }
  }
  const hasFailure =
    job.state === JobState.failure && (record.kind === 'runbook' || hostsLeftUndone(job).length > 0)
  return {
    retry: hasFailure ? await retry('failed') : undefined,
    retry_all: await retry('all'),
    apply: isDryRun(spec) ? await apply() : undefined,
  }
}
