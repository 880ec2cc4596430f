// The plan of a pull request, from its delivery to its job.
import { describeJob, type JobWork } from '@exed/admission'
import { ExedError, JobState, redactUrls } from '@exed/core'
import { prepareRun } from '@exed/runbooks'
import { pullRequestId } from '@exed/store'
import type { Asker } from '../access/audit-trail.js'
import type { Context } from '../context.js'
import { admitRequest } from '../submit.js'
import type { Errand } from './errand.js'

/** Returns the jid, unless the pull request is closed or has moved on. It is safe to repeat. */
export async function planPullRequest(
  context: Context,
  asker: Asker,
  errand: Errand,
): Promise<string | undefined> {
  const { store, projects } = context
  const { hook, runbook, inputs, delivery, warnings = [] } = errand
  const { forge, isClosed, ref, ...proposal } = errand.pullRequest!
  const { repository, number, commit, branch } = proposal
  const record = await store.pullRequests.read(pullRequestId(hook, proposal))
  const last = record.plans.at(-1)
  // Deliveries may overtake each other.
  if (Math.max(last?.updatedAt ?? 0, record.closedAt) > proposal.updatedAt) return undefined
  if (last?.id === delivery && last.jid) return last.jid
  // One that is sent again must not take the place of a later one of the same second.
  if (record.planned.includes(delivery) && last?.id !== delivery) return undefined
  if (last?.jid)
    await cancel(context, last.jid, isClosed ? 'its pull request was closed' : 'a newer push replaced it')
  if (isClosed) return store.pullRequests.noteClosed(record.id, proposal.updatedAt).then(() => undefined)

  const project = projects.get(errand.project)
  // Some forges let anyone propose a commit as if it were on a branch of the repository's own.
  const isOnBranch = await project.follower!.obtainProposed(commit, branch, ref)
  const isFromFork = proposal.isFromFork || !isOnBranch
  const fields = {
    runbook,
    inputs,
    project: project.name,
    check: true,
    diff: true,
    on_conflict: 'queue' as const,
  }
  const fromFork = `it is from a fork: approving it runs the code of ${repository}#${number} at ${commit} with the project's credentials`
  const work: JobWork = {
    ...describeJob(context, 'runbook', { ...fields, ref: isFromFork ? ref : branch }),
    commit,
    pullRequest: { forge, repository, number },
    warnings: isFromFork ? [fromFork, ...warnings] : warnings,
  }
  if (isFromFork) asker.principal = { ...asker.principal, needs_approval: true }
  const prepare = () =>
    prepareRun(context, work, asker.principal, isFromFork).catch((error: unknown) => {
      // A broken branch would otherwise be tried again and again, while all other pull requests wait.
      throw ExedError.is(error) ? new ExedError('bad_parameter', error.message) : error
    })
  const { jid } = await admitRequest(context, asker, { work, prepare, once: { delivery } })
  await store.pullRequests.add(hook, { ...proposal, isFromFork, id: delivery, jid })
  return jid
}

/** So that the pull request shows why it has no plan. */
export async function reportRefusal(
  { store }: Context,
  errand: Errand,
  { message }: ExedError,
): Promise<void> {
  const { forge: _forge, ref: _ref, isClosed, ...proposal } = errand.pullRequest!
  if (!isClosed)
    await store.pullRequests.add(errand.hook, {
      ...proposal,
      id: errand.delivery,
      refusal: redactUrls(message),
    })
}

async function cancel({ store }: Context, jid: string, reason: string): Promise<void> {
  const record = await store.jobs.getRecent(jid)
  if (record?.job.state !== JobState.running) return
  await store.jobs.cancel(record, reason).catch((error: unknown) => {
    if (!ExedError.is(error) || !['wrong_phase', 'no_such_job'].includes(error.code)) throw error
  })
}
