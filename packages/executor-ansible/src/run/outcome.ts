import { type Entry, isFailure, messageOf, type Run, Status, stopNotice } from '@exed/core'
import { errorIn } from '../engine/complaints.js'
import type { Exit, Result, StepResult } from './events.js'

/** What ssh says of a connection that had been made. Through a master that has gone, it may say nothing. */
const BROKE_OFF =
  /Timeout, server .* not responding|onnection to \S+ closed|client_loop: |mux_client_read_packet|(via|over) ssh:\s*$/

/** The most telling text in a failed result. */
function failureText(result: Result, failedItem?: Result | null): string {
  const detail = failedItem
    ? failureText(failedItem)
    : result.module_stderr || result.module_stdout || result.stderr
  return [...new Set([result.msg ?? result.reason ?? result.message ?? result.censored, detail])]
    .filter(Boolean)
    .map((text) => (typeof text === 'string' ? text.trim() : JSON.stringify(text)))
    .join(': ')
}

/** The fields that an entry has if its step failed. */
export function failureOf({ status, result, failedItem, note }: StepResult): Pick<Entry, 'msg' | 'stopped'> {
  if (!isFailure(Status[status])) return {}
  const msg = failureText(result, failedItem)
  const cutOff = status === 'unreachable' && (note.cutOff === true || BROKE_OFF.test(msg))
  return { msg, ...(cutOff && { stopped: 'unconfirmed' }) }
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
