import { messageOf } from '@exed/core'
import { repeat } from '@exed/core/service'
import { admissionFor, assertInScope, onHosts, type Runtime, selectHosts } from '@exed/runtime'
import { consume, FiringRefused, isOutage, persist, SCHEDULE_QUEUE, type Store } from '@exed/store'

const RECONCILE_MS = 15_000

/** Turns schedules' firings into jobs. Returns the function that stops it. */
export function startFiring(runtime: Runtime, store: Store): () => Promise<void> {
  const stopReconciling = repeat(RECONCILE_MS, runtime.log, () => store.schedules.reconcile())
  const stopTaking = consume(store.connection, SCHEDULE_QUEUE, 4, runtime.log, ({ name, id }) =>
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
  if (!schedule) return
  const { work, targets, owner, scope } = schedule
  const actor = `schedule:${name}`
  const facts = {
    actor,
    action: work.operate,
    operate: work.operate,
    args: { ...work.params, ...work.options },
  }
  try {
    const selection = await selectHosts(runtime, work.operate, targets, scope)
    const { hosts } = selection
    await assertInScope(runtime.executors.inventory, { name: owner, role: 'admin', hosts: scope }, hosts)
    const { jid } = await store.jobs.create(
      { ...onHosts(work, selection), actor },
      { ...admissionFor(runtime), firing: { name, at } },
    )
    store.audit.record({ ...facts, outcome: 'accepted', hosts, jid })
    runtime.log.info({ schedule: name, jid }, 'schedule fired')
  } catch (error) {
    if (isOutage(error)) throw error
    const outcome = error instanceof FiringRefused ? 'skipped' : 'failed'
    if (!(await store.schedules.note(name, at, outcome, messageOf(error)))) return
    store.audit.record({ ...facts, outcome, message: messageOf(error) })
    runtime.log.warn({ schedule: name }, `firing ${outcome}: ${messageOf(error)}`)
  }
}
