// Hosts that came into the inventory after a job was accepted.
import { callersTargets, selectedBy } from '@exed/core/targets'
import type { Runtime } from '@exed/runtime'
import { type Claim, type JobSpec, persist, type WorkerStore } from '@exed/store'

/** Takes those that a playbook has found by reading the inventory again. `missed` is from `hostsMissedBy`. */
export async function lockLateHosts(store: WorkerStore, claim: Claim, hosts: string[], missed: string[]) {
  const { spec } = claim
  // A slice also finds the hosts of the other slices. A plan is not for hosts that others have added since.
  const passedOver = new Set([...spec.hosts, ...((spec.plan ?? spec.ofPlan) ? missed : [])])
  const late = hosts.filter((host) => !passedOver.has(host))
  if (late.length === 0) return { locked: [], held: [] }
  return persist(() => store.lockLate(claim, late))
}

/** Those that a runbook's step, or an applied plan, would have had if it were asked for now. */
export async function hostsMissedBy(
  { projects }: Runtime,
  { stepTargets, plan, reach, hosts, project, commit }: JobSpec,
): Promise<string[]> {
  const targets = stepTargets ?? (plan && callersTargets(reach)?.targets)
  if (!targets) return []
  const own = new Set(hosts)
  const selected = await projects
    .get(project)
    .use(({ executors }) => selectedBy(executors.inventory, targets), commit)
    .catch(() => [])
  return selected.filter((host) => !own.has(host))
}
