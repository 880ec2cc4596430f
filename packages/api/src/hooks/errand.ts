// What a delivery asks for, and the doing of it. Its sender may be long gone by then.
import { describeJob, type JobWork } from '@exed/admission'
import type { Principal } from '@exed/core'
import type { PullRequestEvent } from '@exed/forges/events'
import { prepareRun } from '@exed/runbooks'
import type { Asker } from '../access/audit-trail.js'
import type { Context } from '../context.js'
import { admitRequest } from '../submit.js'

export interface Errand {
  hook: string
  project: string
  /** Without one, it only syncs the project. */
  runbook?: string
  inputs?: Record<string, unknown>
  warnings?: string[]
  delivery: string
  pullRequest?: PullRequestEvent & { forge: string }
  /** For the audit trail. */
  request: Pick<Asker, 'id' | 'ip' | 'method' | 'url'>
}

/** An API that knows nothing of pull requests would run such an errand for real, and so must not find it. */
export const inboxOf = (hook: string, isForPullRequests: unknown) =>
  isForPullRequests ? `${hook}+pull-requests` : hook

export const principalOf = (hook: string, project: string): Principal => ({
  name: `hook:${hook}`,
  role: 'operator',
  projects: [project],
})

export function askerOf({ hook, project, request }: Errand): Asker {
  const principal = principalOf(hook, project)
  return { ...request, principal, audited: { project }, routeOptions: { config: { action: 'hook' } } }
}

/** Returns the jid. The same delivery gives the same one, however often and wherever this is called. */
export async function startRun(context: Context, asker: Asker, errand: Errand): Promise<string> {
  const { runbook, inputs, project, warnings = [], delivery } = errand
  // A sender cannot wait for a host to be free, and few of them try again.
  const fields = { runbook, inputs, project, on_conflict: 'queue' as const }
  const work: JobWork = { ...describeJob(context, 'runbook', fields), warnings }
  const prepare = () =>
    prepareRun(context, work, asker.principal).catch((error: Error) => {
      error.message = [error.message, ...warnings].join('; ')
      throw error
    })
  return (await admitRequest(context, asker, { work, prepare, once: { delivery } })).jid
}
