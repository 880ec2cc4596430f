import { setTimeout as sleep } from 'node:timers/promises'
import { identitiesOf } from '@exed/access'
import { admit, audienceOf, auditFacts, fleetOf } from '@exed/admission'
import { DEFAULT_PROJECT, ExedError, messageOf } from '@exed/core'
import { followConfig, type Runtime } from '@exed/runtime'
import { assertUnderstood, FiringRefused, isOutage, type Schedule, type Store } from '@exed/store'
import { prepareFiring } from './prepare.js'

/** With Redis away, a firing that is under way would never end. */
const LAST_CALL_MS = 1000

/** Turns schedules' firings into jobs. Returns the function that stops it. */
export function startFiring(runtime: Runtime, store: Store): () => Promise<void> {
  return followConfig(
    runtime,
    ({ projects }) =>
      projects.some(
        ({ fleet, name, repository }) =>
          repository || [name, fleet].some((given) => given !== DEFAULT_PROJECT),
      ),
    (hasProjects) => {
      const stop = store.schedules.clocks.serve(hasProjects, (schedule, at) =>
        fire(runtime, store, schedule, at),
      )
      return () => Promise.race([stop().catch(() => {}), sleep(LAST_CALL_MS)])
    },
  )
}

async function fire(runtime: Runtime, store: Store, schedule: Schedule, at: number): Promise<void> {
  const { name, work } = schedule
  const actor = `schedule:${name}`
  try {
    assertUnderstood(store.features, work, 'no running worker can fire it')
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
    // A freeze is meant, so nobody should be woken for it.
    const isFrozen = ExedError.is(error) && error.code === 'frozen'
    const outcome = error instanceof FiringRefused || isFrozen ? 'skipped' : 'failed'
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
