// The kinds of job, and the situations that each passes through. kinds.lib.lua tells which one a job is in.
import { isRunbook } from '@exed/core/work'
import type { Request } from './spec.js'

export type JobKind = 'plain' | 'sliced' | 'runbook'

export function kindOf(request: Request): JobKind {
  return isRunbook(request) ? 'runbook' : request.slices ? 'sliced' : 'plain'
}

type OfEveryKind =
  /** Stored, but its API has not yet said that it will answer 201. Callers see "queued". */
  | 'unconfirmed'
  /** It waits for an admin, and holds no locks. */
  | 'unapproved'
  /** It waits for its time, for its hosts, or for a worker. */
  | 'queued'
  /** One worker has it, for as long as that renews its lease. */
  | 'leased'
  | 'ended'

export interface Situations {
  plain: OfEveryKind
  sliced:
    | OfEveryKind
    /** Its worker has given it up for slices. Each of those is offered, claimed and leased as a job is. */
    | 'divided'
    /** All slices have ended, and any process may merge their outcomes into the job's. */
    | 'gathering'
  runbook:
    | OfEveryKind
    /** It has no lease and no owner. Whichever process is woken makes its next move. */
    | 'conducted'
    /** It waits at a step that is an approval, and keeps its locks. */
    | 'at_gate'
}

export type Situation = Situations[JobKind]
