// What a worker that dials out may send. All are closed, since some of it becomes part of a job's record.
import { choice, label, type Static, textLike, type TSchema, Type } from '@exed/core'
import { MOST_UNJUDGED_NAMES, MOST_WARNINGS } from '@exed/store'
import { only } from '../http/input.js'

const MOST_JOBS = 10_000

const text = (maxLength: number) => Type.String({ maxLength })
const listOf = <Item extends TSchema>(item: Item, maxItems: number) => Type.Array(item, { maxItems })
const count = Type.Integer({ minimum: 0, maximum: Number.MAX_SAFE_INTEGER })
const id = textLike(/^[\da-f-]{36}$/, 'a UUID')
const ticket = textLike(/^[\da-f-]{36}(\.(0|[1-9]\d{0,4}))?$/, 'a ticket')
const host = text(1024)
const values = Type.Record(Type.String(), Type.Unknown())

const IDENTITY = {
  id,
  pool: label(),
  projects: listOf(label(), 1000),
  features: listOf(text(200), 1000),
  capacity: Type.Integer({ minimum: 1, maximum: MOST_JOBS }),
}
const worker = only(IDENTITY)
const report = only({
  ...IDENTITY,
  host: text(255),
  pid: count,
  version: text(64),
  running: count,
  links: count,
})
const PROOF = { ticket, owner: id }

const handed = only({
  name: Type.String(),
  host: Type.Optional(host),
  json: Type.Optional(Type.String()),
  /** As JSON, for the API to seal. */
  secret: Type.Optional(Type.String()),
  withheld: Type.Optional(Type.String()),
})

const outcome = only({
  phase: choice(['done', 'failed', 'cancelled', 'timed_out', 'lost']),
  error: Type.String(),
  isUnbegun: Type.Optional(Type.Boolean()),
  report: Type.Optional(
    only({
      warnings: Type.Optional(listOf(Type.String(), MOST_WARNINGS + 1)),
      stats: Type.Optional(values),
      host_stats: Type.Optional(Type.Record(Type.String(), values)),
      unfinished: Type.Optional(Type.Array(host)),
      unjudged: Type.Optional(count),
      unjudged_steps: Type.Optional(listOf(Type.String(), MOST_UNJUDGED_NAMES)),
      handed: Type.Optional(Type.Array(handed)),
    }),
  ),
})

const checkout = only({
  commit: Type.Optional(textLike(/^[\da-f]{40,64}$/, 'a commit')),
  local_changes: Type.Optional(Type.Boolean()),
  files: Type.Optional(only({ digest: text(64), copy: text(64) })),
})

export const CALLS = {
  hello: only({}),
  offers: only({ worker, most: IDENTITY.capacity, except: listOf(ticket, MOST_JOBS) }),
  cancels: only({}),
  claim: only({ worker, ...PROOF }),
  renew: only({ worker: report, claims: listOf(only(PROOF), MOST_JOBS), leaving: Type.Boolean() }),
  checkout: only({ ...PROOF, checkout }),
  commit: only({ ...PROOF, wish: text(100) }),
  lock: only({ ...PROOF, hosts: Type.Array(host) }),
  append: only({
    ...PROOF,
    after: count,
    rows: Type.Array(Type.Tuple([choice(['entry', 'output', 'note', 'host']), host, Type.String(), count])),
    despiteFullMemory: Type.Optional(Type.Boolean()),
  }),
  facts: only({ ...PROOF, host, facts: values, isPart: Type.Boolean() }),
  finish: only({ ...PROOF, outcome, reason: Type.String() }),
}

export type CallName = keyof typeof CALLS
export type Sent<Name extends CallName> = Static<(typeof CALLS)[Name]>
