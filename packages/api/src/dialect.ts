import { type Entry, type Job, Status } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import type { FastifyRequest } from 'fastify'

/** How entries and verdicts are shown to clients. What is stored is the same for every dialect. */
export interface Dialect {
  /** Undefined for an entry that the dialect does not have. */
  entry(entry: Entry): Entry | undefined
  job(job: Job): Job
}

const oldest: Dialect = {
  entry(entry) {
    if (entry.status === Status.announce) return undefined
    return {
      ...entry,
      status: (entry.status - 1) as Status,
      ...('facts' in entry && { facter: entry.facts }),
    }
  },
  job: (job) => ({
    ...job,
    hosts: Object.fromEntries(Object.entries(job.hosts).map(([host, status]) => [host, status - 1])),
  }),
}

const DIALECTS: Record<'0.0' | '0.1', Dialect> = {
  '0.0': oldest,
  '0.1': { entry: (entry) => entry, job: (job) => job },
}

/** The configured dialect, unless the caller asks for the other: old and new clients can share a server. */
export function dialectOf({ config }: Pick<Runtime, 'config'>, { headers }: FastifyRequest): Dialect {
  const asked = headers['exed-dialect']
  return DIALECTS[asked === '0.0' || asked === '0.1' ? asked : config.api.dialect]
}
