import { hostScope, may } from '@exed/access'
import { DEFAULT_PROJECT, type DriftView, type Principal } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import type { Store } from '@exed/store'

export interface DriftCheck {
  project: string
  schedule: string
  marks: DriftView[]
}

/** The scheduled dry runs in the caller's projects, each with those of the caller's hosts that it would change. */
export async function visibleDrift(
  { projects }: Runtime,
  store: Store,
  principal: Principal,
): Promise<DriftCheck[]> {
  const checks: DriftCheck[] = []
  for (const { schedule, marks } of await store.plans.drift()) {
    const project = projects.find(schedule.work.project ?? DEFAULT_PROJECT)
    if (!project || !may(principal, { project: project.name })) continue
    const inScope =
      principal.hosts !== undefined && marks.length > 0
        ? await project.use(({ executors }) => hostScope(executors.inventory, principal))
        : () => true
    const own = marks.filter(({ host }) => inScope(host))
    if (own.length > 0 || principal.hosts === undefined)
      checks.push({ project: project.name, schedule: schedule.name, marks: own })
  }
  return checks
}
