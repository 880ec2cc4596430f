import { ExedError, type Logger } from '@exed/core'

/** Runs `step` now and `ms` after each time it ends, whatever it throws. Returns the function that stops it. */
export function repeat(ms: number, log: Logger, step: () => Promise<void>): () => void {
  let timer: NodeJS.Timeout | undefined
  let stopped = false
  async function turn(): Promise<void> {
    try {
      await step()
    } catch (error) {
      // The connection has already reported an outage.
      if (!ExedError.is(error)) log.error({ err: error }, 'background work failed')
    }
    if (!stopped) timer = setTimeout(() => void turn(), ms)
  }
  void turn()
  return () => {
    stopped = true
    clearTimeout(timer)
  }
}
