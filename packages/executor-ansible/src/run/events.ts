// What the callback and the supervisor report of a run.
import type { Note, StatusWord } from '@exed/core'

export type Result = Record<string, unknown>
export type Counts = Record<
  'ok' | 'changed' | 'failures' | 'skipped' | 'unreachable' | 'rescued' | 'ignored',
  number
>

export interface StepResult {
  event: 'result'
  host: string
  name: string
  status: StatusWord
  result: Result
  ignored?: boolean
  rescued?: boolean
  /** The entry's fields that tell the log how to show it. */
  marks: Result
  /** Of a loop, the first item that failed. */
  failedItem: Result | null
  /** What EXEd's own plugins have to say, which Ansible has not masked. */
  note: Result
}

/** How the hosts stand once the last play has ended. */
export interface Recap {
  event: 'recap'
  counts: Record<string, Counts>
  /** Unlike the counts, these leave out the errors that the playbook has cleared. */
  failed: string[]
  unreachable: string[]
  /** Those for which the playbook had more to do. */
  unfinished: string[]
  /** The run's hosts that the inventory lacks, and the inventory's that were kept out of the run. */
  gone: string[]
  strangers: string[]
  unknownTags: { tags: string[]; certain: boolean }
}

export interface Exit {
  event: 'exit'
  code: number
  stderr: string
  /** Why the supervisor stopped the run, if it did. */
  interruption: string | null
  /** The hosts on which a step may still be running, and why. */
  doubts: Record<string, string>
}

export type AnsibleEvent =
  | { event: 'play'; name: string; hosts: number; free: boolean }
  | { event: 'note'; host: string; note: Note }
  /** Of the play that was named last. */
  | { event: 'no_hosts' }
  | { event: 'start'; host: string; name: string; handler: boolean; place: string }
  | { event: 'warning'; text: string }
  /** From set_stats. The host "_run" stands for the whole. */
  | { event: 'stats'; values: [host: string, name: string, json: string][] }
  /** The playbook has read the inventory again, and waits to hear which of these it may work on. */
  | { event: 'newcomers'; hosts: string[] }
  | { event: 'refusal'; reason: string }
  | StepResult
  | Recap
  | Exit
