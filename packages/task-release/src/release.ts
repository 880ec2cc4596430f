import { callerCommand, type Command } from '@exed/core'
import { activate, showPlan, type Switchover, TIDYING } from './activate.js'
import { fetchCommand, resolveCommit } from './git.js'
import { readRecords } from './inspect.js'
import { type Context, pathOf } from './options.js'
import { currentOf, type HostRecord, linkTo, liveOf, type Release } from './record.js'
import * as scripts from './scripts.js'
import { Tally } from './tally.js'
import { unpackCommand } from './unpack.js'

export async function release(context: Context): Promise<void> {
  const tally = new Tally(context)
  const records = await readRecords(context, tally)
  if (tally.broken) return tally.conclude('no host was changed')
  const commit = await resolveCommit(context, records)

  // Hosts that lag behind get the id that the others have.
  const alreadyLive = [...records.values()].map(liveOf).find((live) => live?.commit === commit)
  const goal = { kind: 'release' as const, commit, id: alreadyLive?.id ?? newId(commit) }
  const switchover: Switchover = { context, tally, records, goals: new Map() }
  for (const [host, record] of records) {
    const live = liveOf(record)
    if (live?.commit === commit) tally.set([host], 'unchanged', live)
    else switchover.goals.set(host, goal)
  }
  if (context.check) return showPlan(switchover)

  const unbuilt = [...switchover.goals.keys()].filter((host) => !records.get(host)!.built.has(goal.id))
  for (const wave of wavesOf(unbuilt, records)) await stage(context, tally, wave, goal)
  const aftermath = tally.broken ? 'no host was switched' : await activate(switchover)
  if (aftermath) await discard(context, unbuilt, goal)
  tally.conclude(aftermath)
}

/** By this machine's clock alone. Order comes from each host's record, never from the id. */
function newId(commit: string): string {
  return `${new Date().toISOString().replace(/\D/g, '')}-${commit.slice(0, 7)}`
}

/** All at once, but for hosts that share a directory, which take turns. */
function wavesOf(hosts: string[], records: Map<string, HostRecord>): string[][] {
  const waves: string[][] = []
  const taken = new Map<string, number>()
  for (const host of hosts) {
    const place = records.get(host)!.place ?? host
    const turn = taken.get(place) ?? 0
    taken.set(place, turn + 1)
    ;(waves[turn] ??= []).push(host)
  }
  return waves
}

async function stage(context: Context, tally: Tally, hosts: string[], goal: Release): Promise<void> {
  const { build } = context.options
  const path = pathOf(context)
  const steps: [string, Command | undefined][] = [
    ['fetch', fetchCommand(context, goal.commit)],
    ['unpack', unpackCommand(context, goal)],
    ['build', build && callerCommand(build, scripts.enterRelease(path, linkTo(goal.id)))],
    ['staged', scripts.markBuilt(path, goal)],
  ]
  for (const [step, command] of steps) {
    if (command && !tally.broken) tally.note(step, await context.executor.execute(hosts, command, { step }))
  }
}

/** Removes a release that did not go live, wherever no host still points at it. */
async function discard(context: Context, hosts: string[], { id }: Release): Promise<void> {
  const tidy = { ...context, hosts }
  const records = await readRecords(tidy, new Tally(tidy), TIDYING)
  const unused = [...records].filter(
    ([, record]) => currentOf(record)?.id !== id && record.pending?.id !== id,
  )
  const names = unused.map(([host]) => host)
  await context.executor.execute(names, scripts.remove(pathOf(context), [id]), TIDYING)
}
