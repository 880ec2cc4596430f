// Finds the jobs that a caller may see, by their numbers or by a list's filters.
import { projectsOf } from '@exed/access'
import { JobState } from '@exed/core'
import { pacer } from '@exed/core/timing'
import type { JobFilter, JobRecord } from '@exed/store'
import type { Backend } from '../call.js'
import type { Filter } from '../lists/filter.js'
import { MODELS } from '../lists/models.js'
import { notFound } from '../refusals.js'
import type { Kind } from '../templates/catalog.js'
import { isOver } from './status.js'

const PAGE = 200

export const JOBS = { job: 'jobs', workflow: 'workflow_jobs' } as const

/** A run, or a workflow's step that is a plain operation. */
export interface Numbered {
  id: number
  record: JobRecord
}

export const kindOf = ({ progress }: JobRecord): Kind => progress?.awx?.kind ?? 'job'

export async function visibleJobs(backend: Backend, jids: string[]): Promise<JobRecord[]> {
  const records = jids.length > 0 ? await backend.store.jobs.getMany(jids) : []
  const seen = await Promise.all(records.map((record) => backend.maySee(record)))
  return records.filter((_, at) => seen[at])
}

/** A number is that of a job, or of one of a run's steps. */
export async function lookUp(backend: Backend, number: unknown) {
  const key = /^\d{1,15}$/.test(String(number))
    ? await backend.store.awxNumbers.keyOf(Number(number))
    : undefined
  const [, jid, step] = /^([^/]+)(?:\/(.+))?$/s.exec(key ?? '') ?? []
  const [record] = jid ? await visibleJobs(backend, [jid]) : []
  return record && { record, step }
}

export async function findJob(backend: Backend, kind: Kind, number: string): Promise<Numbered> {
  const found = await lookUp(backend, number)
  if (!found || found.step !== undefined || kindOf(found.record) !== kind)
    throw notFound(MODELS[JOBS[kind]].name)
  return { id: Number(number), record: found.record }
}

const jidsOfSteps = ({ job }: JobRecord, isWanted: (operate?: string) => boolean) =>
  job.steps!.flatMap(({ jid, operate, tries = [] }) =>
    isWanted(operate) ? [...tries, ...(jid ? [jid] : [])] : [],
  )

async function* allRuns(backend: Backend, narrowing: JobFilter): AsyncGenerator<JobRecord[]> {
  const filter = { operate: 'runbook', projects: projectsOf(backend.caller), ...narrowing }
  const pace = pacer()
  // A retry has the steps that it reuses in common with the earlier run.
  const seen = new Set<string>()
  let cursor: string | undefined
  do {
    const { jids, next } = await backend.store.jobs.list(filter, PAGE, cursor)
    const runs = (await visibleJobs(backend, jids)).filter(({ progress }) => progress?.awx)
    const workflows = runs.filter((run) => kindOf(run) === 'workflow')
    const steps = workflows.flatMap((run) => jidsOfSteps(run, (operate) => operate !== 'runbook'))
    const unseen = steps.filter((jid) => !seen.has(jid) && seen.add(jid))
    yield [...(await visibleJobs(backend, unseen)), ...runs]
    await pace()
    cursor = next
  } while (cursor)
}

/** At least those that can pass the filter, and the runs whose approvals can, the newest first. */
export async function* candidates(backend: Backend, filter: Filter, narrowing: JobFilter = {}) {
  const [ids, workflows] = [filter.only('id'), filter.only('unified_job_node__workflow_job')]
  const numbers = ids ?? (workflows?.includes(null) ? undefined : workflows)
  if (!numbers) {
    const isUnderWay = filter.only('status')?.every((status) => !isOver(`${status}`))
    return yield* allRuns(backend, { ...narrowing, ...(isUnderWay && { state: JobState.running }) })
  }
  const seen = new Set<string>()
  for (const number of numbers) {
    const { record } = (await lookUp(backend, number)) ?? {}
    const steps =
      record?.progress && !ids
        ? await visibleJobs(
            backend,
            jidsOfSteps(record, () => true),
          )
        : []
    yield (record ? [...steps.toReversed(), record] : []).filter(({ jid }) => !seen.has(jid) && seen.add(jid))
  }
}
