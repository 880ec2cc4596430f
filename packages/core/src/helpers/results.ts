import type { CommandEntry } from '../entries.js'
import { isFailure, type Status } from '../status.js'

type Results = ReadonlyMap<string, { status: Status }>

export function succeeded(results: Results): string[] {
  return [...results].filter(([, { status }]) => !isFailure(status)).map(([host]) => host)
}

export function failed<R extends { status: Status }>(results: ReadonlyMap<string, R>): [string, R][] {
  return [...results].filter(([, { status }]) => isFailure(status))
}

/** Why a command failed: the last lines of its complaint. Whole lines, since half a secret cannot be masked. */
export function whyFailed({ rtc, stdout, stderr, msg, truncated }: CommandEntry): string {
  const complaint =
    rtc > 0
      ? (stderr || stdout)
          .trim()
          .split('\n')
          .slice(-8, truncated ? -1 : undefined)
          .join('\n')
      : ''
  return complaint || (msg ?? 'it failed')
}

/** Resolves after the time, or as soon as the signal is aborted. */
export function pause(seconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      clearTimeout(timer)
      signal.removeEventListener('abort', done)
      resolve()
    }
    const timer = setTimeout(done, signal.aborted ? 0 : seconds * 1000)
    signal.addEventListener('abort', done)
  })
}
