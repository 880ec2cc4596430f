// What a step gets for {$stat: STEP.NAME}.
import { HIDDEN, parseExact } from '@exed/core'
import type { Keyring } from '@exed/secrets'
import type { StepProgress } from '@exed/store'

/** Ours, and that of ansible-core 2.22. */
const MASKS = [HIDDEN, '$REDACTED$']

export class NoSuchStat extends Error {}

export interface Stat {
  /** For one that was set with per_host, a map by host. */
  value: unknown
  /** It was masked where it was set, and has to be where it is used. */
  isSealed: boolean
}

export function statOf(keyring: Keyring, step: StepProgress, name: string): Stat {
  const { stats = {}, hostStats = {}, sliceStats } = step
  const handed = new Map(step.handed?.filter((stat) => stat.name === name).map((stat) => [stat.host, stat]))
  const refuse = (why: string) => new Error(`the stat ${step.name}.${name} ${why}`)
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
