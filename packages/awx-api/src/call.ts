// What the API hands to this package for one request, and what it gets back.
import type { Caller } from '@exed/access'
import type { Client } from '@exed/client'
import type { Runtime } from '@exed/runtime'
import type { JobRecord, JobSpec, Store } from '@exed/store'

export type Fields = Record<string, unknown>

export const BASE = '/api/v2/'

export const urlOf = (...parts: (string | number)[]) => `${BASE}${parts.join('/')}/`

export interface Start {
  /** The body of a POST /runbook. */
  body: Fields & { project: string; runbook: string }
  narrowedTo?: string
  /** The run that it repeats. */
  relaunches?: JobRecord
}

/** Whatever changes something goes through the API's own checks and audit, as the caller. */
export interface Backend {
  runtime: Runtime
  store: Store
  caller: Caller
  clientFor(project?: string): Client
  maySee(record: JobRecord): Promise<boolean>
  /** Returns the jid. */
  start(start: Start): Promise<string>
  /** The request of a run that the caller could have started, with its secrets open. */
  reopen(record: JobRecord): JobSpec
  /** Reads JSON as strictly as the API does. */
  readJson(text: string | Buffer): unknown
}

export interface Call extends Backend {
  method: string
  /** As it was sent, without the query. */
  path: string
  query: URLSearchParams
  body?: Buffer
  contentType: string
  accept: string
  /** The token, if it came as the password of Basic auth. */
  basicToken?: string
}

export interface Answer {
  status: number
  /** A string is sent as plain text. */
  body?: unknown
  headers?: Record<string, string>
}

export const ok = (body: unknown): Answer => ({ status: 200, body })
