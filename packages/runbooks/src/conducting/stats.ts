// What a step gets of the stats of those before it.
import { isDeepStrictEqual } from 'node:util'
import { checkVariables, HIDDEN, messageOf, parseExact } from '@exed/core'
import type { Keyring } from '@exed/secrets'
import type { Progress, StatSource, StepProgress } from '@exed/store'
import { ancestorsOf } from '../graph.js'
import type { Variable } from '../variables.js'

/** Ours, and that of ansible-core 2.22. */
const MASKS = [HIDDEN, '$REDACTED$']

export class NoSuchStat extends Error {}
class Withheld extends Error {}

/** One that was set with per_host is a map by host. One that was masked where it was set is sealed. */
type Stat = Variable

function statOf(keyring: Keyring, step: StatSource, name: string): Stat {
  const { stats = {}, hostStats = {}, sliceStats } = step
  const handed = new Map(step.handed?.filter((stat) => stat.name === name).map((stat) => [stat.host, stat]))
  const refuse = (why: string) => new Withheld(`the stat ${step.name}.${name} ${why}`)
  let isSealed = false
  function exact(shown: unknown, host?: string): unknown {
    // An older worker does not say what it has masked.
    if (!step.handed && MASKS.some((mask) => JSON.stringify(shown).includes(mask)))
      throw refuse('had a secret in it, which was masked')
    const own = handed.get(host)
    if (own && 'json' in own) return parseExact(own.json)
    if (!own || !('sealed' in own)) return shown
    isSealed = true
    return keyring.open(own.sealed)
  }

  for (const stat of step.handed ?? [])
    if (stat.name === name && 'withheld' in stat) throw refuse(stat.withheld)
  if (sliceStats?.includes(name)) throw refuse('was set by each slice for itself; set it with per_host')
  const hosts = Object.entries(hostStats).filter(([, own]) => Object.hasOwn(own, name))
  if (!Object.hasOwn(stats, name) && hosts.length === 0)
    throw new NoSuchStat(`the step ${step.name} has set no stat "${name}"`)
  const value = Object.hasOwn(stats, name)
    ? exact(stats[name])
    : Object.fromEntries(hosts.map(([host, own]) => [host, exact(own[name], host)]))
  return { value, isSealed }
}

/** Two masked values may look alike and differ. */
export function agreedAmong(slices: Record<string, unknown>[]): Record<string, unknown> {
  const agrees = ([name, value]: [string, unknown]) =>
    !MASKS.some((mask) => JSON.stringify(value).includes(mask)) &&
    slices.every((own) => !Object.hasOwn(own, name) || isDeepStrictEqual(own[name], value))
  return Object.fromEntries(slices.flatMap((own) => Object.entries(own)).filter(agrees))
}

const namesIn = ({ stats = {}, hostStats = {}, sliceStats = [], handed = [] }: StatSource) => [
  ...new Set([
    ...[stats, ...Object.values(hostStats)].flatMap(Object.keys),
    ...sliceStats,
    ...handed.map(({ name }) => name),
  ]),
]

/** A runbook's stats are those of its steps, the earliest first. */
function sourcesIn(step: StepProgress): StatSource[] {
  const { name, stats, hostStats, sliceStats, agreedStats, handed, inner } = step
  if (!inner)
    return [{ name, stats, hostStats, sliceStats, agreedStats, handed }].filter(
      (own) => namesIn(own).length > 0,
    )
  const steps = inner.steps.toSorted((a, b) => a.stage - b.stage)
  return steps.flatMap(sourcesIn).map((source) => ({ ...source, name }))
}

export const sourcesBefore = ({ steps }: Progress, step: StepProgress): StatSource[] =>
  ancestorsOf(steps, step).flatMap(sourcesIn)

/** For {$stat: STEP.NAME}. */
export function statNamed(keyring: Keyring, { steps }: Progress, step: string, name: string): Stat {
  const sources = sourcesIn(steps.find((other) => other.name === step)!)
  return statOf(keyring, sources.findLast((source) => namesIn(source).includes(name)) ?? { name: step }, name)
}

/** Of two stats with one name, the later. `warnings` tell of those that cannot be variables. */
export function variablesFrom(
  keyring: Keyring,
  sources: StatSource[],
  isWanted: (name: string) => boolean,
  isNeeded: (name: string) => boolean,
) {
  const latest = new Map(sources.flatMap((source) => namesIn(source).map((name) => [name, source] as const)))
  const [variables, warnings] = [[] as [string, Stat][], [] as string[]]
  function isFit(source: StatSource, name: string, value?: unknown): boolean {
    try {
      checkVariables('extra_vars', { [name]: value })
      return true
    } catch (error) {
      const why = value === undefined ? messageOf(error) : 'it has a key that Ansible would act on'
      warnings.push(`it did not get the stat ${source.name}.${name}: ${why}`)
      return false
    }
  }
  for (const [name, source] of latest) {
    if (!isWanted(name) || !isFit(source, name)) continue
    try {
      const isAgreed = Object.hasOwn(source.agreedStats ?? {}, name)
      const stat = statOf(
        keyring,
        isAgreed ? { ...source, stats: source.agreedStats, sliceStats: [] } : source,
        name,
      )
      if (isFit(source, name, stat.value)) variables.push([name, stat])
    } catch (error) {
      // A step that only takes whatever there is must not be stopped by one that it may never read.
      if (!(error instanceof Withheld) || isNeeded(name)) throw error
      warnings.push(`it did not get all stats: ${error.message}`)
    }
  }
  return { variables, warnings }
}
