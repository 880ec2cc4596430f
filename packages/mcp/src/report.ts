import { setTimeout as sleep } from 'node:timers/promises'
import type { LogQuery } from '@exed/client'
import { gateOf, subjectOf } from '@exed/client/format'
import { ExedError, type Job, JobState, type Status, statusWord } from '@exed/core'
import { bounded } from './bounds.js'
import type { Answer, Visit } from './tool.js'

/** Clients commonly give up after a minute. */
const [USUAL_WAIT, LONGEST_WAIT] = [30, 55]

export const WAIT = {
  type: 'number',
  minimum: 0,
  maximum: LONGEST_WAIT,
  description: `How many seconds to wait for the job's end; ${USUAL_WAIT} by default. The job goes on after that`,
}

export function readWait(wait: unknown = USUAL_WAIT): number {
  if (typeof wait === 'number' && wait >= 0) return Math.min(wait, LONGEST_WAIT)
  throw new ExedError('bad_parameter', 'wait must be a number of seconds')
}

/** A job without its lists of hosts. */
export function summaryOf(job: Job): object {
  const { jid, phase, operate, actor, project, error, waiting, unjudged, steps } = job
  const hosts: Record<string, number> = { all: job.targets.length }
  for (const word of Object.values(job.hosts).map((status) => statusWord(status as Status)))
    hosts[word] = (hosts[word] ?? 0) + 1
  return {
    jid,
    phase,
    what: `${operate} ${subjectOf(job)}`.trim().slice(0, 200),
    actor,
    project,
    hosts,
    error: error.slice(0, 1000) || undefined,
    waiting: waiting?.message,
    question: gateOf(job)?.approve,
    unjudged,
    steps: steps?.map((step) => `${step.name}: ${step.phase}`),
  }
}

export function logOf(visit: Visit, jid: string, query?: LogQuery): Promise<string> {
  return bounded(
    visit.clientFor().log(jid, query, visit.signal),
    'get_job_log with "host" or "only" shows fewer',
  )
}

/** Waits for a job, and tells how it stands. A new one is not waited for while it needs a person. */
export async function report(visit: Visit, jid: string, seconds: number, isNew = false): Promise<Answer> {
  const client = visit.clientFor()
  const deadline = performance.now() + seconds * 1000
  let job = await client.job(jid)
  for (
    let pause = 50;
    job.state === JobState.running && performance.now() < deadline;
    pause = Math.min(2 * pause, 1000)
  ) {
    if (
      (isNew && job.phase === 'awaiting_approval') ||
      !(await sleep(pause, true, { signal: visit.signal }).catch(() => false))
    )
      break
    job = await client.job(jid)
  }
  const summary = JSON.stringify(summaryOf(job))
  if (job.state !== JobState.running)
    return { texts: [summary, await logOf(visit, jid)], isError: job.state === JobState.failure }
  const why =
    job.phase === 'awaiting_approval'
      ? 'A person has to approve it, which no tool can do.'
      : 'It has not ended.'
  return { texts: [summary, `${why} Call get_job to wait for it, and do not start it again.`] }
}

/** Once the job exists, its caller has to learn that whatever goes wrong, or it might start another. */
export function reportNew(visit: Visit, jid: string, seconds: number): Promise<Answer> {
  return report(visit, jid, seconds, true).catch((error: Error) => ({
    texts: [
      JSON.stringify({ jid }),
      `It was accepted, but cannot be read now: ${error.message}. Call get_job, and do not start it again.`,
    ],
  }))
}
