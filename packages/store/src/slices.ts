// How a job's hosts are shared out, and how the outcomes of its slices become its own.
import { type EndPhase, isFailure, type Job, plural, type Status } from '@exed/core'
import { MOST_WARNINGS, type Outcome } from './record.js'

/** The first of these that any slice has is the job's. */
const BY_WEIGHT: EndPhase[] = ['timed_out', 'cancelled', 'lost', 'failed', 'done']

export const ticketFor = (jid: string, slice?: number) => (slice === undefined ? jid : `${jid}.${slice}`)

export function partsOf(ticket: string): { jid: string; slice?: number } {
  const [jid, slice] = ticket.split('.')
  return { jid: jid!, slice: slice === undefined ? undefined : Number(slice) }
}

export function sliceCount({ slices = 1, hosts }: { slices?: number; hosts: string[] }): number {
  return Math.min(slices, hosts.length)
}

/** Dealt like cards, so that each slice gets its part of each group. prelude-slices.lua does the same. */
export function hostsOfSlice(spec: { slices?: number; hosts: string[] }, slice: number): string[] {
  const count = sliceCount(spec)
  return spec.hosts.filter((_, index) => index % count === slice)
}

export function mergeOutcomes(job: Job, outcomes: Outcome[]): Required<Outcome> {
  const verdicts = Object.values(job.hosts) as Status[]
  const failures = verdicts.filter(isFailure).length
  const phase = BY_WEIGHT.find((known) => outcomes.some((outcome) => outcome.phase === known))!
  // A cancel or a timeout is the job's, though some slices may have ended before it.
  const [error = failures > 0 ? `${failures} of ${plural(verdicts.length, 'host')} failed` : ''] = attributed(
    outcomes.map((outcome) => (outcome.phase === phase && outcome.error ? [outcome.error] : [])),
    phase === 'lost' || phase === 'failed',
  )
  const remarks = outcomes.map((outcome) => outcome.remarks ?? {})
  const warnings = attributed(remarks.map((remark) => remark.warnings ?? [])).slice(0, MOST_WARNINGS)
  const unfinished = remarks.flatMap((remark) => remark.unfinished ?? [])
  const hostStats = Object.fromEntries(remarks.flatMap((remark) => Object.entries(remark.host_stats ?? {})))
  const stats = remarks.map((remark) => remark.stats ?? {})
  const [{ unjudged, unjudged_steps } = {}] = remarks.toSorted(
    (a, b) => (b.unjudged ?? -1) - (a.unjudged ?? -1),
  )
  return {
    phase,
    error,
    remarks: {
      ...(warnings.length > 0 && { warnings }),
      ...(unfinished.length > 0 && { unfinished }),
      ...(Object.keys(hostStats).length > 0 && { host_stats: hostStats }),
      ...(unjudged !== undefined && { unjudged, unjudged_steps }),
      ...(remarks.every(({ handed }) => handed) && { handed: remarks.flatMap(({ handed }) => handed!) }),
      // Only the playbook knows whether they add up.
      ...(stats.some((one) => Object.keys(one).length > 0) && { slice_stats: stats }),
    },
  }
}

/** Each text once. One that does not hold for all slices says for which it does. */
function attributed(bySlice: string[][], named = true): string[] {
  return [...new Set(bySlice.flat())].map((text) => {
    const numbers = bySlice.flatMap((texts, index) => (texts.includes(text) ? [index + 1] : []))
    if (!named || numbers.length === bySlice.length) return text
    return `${numbers.length > 1 ? 'slices' : 'slice'} ${numbers.join(', ')} of ${bySlice.length}: ${text}`
  })
}
