import { identitiesOf } from '@exed/access'
import { admissionFor, fleetOf, onHosts } from '@exed/admission'
import { DEFAULT_PROJECT, messageOf } from '@exed/core'
import { repeat } from '@exed/core/service'
import { prepareFiring } from '@exed/runbooks'
import type { Runtime } from '@exed/runtime'
import { sealWork } from '@exed/secrets'
import { consume, FiringRefused, isOutage, persist, scheduleQueues, type Store } from '@exed/store'

const RECONCILE_MS = 15_000
const LOOK_MS = 1000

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
    await Promise.all(stops.map((stop) => stop()))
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
  const facts = {
    actor,
    action: work.operate,
    operate: work.operate,
    project: work.project ?? DEFAULT_PROJECT,
    args: { ...work.params, ...work.options },
  }
  try {
    const prepared = await prepareFiring(runtime, schedule)
    const { hosts, commit, progress } = prepared
    const identities = identitiesOf({ name: schedule.owner, identities: work.identities })
    const sealed = prepared.work ? sealWork(runtime, prepared.work) : work
    const spec = {
      ...onHosts(sealed, prepared),
      fleet: fleetOf(runtime, work),
      actor,
      identities,
      schedule: name,
    }
    const { jid } = await store.jobs.create(spec, {
      ...admissionFor(runtime, spec),
      firing: { name, at },
      progress,
    })
    store.audit.record({ ...facts, outcome: 'accepted', hosts, commit, jid })
    runtime.log.info({ schedule: name, jid }, 'schedule fired')
  } catch (error) {
    if (isOutage(error)) throw error
    const outcome = error instanceof FiringRefused ? 'skipped' : 'failed'
    const unmade = { ...work, hosts: [], actor, schedule: name }
    const isNew =
      outcome === 'skipped'
        ? await store.schedules.noteSkipped(name, at, messageOf(error))
        : await store.schedules.noteFailed(
            name,
            at,
            messageOf(error),
            unmade,
            admissionFor(runtime, unmade).audience,
          )
    if (!isNew) return
    store.audit.record({ ...facts, outcome, message: messageOf(error) })
    runtime.log.warn({ schedule: name }, `firing ${outcome}: ${messageOf(error)}`)
  }
}
