import { mayUse } from '@exed/access'
import type { Principal } from '@exed/core'
import type { Schedule } from '@exed/store'

/** An admin who is confined to some hosts has only the schedules made under the same limit. */
export function maySeeSchedule(principal: Principal, { scope, work }: Schedule): boolean {
  return mayUse(principal, work.project) && (principal.hosts === undefined || principal.hosts === scope)
}
