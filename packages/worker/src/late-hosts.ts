// Hosts that came into the inventory after a job was accepted.
import { DEFAULT_PROJECT } from '@exed/core'
import { type Runtime, selectedBy } from '@exed/runtime'
import { type Claim, type JobSpec, persist, type Store } from '@exed/store'

/** Takes those that a playbook has found by reading the inventory again. */
export async function lockLateHosts(store: Store, claim: Claim, hosts: string[]) {
  // A slice also finds the hosts of the other slices.
  const targets = new Set(claim.spec.hosts)
  const late = hosts.filter((host) => !targets.has(host))
  if (late.length === 0) return { locked: [], held: [] }
  const answer = await persist(() => store.runs.lockLate(claim, late))
  // An API that does not know of them would hide the job from a caller who is confined to some hosts.
  await store.projects.announce('refresh', claim.spec.project ?? DEFAULT_PROJECT)
  return answer
}

/** Those that a runbook's step would have had, if its run were accepted now. It is only for a warning. */
export async function hostsMissedBy(
  { projects }: Runtime,
  { stepTargets, hosts, project, commit }: JobSpec,
): Promise<string[]> {
  if (!stepTargets) return []
  const own = new Set(hosts)
  const selected = await projects
    .get(project)
    .use(({ executors }) => selectedBy(executors.inventory, stepTargets), commit)
    .catch(() => [])
  return selected.filter((host) => !own.has(host))
}
