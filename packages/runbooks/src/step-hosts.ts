// A step's hosts: when its run is accepted, or behind a refresh at its turn.
import { authoriseHosts } from '@exed/access'
import { selectHosts, type Selection } from '@exed/admission'
import type { Inventory, Principal } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import { hostsWithin } from './inputs/host-inputs.js'
import { referencesOf } from './references.js'
import type { Fields } from './runbook.js'
import { bodyOf, type StepOrder } from './step-work.js'

/** `bounds` has, for each input that may be a pattern, the pattern within which it has to stay. */
export async function hostsOfStep(
  runtime: Runtime,
  inventory: Inventory,
  starter: Principal,
  { run, operate, request: { targets: written } }: StepOrder,
  bounds: Record<string, string> = {},
): Promise<Selection> {
  const [request, given] = [{ targets: written }, run.params.inputs as Fields]
  const inputs = { ...given }
  for (const [{ input = '' }] of referencesOf(request))
    if (Object.hasOwn(bounds, input) && bounds[input] !== 'all' && Object.hasOwn(given, input))
      inputs[input] = await hostsWithin(inventory, input, bounds[input]!, given[input])
  const { targets } = bodyOf({ run: { ...run, params: { inputs } }, operate, request }, () => undefined)
  const selection = await selectHosts(runtime, inventory, operate, targets, starter.hosts)
  await authoriseHosts(starter, inventory, selection.hosts)
  return selection
}
