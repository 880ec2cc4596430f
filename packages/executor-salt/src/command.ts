import { inflateSync } from 'node:zlib'
import { commandEntry, CommandOutput, type Entry, Status } from '@exed/core'
import type { Return } from './events.js'
import { reportIn } from './scripts.js'

interface Report {
  code: number
  stdout: string
  stderr: string
  /** The length to which each stream was cut for Salt's sake, if any was. */
  cutAt: number | null
}

/** Reads what exed_run.py has printed. */
export function commandResult(answer: Return, maxOutput: number): Entry {
  const report = reportIn<Report>(answer.return)
  if ('error' in report) return { status: Status.failed, msg: report.error }
  try {
    // Below the cut, so that a character that it went through is left out.
    const output = new CommandOutput(Math.min(maxOutput, (report.cutAt ?? Infinity) - 1))
    for (const stream of ['stdout', 'stderr'] as const)
      output[stream].add(
        inflateSync(Buffer.from(report[stream], 'base64'), { maxOutputLength: maxOutput + 1 }),
      )
    return commandEntry({ rtc: report.code, ...output.end() })
  } catch {
    return { status: Status.failed, msg: "the minion's answer is not in the form that was asked for" }
  }
}
