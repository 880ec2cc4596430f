import type { HandedStat, StatsEvent } from '@exed/core/work'
import type { EndReport } from '@exed/store'

// They are part of the job's record, which every listing reads.
const LARGEST_KIB = 256
const MOST_NAMED = 20

/** What is stored of a run's stats: as many as fit, the smallest first. Each is kept whole, for all hosts, or not at all. */
export function keptStats({ stats, hostStats, handed = [] }: StatsEvent, slices: number) {
  const sizes = new Map<string, number>()
  const weigh = (name: string, value: unknown) =>
    sizes.set(name, (sizes.get(name) ?? 0) + JSON.stringify([name, value]).length)
  for (const [name, value] of Object.entries(stats)) weigh(name, value)
  for (const [host, own] of Object.entries(hostStats ?? {}))
    for (const [name, value] of Object.entries(own)) weigh(name, [host, value])
  for (const stat of handed) weigh(stat.name, stat)

  const kib = Math.floor(LARGEST_KIB / slices)
  let room = kib * 1024
  const dropped = [...sizes]
    .toSorted(([, a], [, b]) => a - b)
    .flatMap(([name, size]) => ((room -= size) < 0 ? [name] : []))
  const isDropped = new Set(dropped)
  const kept = (own: Record<string, unknown>) =>
    Object.fromEntries(Object.entries(own).filter(([name]) => !isDropped.has(name)))
  const why = `the run's stats are over ${kib} KiB`
  const named = dropped.slice(-MOST_NAMED)
  const report: EndReport = {
    stats: kept(stats),
    host_stats:
      hostStats && Object.fromEntries(Object.entries(hostStats).map(([host, own]) => [host, kept(own)])),
    handed: [
      ...handed.filter(({ name }) => !isDropped.has(name)),
      ...named.map((name): HandedStat => ({ name, withheld: `was not kept, because ${why}` })),
    ],
  }
  const others = dropped.length > named.length ? ' and others' : ''
  return {
    report,
    warning: named.length > 0 ? `${named.join(', ')}${others}: not kept, because ${why}` : undefined,
  }
}
