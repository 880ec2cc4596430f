// How the outcomes of a job's slices become its own.
import { randomUUID } from 'node:crypto'
import { type EndPhase, isFailure, type Job, plural, type Status } from '@exed/core'
import { finishJob } from '../jobs/ending.js'
import { readJobs } from '../jobs/read.js'
import { MOST_WARNINGS, type Outcome } from '../jobs/spec.js'
import type { Parts } from '../parts.js'

/** The first of these that any slice has is the job's. */
const BY_WEIGHT: EndPhase[] = ['timed_out', 'cancelled', 'lost', 'failed', 'done']

type Attempt = <T>(call: () => Promise<T>) => Promise<T>

/** Ends a job if all its slices have ended. Each call to Redis goes through `attempt`. */
export async function gatherSlices(
  parts: Parts,
  jid: string,
  attempt: Attempt = (call) => call(),
): Promise<void> {
  const [record] = await attempt(() => readJobs(parts, [jid]))
  if (!record?.outcomes) return
  const [owner, outcome] = [randomUUID(), mergeOutcomes(record.job, record.outcomes)]
  await attempt(() => finishJob(parts, { ...record, owner }, outcome))
}

function mergeOutcomes(job: Job, outcomes: Outcome[]): Outcome {
  const verdicts = Object.values(job.hosts) as Status[]
  const failures = verdicts.filter(isFailure).length
  const phase = BY_WEIGHT.find((known) => outcomes.some((outcome) => outcome.phase === known))!
  // A cancel or a timeout is the job's, though some slices may have ended before it.
  const [error = failures > 0 ? `${failures} of ${plural(verdicts.length, 'host')} failed` : ''] = attributed(
    outcomes.map((outcome) => (outcome.phase === phase && outcome.error ? [outcome.error] : [])),
    phase === 'lost' || phase === 'failed',
  )
  const reports = outcomes.map((outcome) => outcome.report ?? {})
  const warnings = attributed(reports.map((report) => report.warnings ?? [])).slice(0, MOST_WARNINGS)
  const unfinished = reports.flatMap((report) => report.unfinished ?? [])
  const hostStats = Object.fromEntries(reports.flatMap((report) => Object.entries(report.host_stats ?? {})))
  const stats = reports.map((report) => report.stats ?? {})
  const [{ unjudged, unjudged_steps } = {}] = reports.toSorted(
    (a, b) => (b.unjudged ?? -1) - (a.unjudged ?? -1),
  )
  return {
    phase,
    error,
    isUnbegun: outcomes.every(({ isUnbegun }) => isUnbegun),
    report: {
      ...(warnings.length > 0 && { warnings }),
      ...(unfinished.length > 0 && { unfinished }),
      ...(Object.keys(hostStats).length > 0 && { host_stats: hostStats }),
      ...(unjudged !== undefined && { unjudged, unjudged_steps }),
      ...(reports.every(({ handed }) => handed) && { handed: reports.flatMap(({ handed }) => handed!) }),
      // Only the playbook knows whether they add up.
      ...(stats.some((one) => Object.keys(one).length > 0) && { slice_stats: stats }),
    },
  }
}

/** Each text once. One that does not hold for all slices says for which it does. */
function attributed(bySlice: string[][], named = true): string[] {
  return [...new Set(bySlice.flat())].map((text) => {
    const numbers = bySlice.flatMap((texts, index) => (texts.includes(text) ? [index + 1] : []))
    if (!named || numbers.length === bySlice.length) return text
    return `${numbers.length > 1 ? 'slices' : 'slice'} ${numbers.join(', ')} of ${bySlice.length}: ${text}`
  })
}
