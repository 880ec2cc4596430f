import { messageOf, pause, Status, stopNotice } from '@exed/core'
import type { Return } from './events.js'
import { NO_TRACE, type SaltJob } from './job.js'
import { reportIn, stopScript } from './scripts.js'

// Within the time that an executor has for stopping.
const STOP_MS = 15_000
const ROUND_SECONDS = 2

/** Ends a job on the minions that have no outcome. It asks again and again, since a stop can overtake its job. */
export async function stop(job: SaltJob, reason: string): Promise<void> {
  const stopped = (host: string, doubt?: string) =>
    job.fail(host, { status: Status.failed, ...stopNotice(reason, doubt) })
  const absent = new Set<string>()
  const take = ({ id, return: returned }: Return) => {
    const report = reportIn<{ absent?: boolean; doubt?: string }>(returned)
    if ('error' in report) stopped(id, report.error)
    else if (report.absent) absent.add(id)
    else stopped(id, report.doubt)
  }

  const time = new AbortController()
  const timer = setTimeout(() => time.abort(), STOP_MS)
  job.settled.signal.addEventListener('abort', () => time.abort())
  let trouble = 'the minion did not answer'
  while (job.open.size > 0 && !time.signal.aborted) {
    try {
      await job.master.events.open()
      await job.ask(stopScript(job.jid), take, time.signal)
      if (absent.size > 0) await job.lookInCache(time.signal)
    } catch (error) {
      if (!time.signal.aborted) trouble = messageOf(error)
    }
    await pause(ROUND_SECONDS, time.signal)
  }
  clearTimeout(timer)
  for (const host of job.open) stopped(host, absent.has(host) ? NO_TRACE : trouble)
}
