// All that a worker may ask of the store. Only plain data goes in and out.
import type { WorkerView } from '@exed/core'
import type { HostFacts } from '@exed/core/work'
import type { Row } from '../events/rows.js'
import type { Checkout, JobSpec, Outcome } from '../jobs/spec.js'

/** What a worker says of itself. */
export type WorkerReport = Omit<WorkerView, 'last_seen' | 'alive'> & { features: string[] }
export type WorkerIdentity = Pick<WorkerReport, 'id' | 'pool' | 'features' | 'capacity'>

/** The right to run one job, or one slice of it. The store refuses any write by an owner whose job has been ended. */
export interface Claim {
  jid: string
  slice?: number
  owner: string
  spec: JobSpec
  /** How long its job has been running, and why it is to stop, if that was asked before. */
  ageMs: number
  cancelReason?: string
}

export type ClaimProof = Pick<Claim, 'jid' | 'slice' | 'owner'>

/** A call fails while the store is away, unless it says that it waits. Each is safe to repeat. */
export interface WorkerStore {
  /** What a message calls it. */
  name: string
  /** How much of a job's events to send at once. */
  batchBytes: number
  /**
   * Calls `take` with the tickets of jobs and slices that may be ready. With "later", one goes back to the
   * front of its queue. Returns the function that stops it.
   */
  onOffer(worker: WorkerIdentity, take: (ticket: string) => Promise<'later' | void>): () => Promise<unknown>
  /** Calls `listener` when any job may have been cancelled. Returns the function that stops it. */
  onCancel(listener: () => void): () => void
  /** "later" if it is for another worker, and undefined if there is nothing to run. */
  claim(worker: WorkerIdentity, ticket: string, owner: string): Promise<Claim | 'later' | undefined>
  /** Extends the leases. A worker that is `leaving` is taken off the list of workers. */
  renew(
    worker: WorkerReport,
    claims: ClaimProof[],
    leaving: boolean,
  ): Promise<{ owned: boolean; cancelReason: string }[]>
  /** Returns what the job has, which for a slice may be another worker's word. */
  noteCheckout(claim: Claim, checkout: Checkout): Promise<Checkout>
  /** Takes further hosts. Those that another slice of the job has taken are in neither list. */
  lockLate(
    claim: Claim,
    hosts: string[],
  ): Promise<{ locked: string[]; held: { host: string; jid: string }[] }>
  /** `after` is the id of the last event stored before these. False if the job is no longer the claim's. */
  append(claim: Claim, after: number, rows: Row[], despiteFullMemory?: boolean): Promise<boolean>
  keepFacts(claim: Claim, host: string, facts: HostFacts, seconds: number): Promise<void>
  /** Waits out an outage. `reason` is for the hosts that have no verdict. */
  finish(claim: Claim, outcome: Outcome, reason: string): Promise<void>
  /** Changes when the store may have lost its latest writes, as in a failover. */
  generation(): number
}
