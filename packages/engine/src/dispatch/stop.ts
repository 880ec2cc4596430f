import { type EndPhase, messageOf, plural } from '@exed/core'

/** The reason on an AbortSignal: why work is being stopped, and the phase in which its job ends. */
export class Stop extends Error {
  constructor(
    readonly phase: EndPhase,
    message: string,
  ) {
    super(message)
  }
}

/** How work ended, given how many hosts failed and what it threw. */
export function conclusion(
  { hosts }: { hosts: string[] },
  failures: number,
  thrown: string,
  signal: AbortSignal,
): { phase: EndPhase; error: string } {
  const error = thrown || (failures > 0 ? `${failures} of ${plural(hosts.length, 'host')} failed` : '')
  // A stop that came too late to interrupt anything does not make a success into something else.
  if (!error || !signal.aborted) return { phase: error ? 'failed' : 'done', error }
  const reason = messageOf(signal.reason)
  // A task may have more to say, such as that it could not put the hosts back.
  return {
    phase: signal.reason instanceof Stop ? signal.reason.phase : 'cancelled',
    error: error.startsWith(reason) ? error : reason,
  }
}

/** Aborts after `seconds`, of which `spentMs` have passed, unless that is 0. Returns the function that calls it off. */
export function abortAfter(controller: AbortController, seconds: number, spentMs = 0): () => void {
  if (!seconds) return () => {}
  const abort = () => controller.abort(new Stop('timed_out', `timed out after ${seconds} s`))
  if (spentMs >= seconds * 1000) abort()
  const timer = setTimeout(abort, Math.max(0, seconds * 1000 - spentMs))
  return () => clearTimeout(timer)
}

/** Calls `action` once the signal has been aborted for `seconds`. Returns the function that calls it off. */
export function afterGrace(signal: AbortSignal, seconds: number, action: () => void): () => void {
  let timer: NodeJS.Timeout | undefined
  const start = () => (timer = setTimeout(action, seconds * 1000))
  if (signal.aborted) start()
  else signal.addEventListener('abort', start, { once: true })
  return () => {
    signal.removeEventListener('abort', start)
    clearTimeout(timer)
  }
}

/** Aborts when any of the signals does. Returns the function that calls it off. */
export function abortWith(controller: AbortController, signals: AbortSignal[]): () => void {
  const relay = () => controller.abort(signals.find(({ aborted }) => aborted)?.reason)
  for (const signal of signals) {
    if (signal.aborted) relay()
    signal.addEventListener('abort', relay)
  }
  return () => signals.forEach((signal) => signal.removeEventListener('abort', relay))
}
