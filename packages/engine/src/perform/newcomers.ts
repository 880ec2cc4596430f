// Hosts that a playbook finds when it reads the inventory again.
import type { Inventory } from '@exed/core'
import type { Work } from '@exed/core/work'
import { hostScope } from '@exed/access'
import type { Control } from '../dispatch/control.js'
import type { ExecutorCall } from '../dispatch/dispatch.js'
import type { Runtime } from '@exed/runtime'
import { callersTargets, selectedBy } from '@exed/core/targets'

export function newcomersOf(
  { config }: Runtime,
  inventory: Inventory,
  { reach, hosts }: Work,
  { lockHosts }: Control,
): ExecutorCall['admit'] {
  const choice = callersTargets(reach)
  if (!choice || !lockHosts) return undefined
  let count = hosts.length
  return async (found) => {
    inventory.refresh?.()
    const selected = new Set(await selectedBy(inventory, choice.targets))
    const wanted = found.filter((host) => selected.has(host))
    const allowed = wanted.filter(await hostScope(inventory, { hosts: choice.scope }))
    const limit = config.limits.max_targets
    if (count + allowed.length > limit)
      throw new Error(
        `the inventory now has ${count + allowed.length} hosts for it, over the limit max_targets`,
      )
    const { locked, held } = allowed.length > 0 ? await lockHosts(allowed) : { locked: [], held: [] }
    count += locked.length
    return {
      admitted: locked,
      failures: held.map(({ host, jid }) => ({
        host,
        msg: `it joined the inventory during the run, but job ${jid} holds it`,
      })),
      // It does not name them, since the token may not list them.
      warning:
        allowed.length < wanted.length ? `new hosts beyond "${choice.scope}" were left out` : undefined,
    }
  }
}
