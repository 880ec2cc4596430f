import type { Schedule } from '@exed/store'
import { assertInScope } from '@exed/access'
import type { Runtime } from '@exed/runtime'
import { inProject } from './in-project.js'
import { selectHosts, type Selection } from './select.js'

/** What a schedule's targets come to now, within the hosts of the token that put it. */
export function selectForSchedule(
  runtime: Runtime,
  { work, targets, owner, scope }: Schedule,
): Promise<Selection> {
  return inProject(runtime, work, async (inventory) => {
    const selection = await selectHosts(runtime, inventory, work.operate, targets, scope)
    await assertInScope(inventory, { name: owner, role: 'admin', hosts: scope }, selection.hosts)
    return selection
  })
}
