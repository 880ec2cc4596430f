import type { Status } from './status.js'

/** A host's steps, as in Ansible's recap. */
export type StepCounts = Record<
  'ok' | 'changed' | 'unreachable' | 'failed' | 'skipped' | 'rescued' | 'ignored',
  number
>

/** Something for the log that is no result. All but the recap belong to the host's latest step. */
export type Note =
  | { kind: 'item'; item: string; status: Status }
  | { kind: 'retry'; left: number; item?: string }
  /** The step has been asked whether it has ended, and has not. */
  | { kind: 'waiting' }
  | { kind: 'include'; file: string; item?: string }
  | { kind: 'warning'; text: string }
  | { kind: 'recap'; counts: StepCounts }
