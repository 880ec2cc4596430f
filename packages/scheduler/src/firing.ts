import { setTimeout as sleep } from 'node:timers/promises'
import { identitiesOf } from '@exed/access'
import { admit, audienceOf, auditFacts, fleetOf } from '@exed/admission'
import { DEFAULT_PROJECT, messageOf } from '@exed/core'
import { repeat } from '@exed/core/service'
import type { Runtime } from '@exed/runtime'
import { consume, FiringRefused, isOutage, persist, scheduleQueues, type Store } from '@exed/store'
import { prepareFiring } from './prepare.js'

const RECONCILE_MS = 15_000
const LOOK_MS = 1000
/** With Redis away, a firing that is under way would never end. */
const LAST_CALL_MS = 1000

/** Turns schedules' firings into jobs. Returns the function that stops it. */
export function startFiring(runtime: Runtime, store: Store): () => Promise<void> {
  const hasProjects = runtime.config.projects.some(
    ({ fleet, name, repository }) => repository || [name, fleet].some((given) => given !== DEFAULT_PROJECT),
  )
  const stops = scheduleQueues(hasProjects).map((queue) => serveQueue(runtime, store, queue))
  const stopLooking = repeat(LOOK_MS, runtime.log, async () => {
    const queue = await store.schedules.runbookQueue()
    if (!queue || isStopped) return
    stopLooking()
    stops.push(serveQueue(runtime, store, queue))
  })
  let isStopped = false
  return async () => {
    isStopped = true
    stopLooking()
    await Promise.race([Promise.allSettled(stops.map((stop) => stop())), sleep(LAST_CALL_MS)])
  }
}

function serveQueue(runtime: Runtime, store: Store, queue: string): () => Promise<void> {
  const stopReconciling = repeat(RECONCILE_MS, runtime.log, () => store.schedules.reconcile(queue))
  const stopTaking = consume(store.connection, queue, 4, runtime.log, ({ name, id }) =>
    // A scheduler's job bears the time at which it is due at the end of its id.
    persist(() => fire(runtime, store, name, Number(id.split(':').at(-1)))),
  )
  return () => {
    stopReconciling()
    return stopTaking()
  }
}

async function fire(runtime: Runtime, store: Store, name: string, at: number): Promise<void> {
  const { schedule } = (await store.schedules.get(name)) ?? {}
  if (!schedule || schedule.paused) return
  const { work } = schedule
  const actor = `schedule:${name}`
  try {
    const identities = identitiesOf({ name: schedule.owner, identities: work.identities })
    const { jid } = await admit(runtime, store, {
      work,
      prepare: () => prepareFiring(runtime, schedule),
      origin: { actor, identities, schedule: name, fleet: fleetOf(runtime, work) },
      once: { firing: { name, at } },
    })
    runtime.log.info({ schedule: name, jid }, 'schedule fired')
  } catch (error) {
    if (isOutage(error)) throw error
    const outcome = error instanceof FiringRefused ? 'skipped' : 'failed'
    const message = messageOf(error)
    const unmade = { ...work, hosts: [], actor, schedule: name }
    const isNew =
      outcome === 'skipped'
        ? await store.schedules.noteSkipped(name, at, message)
        : await store.schedules.noteFailed(
            name,
            at,
            message,
            unmade,
            audienceOf(runtime.config.webhooks, unmade),
          )
    if (!isNew) return
    store.audit.record({ ...auditFacts(unmade), outcome, message })
    runtime.log.warn({ schedule: name }, `firing ${outcome}: ${message}`)
  }
}
