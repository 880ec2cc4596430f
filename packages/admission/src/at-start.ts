// A freeze may begin while a job waits. For a worker that dials out, its API looks, and so takes no worker's word.
import { ExedError, messageOf } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import {
  type Freeze,
  isInForce,
  isOutage,
  type JobSpec,
  partsOf,
  type Store,
  type WorkerStore,
} from '@exed/store'
import { frozen, obstaclesTo } from './freezes.js'

/** The store for workers, which gives them no job and no further host that a freeze forbids. */
export function heedingFreezes(runtime: Runtime, store: Store): WorkerStore {
  const { forWorker, jobs } = store
  const inForce = async () => (await store.freezes.all()).filter((freeze) => isInForce(freeze, Date.now()))

  /** An earlier release does not mark the steps that it makes. */
  async function cleansUp({ partOf }: JobSpec): Promise<boolean> {
    const [run] = partOf ? await jobs.getMany([partOf.jid]) : []
    return run?.job.steps?.some(({ name, section }) => name === partOf!.step && section !== 'steps') ?? false
  }

  async function whyNot(freezes: Freeze[], spec: JobSpec): Promise<string | undefined> {
    if (spec.overrideFreeze !== undefined) return undefined
    try {
      const [obstacle] = await obstaclesTo(runtime, freezes, spec)
      return obstacle && !(await cleansUp(spec)) ? frozen(obstacle, spec).message : undefined
    } catch (error) {
      if (isOutage(error)) throw error
      return `a freeze is in force, and its hosts cannot be told: ${messageOf(error)}`
    }
  }

  return {
    ...forWorker,

    // Ahead of the claim, since nothing renews a lease while an inventory is read.
    async claim(worker, ticket, owner) {
      const { jid, slice } = partsOf(ticket)
      // A job in slices has begun by the time that those are claimed.
      const freezes = slice === undefined ? await inForce() : []
      const [record] = freezes.length > 0 ? await jobs.getMany([jid]) : []
      const isDue = record?.situation === 'queued' && (record.spec.runAt ?? 0) <= Date.now()
      const why = isDue && !record.damage && (await whyNot(freezes, record.spec))
      if (!why) return forWorker.claim(worker, ticket, owner)
      await jobs.refuse(record, why)
      return undefined
    },

    async lockLate(claim, hosts) {
      const freezes = (await inForce()).filter((freeze) => freeze.hosts !== undefined)
      for (const { project } of freezes) runtime.projects.find(project)?.refresh()
      const why = await whyNot(freezes, { ...claim.spec, hosts })
      if (why) throw new ExedError('frozen', why)
      return forWorker.lockLate(claim, hosts)
    },
  }
}
