// Small tools that the packages of the service share. They are no part of the SDK.
import { ExedError, messageOf } from './errors.js'
import type { Logger } from './plugin.js'

/** How a warning starts that tells of hosts which a job's targets came to select after it was accepted. */
export const LEFT_OUT = 'left out, because the job was accepted without them'

/** Runs `step` now and `ms` after each time it ends, whatever it throws. Returns the function that stops it. */
export function repeat(ms: number, log: Logger, step: () => Promise<void>): () => void {
  let timer: NodeJS.Timeout | undefined
  let stopped = false
  let lastFailure: string | undefined
  async function turn(): Promise<void> {
    try {
      await step()
      lastFailure = undefined
    } catch (error) {
      // The connection reports an outage itself.
      const isOutage = ExedError.is(error) && error.code === 'redis_unavailable'
      if (!isOutage && messageOf(error) !== lastFailure) log.error({ err: error }, 'background work failed')
      lastFailure = messageOf(error)
    }
    if (!stopped) timer = setTimeout(() => void turn(), ms)
  }
  void turn()
  return () => {
    stopped = true
    clearTimeout(timer)
  }
}

/** A reason not to start that the operator can mend. It is shown without a stack trace. */
export class StartupError extends Error {
  override readonly name = 'StartupError'
}

/** Stops waiting for the promise when the signal is aborted. What it stands for goes on. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason as Error)
    signal.addEventListener('abort', abort)
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
    if (signal.aborted) abort()
  })
}

/** The longest start of `text` that fits in `bytes` of UTF-8. */
export function cutText(text: string, bytes: number): string {
  if (text.length * 3 <= bytes) return text
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read)
}
