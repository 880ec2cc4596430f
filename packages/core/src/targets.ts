import { ExedError } from './errors.js'
import type { Inventory, Reach } from './executor.js'
import { refuseFolded } from './folded.js'
import { CONTROLLER, namesController, patternParts } from './patterns.js'

export { refuseFolded }

/** Ansible reads a pattern with no name in it as "every host". */
export const NAMES_SOMETHING = /[^\s,:!&]/

export const PLAIN_NAME = /^\w[\w.-]*$/

const MOST_WILDCARDS = 500
const NARROWING = /^\s*[!&]/

/**
 * Turns a request's targets into host names. Targets add up; one that starts with "!" or "&"
 * narrows the others, as it would in a single pattern.
 */
export async function resolveTargets(
  inventory: Inventory,
  targets: readonly string[],
  withController = false,
): Promise<string[]> {
  const hosts = await selectedBy(inventory, targets, async (pattern) => {
    const matched = await matchPattern(inventory, pattern, 'target')
    if (matched.length === 0 && !(withController && namesController([pattern])))
      throw new ExedError('no_such_host', `no host matches ${JSON.stringify(pattern)}`)
    return matched
  })
  if (withController && namesController(targets) && !hosts.includes(CONTROLLER)) hosts.push(CONTROLLER)
  if (hosts.length === 0) throw new ExedError('no_such_host', `no host matches ${JSON.stringify(targets)}`)
  return hosts
}

/** By itself it is for targets that were accepted earlier, of which some may select nothing by now. */
export async function selectedBy(
  inventory: Inventory,
  targets: readonly string[],
  select = (pattern: string) => inventory.match(pattern),
): Promise<string[]> {
  const adding = targets.filter((target) => !NARROWING.test(target))
  const selected = new Set<string>()
  for (const target of new Set(adding.length > 0 ? adding : ['all'])) {
    for (const host of await select(target)) selected.add(host)
  }

  let hosts = [...selected]
  for (const target of targets.filter((target) => NARROWING.test(target))) {
    // A misspelt exclusion would otherwise run on the very host that was to be spared.
    await select(target.replace(NARROWING, ''))
    const kept = new Set(await inventory.match(target))
    hosts = hosts.filter((host) => kept.has(host))
  }
  return hosts
}

export async function matchPattern(inventory: Inventory, pattern: string, field: string) {
  if (!NAMES_SOMETHING.test(pattern) || /\p{Cc}/u.test(pattern)) {
    throw new ExedError(
      'bad_parameter',
      `${field} must be a host, a group or a pattern, got ${JSON.stringify(pattern)}`,
    )
  }
  // Every caller waits for the inventory's one reader, which a great many of these keep busy for minutes.
  if (pattern.split(/[*[]/, MOST_WILDCARDS + 2).length > MOST_WILDCARDS + 1)
    throw new ExedError('bad_parameter', `${field} has more than ${MOST_WILDCARDS} wildcards`)
  refuseFolded(pattern, field)
  return inventory.match(pattern)
}

/** What the caller asked for, and may touch. Undefined for a run that is for certain hosts and no others. */
export function callersTargets({ whole, patterns, onRefresh }: Reach = {}): Reach['onRefresh'] {
  const targets = whole ? ['all'] : patterns
  return targets ? { targets } : onRefresh
}

/** An earlier request's reach, for a run that is limited to its hosts' names, and to `scope` if there is one. */
export function confineToNames(reach: Reach | undefined, scope: string | undefined): Reach | undefined {
  const choice = callersTargets(reach)
  const onRefresh = choice && { ...choice, scope: scope ?? choice.scope }
  return reach && { ...(reach.controller && { controller: true }), ...(onRefresh && { onRefresh }) }
}

/** A pattern for this host. Patterns are split at blanks, commas and colons, so such a name takes a regular expression. */
export function patternFor(host: string): string {
  if (PLAIN_NAME.test(host) || (/^[\da-f:]+$/i.test(host) && patternParts(host).length === 1)) return host
  return `~^${host.replace(/\W/gu, (symbol) => `\\U${symbol.codePointAt(0)!.toString(16).padStart(8, '0')}`)}$`
}
