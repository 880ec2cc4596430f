// The times that hang on a running job's lease. In this order, work ends before its hosts are released.
import { StartupError } from './service.js'

const [SHORTEST_SECONDS, USUAL_SECONDS] = [5, 15]
/** The helpers on the hosts send KILL this long after TERM, however long the lease is. */
const TERM_TO_KILL_MS = 2000

export function leaseTimes(seconds: number) {
  if (!(seconds >= SHORTEST_SECONDS && seconds <= USUAL_SECONDS))
    throw new StartupError(`EXED_TEST_LEASE must be from ${SHORTEST_SECONDS} to ${USUAL_SECONDS} seconds`)
  const ms = Math.round(seconds * 1000)
  const share = (thirteenths: number) => Math.round(((ms - TERM_TO_KILL_MS) * thirteenths) / 13)
  return {
    /** Between two renewals, heartbeats or sweeps. */
    beatMs: share(1),
    /** A worker that stood still this long takes it that its helpers have stopped the work. */
    frozenMs: share(7.5),
    /** Helpers stop the work of a process that has been silent this long. */
    silenceMs: share(8),
    /** A worker stops the work whose lease it could not renew for this long. */
    giveUpMs: share(10),
    /** Redis gives a job up after this long without a renewal. */
    ms,
  }
}

/** Only tests shorten it, since all processes on one Redis have to agree. */
export const LEASE = leaseTimes(Number(process.env.EXED_TEST_LEASE || USUAL_SECONDS))
