import { messageOf, type Run, Status, stopNotice } from '@exed/core'
import { errorIn } from '../complaints.js'
import type { Counts, Exit, Result } from './session.js'

/** The most telling text in a failed result. */
export function failureText(result: Result): string {
  const items = Array.isArray(result.results) ? (result.results as Result[]) : []
  const item = items.find((candidate) => candidate?.failed === true || candidate?.unreachable === true)
  const texts = [result.msg ?? result.reason ?? result.message ?? result.censored]
  if (item) texts.push(failureText(item))
  else texts.push(result.module_stderr || result.module_stdout || result.stderr)
  return texts
    .filter(Boolean)
    .map((text) => (typeof text === 'string' ? text.trim() : JSON.stringify(text)))
    .join(': ')
}

/** Rescued and ignored failures come as ordinary failure events, so only the final counts tell. */
export function verdictOf({ ok, changed, failures, unreachable, skipped }: Counts): Status {
  if (unreachable > 0) return Status.unreachable
  if (failures > 0) return Status.failed
  if (changed > 0) return Status.changed
  return ok === 0 && skipped > 0 ? Status.skipped : Status.ok
}

/** Why a run ended without its final counts. */
export function reasonOf(exit: Exit, { signal }: Run): string {
  if (exit.interruption) return signal.aborted ? messageOf(signal.reason) : exit.interruption
  if (exit.code < 0) return `Ansible was killed by signal ${-exit.code}`
  return errorIn(exit.stderr) || `Ansible exited with ${exit.code}`
}

/** For a host whose step was under way when the run ended. */
export function interruptionOn(host: string, exit: Exit, run: Run) {
  return stopNotice(reasonOf(exit, run), Object.hasOwn(exit.doubts, host) ? exit.doubts[host] : undefined)
}
