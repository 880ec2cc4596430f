// Inputs that are a choice among hosts.
import { authoriseHosts } from '@exed/access'
import { warningsAbout } from '@exed/admission'
import { CONTROLLER, ExedError, type Inventory, namesController, type Principal } from '@exed/core'
import { matchPattern, refuseFolded, resolveTargets } from '@exed/core/targets'
import type { Fields, Input } from '../runbook.js'

const ownHostsOf = async (inventory: Inventory, name: string, bound: string) =>
  new Set(await matchPattern(inventory, bound, `the hosts of the input ${name}`))

/** The names that an input's patterns select now. With `mayBeNone`, they may select none yet. */
export async function hostsWithin(
  inventory: Inventory,
  name: string,
  bound: string,
  value: unknown,
  mayBeNone = false,
): Promise<string[]> {
  const patterns = [value].flat()
  const own = await ownHostsOf(inventory, name, bound)
  // The same for what is not there and what is not its own, since the caller may not list all hosts.
  const refusal = () =>
    new ExedError(
      'bad_parameter',
      `inputs.${name} must name hosts of "${bound}", or be a pattern that selects only those`,
    )
  if (!patterns.every((pattern) => typeof pattern === 'string') || patterns.length === 0) throw refusal()
  refuseFolded(patterns.join(), `inputs.${name}`)
  const hosts = await resolveTargets(inventory, patterns).catch((error: unknown) => {
    if (!ExedError.is(error) || error.code !== 'no_such_host') throw error
    if (!mayBeNone || namesController(patterns)) throw refusal()
    return []
  })
  if (!hosts.every((host) => own.has(host)) || (namesController(patterns) && !own.has(CONTROLLER)))
    throw refusal()
  return hosts
}

/** It means what it would as the targets of a POST: it may name the controller, and "all" is no limit. */
async function authoriseAnyTarget(
  inventory: Inventory,
  principal: Principal,
  name: string,
  patterns: unknown[],
) {
  if (
    patterns.length === 0 ||
    !patterns.every((pattern): pattern is string => typeof pattern === 'string' && pattern.trim() !== '')
  )
    throw new ExedError('bad_parameter', `inputs.${name} must name hosts, or be a pattern of them`)
  refuseFolded(patterns.join(), `inputs.${name}`)
  // The steps check their own hosts, but a playbook may act on those that a variable names.
  if (principal.hosts !== undefined)
    await authoriseHosts(principal, inventory, await hostsWithin(inventory, name, 'all', patterns, true))
}

/** Of the parts of patterns that select nothing. Steps get only names, and so would not say. */
export async function warningsAboutInputs(
  inventory: Inventory,
  { hosts: scope }: Principal,
  inputs: Record<string, Input>,
  given: Fields,
): Promise<string[]> {
  const warnings: string[] = []
  for (const [name, { hosts, patterns }] of Object.entries(inputs)) {
    if (!hosts || (patterns && hosts === 'all') || !Object.hasOwn(given, name)) continue
    for (const pattern of new Set([given[name]].flat()))
      if (typeof pattern === 'string') warnings.push(...(await warningsAbout(inventory, pattern, scope)))
  }
  return warnings
}

/** Returns the values, with names in place of the groups and patterns in a list of hosts. */
export async function withHostsChecked(
  inventory: Inventory,
  principal: Principal,
  inputs: Record<string, Input>,
  values: Fields,
  mayComeLater: boolean,
): Promise<Fields> {
  const checked = { ...values }
  for (const [name, { hosts: bound, patterns, type }] of Object.entries(inputs)) {
    if (!bound || !Object.hasOwn(values, name)) continue
    if (patterns && bound === 'all') {
      await authoriseAnyTarget(inventory, principal, name, [values[name]].flat())
      continue
    }
    const own = await ownHostsOf(inventory, name, bound)
    let hosts = [values[name]].flat() as string[]
    if (patterns) hosts = await hostsWithin(inventory, name, bound, values[name], mayComeLater)
    else if (!hosts.every((host) => own.has(host))) {
      refuseFolded(hosts.join(), `inputs.${name}`)
      // Its runbook may count on getting one host.
      if (type !== 'array') {
        const what = Array.isArray(values[name]) ? 'hosts' : 'a host'
        throw new ExedError('bad_parameter', `inputs.${name} must name ${what} of "${bound}"`)
      }
      // Steps get names: a pattern that selects such hosts today may select others when it is used.
      checked[name] = hosts = await hostsWithin(inventory, name, bound, hosts)
    }
    await authoriseHosts(principal, inventory, hosts)
  }
  return checked
}
