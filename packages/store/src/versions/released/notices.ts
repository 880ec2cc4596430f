// Formats 1 and 2 send whatever is in a webhook's own queue as the end of a plain job, in the standard format.
import { isRunbook } from '@exed/core/work'
import type { Request } from '../../jobs/spec.js'
import type { Audience, Receiver } from '../../notices/audience.js'

export const noticeQueuesOf = (webhook: string) => [webhook, `${webhook}+3`] as const

/** The queues that hear of a job, by the kind of notice. */
export function encodeAudience(
  request: Request,
  { series, ...receivers }: Audience = { done: [], failure: [] },
) {
  function queueOf({ name, format = 'standard', on = [] }: Receiver): string {
    const isClassic = !isRunbook(request) && format === 'standard' && on.every((kind) => kind === 'failure')
    return noticeQueuesOf(name)[isClassic ? 0 : 1]
  }
  const queues = Object.entries(receivers).map(([kind, some]) => [kind, some?.map(queueOf)] as const)
  return { ...Object.fromEntries(queues), series }
}
