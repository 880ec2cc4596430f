// A job's record as it lies in Redis: one hash. All values are texts, and times are Unix milliseconds by Redis's clock.
import type { Phase } from '@exed/core'
import type { FIELD } from '../versions/index.js'
import type { JobKind } from './kinds.js'

/** Set when the job is made. */
export interface RequestFields {
  /** Absent if an earlier release made the job. */
  kind?: JobKind
  /** The features that a worker must have, with spaces between. */
  requires?: string
  operate: string
  project?: string
  /** The queue in which it is offered. */
  pool: string
  /** It locks its hosts if this is "1", or if it has a `fleet`. */
  exclusive: string
  fleet?: string
  /** The fleet whose hosts it may alter, or empty. */
  alters?: string
  dry?: '1'
  /** For a job that applies a plan: the plan's fleet and change number, as JSON. */
  plan?: string
  /** The schedule whose drift it finds, or corrects. */
  [FIELD.checksDriftOf]?: string
  [FIELD.correctsDriftOf]?: string
  /** For a step: the jid of its run. */
  run?: string
  /** The outermost run, if runs are nested. */
  root?: string
  /** How long it waits for an approval, if it needs one. */
  approval_ms?: string
  /** It is not queued for its hosts before this. */
  run_at?: string
  /** The queues of its notices, as JSON. */
  hooks: string
  /** The digests of its Idempotency-Key and of its request, or empty; the id of a hook's delivery. */
  idempotency: string
  fingerprint: string
  delivery?: string
}

interface CommonFields extends RequestFields {
  /** `JobSpec` without its hosts, and those, as JSON. */
  spec: string
  targets: string
  /** Its place in the order of acceptance. */
  seq: string
  phase: Phase
  /** When it was accepted, claimed and ended. */
  startat: string
  ranat?: string
  endat?: string
  /** Its request was repeated, so its API may not withdraw it. */
  replayed?: string
  /** Who decided on it, and what they said. */
  approver?: string
  rejecter?: string
  reason?: string
  /** For how many things it waits: each host that another job holds, its confirmation, and its time. */
  blocked?: string
  /** The claim that may write to it, and the one that ended it. */
  owner?: string
  finisher?: string
  /** Why it is to stop, if that was asked. */
  cancel?: string
  /** `Checkout` as JSON. */
  checkout?: string
  /** For a dry run: the number that it drew when it began. */
  [FIELD.changeNumber]?: string
  /** What had outdated its plan by the time that it was claimed: [jid, host] as JSON. */
  stale?: string
  /** It was claimed, but ended before its work began. */
  unbegun?: '1'
  /** The jids of its latest retries, with spaces between, and of the last job that was made to apply it. */
  retries?: string
  /** All that were made to apply it, of which one at most runs. */
  applied_by?: string
  error?: string
  /** `EndReport` as JSON. */
  [FIELD.endReport]?: string
  /** The id of its newest event, the size of its entries, and how many events Redis has lost. */
  last: string
  bytes?: string
  missing?: string
  /** Its events are packed, or were dropped for max_history. */
  packed?: '1'
  dropped?: '1'
}

interface SlicedFields {
  /** How many there are, how many have not ended, and how many no worker has taken. */
  slices?: string
  slices_open?: string
  slices_unclaimed?: string
  /** While a slice runs, as for a job. Then its `Outcome`, until the job ends. */
  [ofSlice: `slice:${number}:${'owner' | 'worker' | 'last' | 'outcome'}`]: string | undefined
}

export interface RunbookFields {
  /** Counts the changes to the run. */
  turn?: string
  /** `Progress` as JSON; the jids of the steps under way; "1" if no step has made a change. */
  progress?: string
  live?: string
  quiet?: string
  /** The other projects of its steps, with spaces between. */
  projects?: string
  /** The jobs for whose hosts its steps have waited since its last move, with spaces between. */
  awaited?: string
  /** A step that waits for an approval, until when, and who has given it through an API of an earlier release. */
  gate?: string
  gate_until?: string
  gate_approver?: string
  /** A run that an earlier release cannot wake need not be read before this time, while it is at this turn. */
  rest_until?: string
  rest_turn?: string
  /** The run from whose failure it goes on, and the one that goes on from its own. */
  resumes?: string
  resumed_by?: string
}

export type StoredJob = CommonFields & SlicedFields & RunbookFields
