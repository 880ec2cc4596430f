import { batches, messageOf, type Run } from '@exed/core'
import { Follower } from './follow.js'
import { type Outcome, SaltJob } from './job.js'
import type { Call, Master } from './master.js'
import { stop } from './stop.js'

/** Runs a call on the run's hosts, and yields each one's outcome as it comes. One that `changes` nothing is not stopped. */
export async function* onMinions(
  master: Master,
  run: Run,
  call: Call,
  changes: boolean,
): AsyncGenerator<Outcome> {
  for (const hosts of batches(run.hosts, run.forks ?? run.hosts.length)) {
    const job = new SaltJob(master, hosts)
    yield* job.outcomes.endWith(carryOut(job, call, changes, run.signal).finally(() => job.close()))
  }
}

async function carryOut(job: SaltJob, call: Call, changes: boolean, signal: AbortSignal): Promise<void> {
  const until = new AbortController()
  const end = () => until.abort()
  for (const cause of [signal, job.settled.signal]) cause.addEventListener('abort', end)
  try {
    await job.publish(call, signal)
    await new Follower(job, changes).follow(until.signal)
    if (changes && job.open.size > 0) await stop(job, messageOf(signal.reason))
  } finally {
    signal.removeEventListener('abort', end)
  }
}
