import { authoriseHosts, type Caller } from '@exed/access'
import { inProject, type Prepared, selectHosts } from '@exed/admission'
import { DEFAULT_PROJECT } from '@exed/core'
import { isRunbook } from '@exed/core/work'
import { prepareRun } from '@exed/runbooks'
import type { Runtime } from '@exed/runtime'
import { unsealWork } from '@exed/secrets'
import type { Schedule } from '@exed/store'

/** What a schedule comes to now, within the hosts of the token that put it. */
export function prepareFiring(runtime: Runtime, schedule: Schedule): Promise<Prepared> {
  const { name, work, targets, scope, projects: own = [work.project ?? DEFAULT_PROJECT] } = schedule
  const projects = own === 'all' ? runtime.projects.all.map((project) => project.name) : own
  const owner: Caller = { name: schedule.owner, role: 'admin', hosts: scope, projects }
  if (isRunbook(work)) return prepareRun(runtime, { ...unsealWork(runtime, work), schedule: name }, owner)
  return inProject(runtime, work, async (inventory) => {
    const selection = await selectHosts(runtime, inventory, work.operate, targets, scope)
    await authoriseHosts(owner, inventory, selection.hosts)
    return selection
  })
}
