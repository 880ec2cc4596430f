import { activate, showPlan, type Switchover } from './activate.js'
import { lookUpRef, peel } from './git.js'
import { readRecords } from './inspect.js'
import type { Context } from './options.js'
import { type HostRecord, keptOf, liveOf, previousOf, type Release } from './record.js'
import { Tally } from './tally.js'

type Chooser = (record: HostRecord) => Release | undefined

export async function rollback(context: Context): Promise<void> {
  const tally = new Tally(context)
  const records = await readRecords(context, tally)
  if (tally.broken) return tally.conclude('no host was changed')

  const { revision } = context
  const choose =
    revision === 'previous' ? choosePrevious([...records.values()]) : await chooseNamed(context, records)
  const switchover: Switchover = { context, tally, records, goals: new Map() }
  const destinations = new Map<string, string>()
  for (const [host, record] of records) {
    const goal = choose(record)
    if (!goal)
      tally.fault(
        host,
        `rollback: it keeps no ${revision === 'previous' ? 'earlier release' : `release of ${revision}`} that was once live`,
      )
    else {
      destinations.set(goal.commit, host)
      if (liveOf(record)?.id === goal.id) tally.set([host], 'unchanged', goal)
      else switchover.goals.set(host, { kind: 'rollback', ...goal })
    }
  }
  if (tally.broken) return tally.conclude('no host was changed')
  if (destinations.size > 1) {
    const list = [...destinations].map(([commit, host]) => `${host} to ${commit.slice(0, 12)}`).join(', ')
    throw new Error(`the hosts would go back to different revisions (${list}); name the one you want`)
  }
  if (context.check) return showPlan(switchover)
  tally.conclude(await activate(switchover))
}

const byCommit =
  (commit: string): Chooser =>
  (record) =>
    keptOf(record).find((release) => release.commit === commit)

/** After a crash some hosts were switched and some were not, so "previous" is judged for the fleet as a whole. */
export function choosePrevious(records: HostRecord[]): Chooser {
  const pending = records.flatMap((record) => record.pending ?? [])
  const unfinishedRollback = pending.find(({ kind }) => kind === 'rollback')
  if (unfinishedRollback) return byCommit(unfinishedRollback.commit)
  return (record) => previousOf(record, pending.length > 0 ? pending.map(({ id }) => id) : undefined)
}

/** By release id, by the id of a commit or tag or its start, or by a branch or tag if there is a repository to ask. */
async function chooseNamed(context: Context, records: Map<string, HostRecord>): Promise<Chooser> {
  const { revision, options, hosts } = context
  const named = ({ id, commit }: Release) =>
    id === revision || (revision.length >= 4 && commit.startsWith(revision.toLowerCase()))
  const commits = new Set(
    [...records.values()]
      .flatMap(keptOf)
      .filter(named)
      .map(({ commit }) => commit),
  )
  if (commits.size > 1) throw new Error(`${revision} is the start of more than one kept commit`)
  let commit = [...commits][0]
  if (!commit && options.giturl) commit = await lookUpRef(context, hosts[0]!)
  if (!commit && /^[\da-f]{7,64}$/i.test(revision))
    commit = await peel(context, hosts[0]!, revision.toLowerCase())
  return (record) => keptOf(record).find(({ id }) => id === revision) ?? byCommit(commit ?? '')(record)
}
