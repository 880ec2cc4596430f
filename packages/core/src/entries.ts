import type { Note } from './notes.js'
import { isFailure, Status, statusWord } from './status.js'

/** One result for one host. */
export interface Entry {
  status: Status
  /** Why it failed or could not be reached. */
  msg?: string
  truncated?: true
  /** On work that was interrupted: whether it is known to have ended on the host. */
  stopped?: 'confirmed' | 'unconfirmed'
  [field: string]: unknown
}

export interface CommandEntry extends Entry {
  rtc: number
  stdout: string
  stderr: string
}

export interface StepEntry extends Entry {
  name: string
  return_data: string
  result: Record<string, unknown>
  /** A failure that does not count against the host. */
  ignored?: true
  /** A failure that a `rescue` took, which does not count either. */
  rescued?: true
  /** Its result is meant to be read, as that of `debug` is. */
  shown?: true
  /** It ran in diff mode, and so the log shows its result's `diff`. */
  diffed?: true
  /** It made its change although this is a dry run, as `check_mode: false` asks. */
  for_real?: true
  /** It may have been skipped only because this is a dry run, and its result does not say so. */
  unjudged?: true
  /** For an announcement: it tells apart steps of one name, and is the same on each host. */
  place?: string
  /** For each of its diffs that has no `before_header`, in order: the file that is made. */
  new_files?: string[]
  /** Its result's `ansible_facts` are all the host's facts, or some that were asked for. */
  gathered?: 'all' | 'some'
  delegated_to?: string
}

export type RunEvent =
  | { type: 'entry'; host: string; entry: Entry }
  | { type: 'output'; host: string; stream: 'stdout' | 'stderr'; text: string }
  /** The last word on a host; without one, its entries decide. `unfinished` if others' failures cut its work short. */
  | { type: 'verdict'; host: string; status: Status; unfinished?: boolean }

/** What an executor says beside its hosts' results. */
export type RunNotice =
  | { type: 'warning'; text: string }
  /** Values that the run set for its caller, and those that it set for single hosts. */
  | { type: 'stats'; stats: Record<string, unknown>; hostStats?: Record<string, Record<string, unknown>> }
  /** The run has come to a host that was not among its own, whose events follow. */
  | { type: 'joined'; host: string }
  | { type: 'note'; host: string; note: Note }

export type ExecutorEvent = RunEvent | RunNotice

export function stepEntry(
  name: string,
  status: Status,
  { msg, result = {} }: { msg?: string; result?: Record<string, unknown> } = {},
): StepEntry {
  const text = msg || statusWord(status)
  return { status, name, return_data: text, result, ...(isFailure(status) && { msg: text }) }
}

export interface CommandOutcome {
  rtc: number
  stdout: string
  stderr: string
  truncated?: boolean
}

/** The entry for a command that ran to its end. Executors share it so that they answer alike. */
export function commandEntry({ rtc, stdout, stderr, truncated }: CommandOutcome): CommandEntry {
  return {
    status: rtc === 0 ? Status.changed : Status.failed,
    rtc,
    stdout: trimNewlines(stdout),
    stderr: trimNewlines(stderr),
    ...(rtc !== 0 && { msg: `the command exited with ${rtc}` }),
    ...(truncated && { truncated }),
  }
}

// A regular expression would take quadratic time on output that is mostly blank lines.
function trimNewlines(text: string): string {
  let end = text.length
  while (text[end - 1] === '\n' || text[end - 1] === '\r') end--
  return text.slice(0, end)
}

/** The fields of an entry whose work was interrupted. `doubt` says why it may still be running. */
export function stopNotice(reason: string, doubt?: string): Required<Pick<Entry, 'msg' | 'stopped'>> {
  return doubt === undefined
    ? { msg: `${reason}; the work on this host was stopped`, stopped: 'confirmed' }
    : {
        msg: `${reason}; could not confirm that the work on this host stopped: ${doubt}`,
        stopped: 'unconfirmed',
      }
}
