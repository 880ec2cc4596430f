// What the store asks of the database that keeps its history. Each write is safe to repeat.
import type { StoredEvent } from '../events/blocks.js'
import type { JobFilter } from '../jobs/filter.js'
import type { JobRecord } from '../jobs/record.js'

/** A job's hashes in Redis, each as names and values in turn. */
export type Hashes = [fields: string[], verdicts: string[]]

export interface EndedJob {
  record: JobRecord
  hashes: Hashes
  /** Its place in the order of acceptance. */
  seq: number
  /** The id of the Redis that it ran on. */
  source: string
  blocks(): AsyncIterable<{ events: StoredEvent[]; block: Buffer }>
}

/** A job that was made from another. It may have been deleted since. */
export interface Sequel {
  origin: string
  kind: 'retries' | 'applied_by' | 'resumed_by'
  jid: string
}

export interface ArchivedJob {
  /** Absent if the database lacks it. */
  stored?: { hashes: Hashes; source: string }
  sequels: Sequel[]
}

export type AuditRow = [id: string, json: string]

/** Leaves out most of the audit records that lack one of these values. */
export type AuditNarrowing = Partial<
  Record<'actor' | 'action' | 'operate' | 'outcome' | 'jid' | 'schedule' | 'host', string>
>

/** All that goes to the database beside jobs. */
export interface Changes {
  audit: AuditRow[]
  deleted: string[]
  sequels: Sequel[]
  awxNumbers: [subject: string, number: number][]
}

export interface ArchiveFacts {
  id: string
  lastSeq: number
  lastAccepted: number
  lastAuditId: string
  lastAwxNumber: number
}

export interface Places {
  found: [jid: string, seq: number][]
  /** It has looked at all down to this place, and there may be more. */
  next?: number
}

/** A method that cannot reach the database throws `history_unavailable`. */
export interface Archive {
  /** Where it is, without a password. */
  label: string
  /** Also brings its schema up to date. An empty database gets one only with `mayCreate`. */
  identify(mayCreate?: boolean): Promise<ArchiveFacts>
  /** All or none. It passes over those that it has, or has deleted. */
  saveJobs(jobs: EndedJob[]): Promise<void>
  saveChanges(changes: Changes): Promise<void>
  /** Those that it neither has nor has deleted. */
  lacking(jids: string[]): Promise<string[]>
  /** Removes some of what is older than this time, and says whether there is more. */
  expire(before: number): Promise<boolean>
  find(jids: string[]): Promise<Map<string, ArchivedJob>>
  /** Some events that follow the id `after`, and the id of the last one. Undefined if it lacks the job. */
  events(jid: string, after: number): Promise<{ events: StoredEvent[]; last: number } | undefined>
  /** Newest first, from below the place `before` down to `floor`. */
  list(filter: JobFilter, limit: number, before: number, floor: number): Promise<Places>
  /** Newest first, from below the id `before`. With `next`, there may be more below that id. */
  audit(
    narrowing: AuditNarrowing,
    limit: number,
    before: string,
    since: number,
  ): Promise<{ rows: AuditRow[]; next?: string }>
  awxNumberOf(subject: string): Promise<number | undefined>
  awxSubjectOf(number: number): Promise<string | undefined>
  close(): void
}
