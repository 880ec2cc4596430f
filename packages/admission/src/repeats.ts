// A request that comes again, by its Idempotency-Key or as a hook's delivery, gets the job that it made.
import { createHash } from 'node:crypto'
import { authorise, authoriseHosts, type Caller, may } from '@exed/access'
import { stringifyExact } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import type { Keyring } from '@exed/secrets'
import type { Admission, JobSpec, Store } from '@exed/store'
import type { Selection } from './select.js'

/** An Idempotency-Key, and what two requests that have it are compared by. */
export interface Keyed {
  key: string
  request: unknown
}

/** `keyring` is for a request with secrets, which could be guessed from a plain hash. */
export function idempotencyOf(caller: Caller, keyed: Keyed, keyring?: Keyring): Admission['idempotency'] {
  const request = canonical(keyed.request)
  return {
    key: sha256(canonical([caller.identity ?? caller.name, keyed.key])),
    fingerprint: keyring?.digest(request) ?? sha256(request),
  }
}

/** Undefined for a new request. A repeat has to get its job even if the inventory has changed since. */
export async function earlierSelection(
  runtime: Runtime,
  { jobs }: Store,
  caller: Caller,
  { delivery, idempotency }: Partial<Admission>,
): Promise<Selection | undefined> {
  if (delivery) return (await jobs.hasDelivery(delivery)) ? { hosts: [], warnings: [] } : undefined
  const earlier = idempotency && (await jobs.madeBy(idempotency.key))
  return earlier && stillAuthorised(runtime, caller, earlier.spec)
}

/** The token may have been narrowed since it made the job. */
async function stillAuthorised({ projects }: Runtime, caller: Caller, spec: JobSpec): Promise<Selection> {
  const { project, hosts, commit } = spec
  const own = projects.get(project, (known) => may(caller, { project: known }))
  authorise(caller, { project: own.name })
  if (caller.hosts !== undefined)
    await own.use(({ executors }) => authoriseHosts(caller, executors.inventory, hosts), commit)
  return { hosts, commit, warnings: [] }
}

const sha256 = (text: string) => createHash('sha256').update(text).digest('hex')

function canonical(value: unknown): string {
  return stringifyExact(value, (_key, inner: unknown) =>
    typeof inner === 'object' && inner !== null && !Array.isArray(inner)
      ? Object.fromEntries(Object.entries(inner).toSorted(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  )
}
