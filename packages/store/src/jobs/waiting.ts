import { DEFAULT_PROJECT, type Job, toRfc3339 } from '@exed/core'
import type { JobSpec } from './spec.js'

/** Words for the reason that get.lua gives. */
export function explainWait(
  [reason, ...details]: string[],
  { pool, requires, runAt, project = DEFAULT_PROJECT }: JobSpec,
  gate?: string,
): Job['waiting'] {
  const [host, jid] = details
  // If each worker lacks another, it is the whole that none has.
  const lacking = details.length > 0 ? details : requires
  switch (reason) {
    case 'approval':
      return { reason, message: `an admin or an approver has to approve ${gate ? `the step ${gate}` : 'it'}` }
    case 'run_at':
      return { reason, message: `it is to start at ${toRfc3339(runAt ?? 0)}` }
    case 'host_held':
      return { reason, message: `job ${jid} holds ${host}`, host, jid }
    case 'no_worker':
      return { reason, message: `no worker is running in the pool "${pool}"` }
    case 'other_projects':
      return { reason: 'no_worker', message: `no worker in the pool "${pool}" serves the project ${project}` }
    case 'old_workers':
      return {
        reason: 'no_worker',
        message: lacking
          ? `no worker in the pool "${pool}" has ${lacking.join(', ')}: they are too old for this job, or lack a plugin`
          : `the workers in the pool "${pool}" are too old for this job; upgrade them`,
      }
    case 'unconfirmed':
      return { reason: 'workers_busy', message: 'its API is still accepting it' }
    case 'workers_busy':
      return { reason, message: `no worker in the pool "${pool}" has taken it yet` }
    default:
      return undefined
  }
}
