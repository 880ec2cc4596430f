// Times as people type them.
import type { StartFields } from '@exed/core'
import { UsageError } from './terminal.js'

const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 }
const ON_THE_WALL = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?)?$/

/** As RFC 3339. One with no zone is by this machine's clock, and "+2h" counts from now. The server checks any other. */
export function timeOf(flag: string, text?: string): string | undefined {
  if (text === undefined) return undefined
  const [, amount, unit] = /^\+(\d{1,6})([smhd])$/.exec(text) ?? []
  if (unit) return new Date(Date.now() + Number(amount) * UNIT_MS[unit]!).toISOString()
  const [, day, minute = '00:00', second = ':00'] = ON_THE_WALL.exec(text) ?? []
  if (!day) return text
  const time = new Date(`${day}T${minute}${second}`)
  // Date moves a day that the month lacks, and an hour that the clocks skip.
  if (time.toLocaleString('sv') !== `${day} ${minute}${second}`)
    throw new UsageError(`${flag}: there is no time ${text} in this machine's time zone`)
  return time.toISOString()
}

export interface StartFlags {
  runAt?: string
  overrideFreeze?: string
}

export function startOf({ runAt, overrideFreeze }: StartFlags): StartFields | undefined {
  if ((runAt ?? overrideFreeze) === undefined) return undefined
  return { run_at: timeOf('--run-at', runAt), override_freeze: overrideFreeze }
}
