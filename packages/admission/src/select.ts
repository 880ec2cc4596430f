import {
  CONTROLLER,
  ExedError,
  type Inventory,
  namesController,
  type OperationName,
  patternParts,
  type Reach,
} from '@exed/core'
import type { Runtime } from '@exed/runtime'
import { resolveTargets } from '@exed/core/targets'

const MOST_WARNINGS = 50

/** What a request's targets come to. */
export interface Selection {
  hosts: string[]
  reach?: Reach
  commit?: string
  warnings: string[]
}

/** `scope` is the pattern to which the caller is confined. Whether the hosts are within it is not checked here. */
export async function selectHosts(
  { config }: Runtime,
  inventory: Inventory,
  operate: OperationName,
  targets: readonly string[],
  scope?: string,
): Promise<Selection> {
  const limit = config.limits.max_targets
  const checkCount = ({ length }: readonly string[]) => {
    if (length > limit)
      throw new ExedError('bad_parameter', `${length} targets are over ${limit}, the limit max_targets`)
  }
  checkCount(targets)
  const isPlaybook = operate === 'playbook'
  const withController = isPlaybook && (await inventory.match(CONTROLLER)).length === 0
  // A confined caller's "all" is still a limit, so the controller has to be put in it.
  const alsoController = withController && isAll(targets) && scope !== undefined && namesController([scope])
  const hosts = await resolveTargets(
    inventory,
    alsoController ? ['all', CONTROLLER] : targets,
    withController,
  )
  checkCount(hosts)

  const warnings: string[] = []
  for (const target of new Set(targets)) warnings.push(...(await warningsAbout(inventory, target, scope)))
  if (!isPlaybook) return { hosts, warnings }
  const controller = withController && hosts.includes(CONTROLLER)
  const reach = { ...newHostPolicyOf(targets, scope), ...(controller && { controller }) }
  return { hosts, warnings, reach }
}

/** What about a pattern is likely not to be what its writer meant. `scope` is as for `selectHosts`. */
export async function warningsAbout(
  inventory: Inventory,
  pattern: string,
  scope?: string,
): Promise<string[]> {
  if (scope === undefined) return (await inventory.warningsFor?.(pattern)) ?? []
  // The inventory's own would tell a confined caller which names exist beyond its hosts.
  const ofScope = patternParts(scope)
  const narrowing = patternParts(pattern).filter((part) => /^[!&]./.test(part) && !ofScope.includes(part))
  if (narrowing.length === 0) return []
  const own = new Set(await inventory.match(scope))
  const warnings: string[] = []
  for (const name of narrowing.slice(0, MOST_WARNINGS).map((part) => part.slice(1))) {
    if (name !== CONTROLLER && !(await inventory.match(name)).some((host) => own.has(host)))
      warnings.push(`"${name}" matches none of your hosts, in the pattern "${pattern}"`)
  }
  return warnings
}

/** Work with its hosts, and with the warnings of both. */
export function onHosts<W extends { warnings?: string[] }>(
  work: W,
  { hosts, reach, commit, warnings }: Selection,
) {
  const all = [...new Set([...(work.warnings ?? []), ...warnings])].slice(0, MOST_WARNINGS)
  return { ...work, hosts, reach, commit, warnings: all.length > 0 ? all : undefined }
}

const isAll = (targets: readonly string[]) => targets.every((target) => target.trim() === 'all')

/** What a playbook's targets say of hosts that it makes. A confined caller gets only those that reach the inventory. */
function newHostPolicyOf(targets: readonly string[], scope?: string): Reach {
  if (scope !== undefined) return { onRefresh: { targets: [...targets], scope } }
  return isAll(targets) ? { whole: true } : { patterns: [...targets] }
}
