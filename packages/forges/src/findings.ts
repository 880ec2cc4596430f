// What a plan has found, gathered from the events of its steps. Those are masked already.
import { createHash } from 'node:crypto'
import { diffLines } from '@exed/client/diffs'
import { type Entry, isFailure, type Job, Status } from '@exed/core'
import { pacer } from '@exed/core/timing'
import { isUnjudged } from '@exed/core/unjudged'
import type { Store } from '@exed/store'

const MOST_KEPT = 200
const [MOST_LINES, LONGEST_LINE] = [100, 300]

/** What one task came to on the hosts where it came to the same. */
export interface Finding {
  task: string
  hosts: string[]
  lines: string[]
}

export interface Findings {
  changedHosts: string[]
  changes: Finding[]
  failures: Finding[]
  /** Changes that a task has made although this is a dry run. */
  madeForReal: Finding[]
  unjudged: string[]
  /** How many findings there was no room for. */
  dropped: number
}

function bounded(lines: string[]): string[] {
  const kept = lines
    .slice(0, MOST_LINES)
    .map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line))
  return lines.length > MOST_LINES ? [...kept, `@@ and ${lines.length - MOST_LINES} more lines @@`] : kept
}

export async function findingsOf(store: Store, { steps = [] }: Job): Promise<Findings> {
  const [changedHosts, unjudged] = [new Set<string>(), new Set<string>()]
  const groups = { changes: new Map(), failures: new Map(), madeForReal: new Map() } satisfies Record<
    string,
    Map<string, Finding>
  >
  const diffs = new Map<string, string[]>()
  const pace = pacer()
  let dropped = 0

  function note(group: Map<string, Finding>, task: string, host: string, lines: string[]): void {
    const id = JSON.stringify([task, lines])
    const known = group.get(id)
    if (known && known.hosts.at(-1) !== host) known.hosts.push(host)
    else if (!known && group.size < MOST_KEPT) group.set(id, { task, lines, hosts: [host] })
    else if (!known) dropped++
  }

  /** One diff may take a second to work out, and most hosts have the same. */
  function diffOf(entry: Entry): string[] {
    const { diff, results, dest } = Object(entry.result ?? entry) as Record<string, unknown>
    const items = Array.isArray(results) ? results.map((item) => [Object(item).diff, Object(item).dest]) : []
    const id = createHash('sha256')
      .update(JSON.stringify([diff, dest, items, entry.new_files]))
      .digest('base64')
    if (!diffs.has(id))
      diffs.set(id, diffs.size < MOST_KEPT ? bounded(diffLines(entry)) : ['@@ too many diffs to show @@'])
    return diffs.get(id)!
  }

  function take(step: string, host: string, entry: Entry): void {
    const task = typeof entry.name === 'string' && entry.name ? entry.name : step
    if (isUnjudged(entry)) unjudged.add(task)
    if (isFailure(entry.status) && !entry.ignored && !entry.rescued)
      note(groups.failures, task, host, bounded(String(entry.msg).split('\n')))
    if (entry.status !== Status.changed) return
    if (!entry.for_real) changedHosts.add(host)
    // A task with "diff: false" may have a diff in its result all the same.
    note(
      entry.for_real ? groups.madeForReal : groups.changes,
      task,
      host,
      entry.diffed || entry.diff ? diffOf(entry) : [],
    )
  }

  for (const step of steps) {
    if (step.phase === 'skipped' && step.operate && step.message)
      unjudged.add(`${step.name}: ${step.message}`)
    const [record] = step.jid ? await store.jobs.getMany([step.jid]) : []
    if (!record) continue
    if (record.job.outputs_dropped) unjudged.add(`${step.name}: its results are no longer kept`)
    for await (const events of store.feed.stored(
      record.jid,
      record.job.outputs_dropped ? 0 : record.lastEvent,
    ))
      for (const { type, host, data } of events) {
        if (type === 'entry') take(step.name, host, JSON.parse(data) as Entry)
        await pace()
      }
  }
  const listed = (group: Map<string, Finding>) => [...group.values()]
  return {
    changedHosts: [...changedHosts],
    changes: listed(groups.changes),
    failures: listed(groups.failures),
    madeForReal: listed(groups.madeForReal),
    unjudged: [...unjudged],
    dropped,
  }
}
