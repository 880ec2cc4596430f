import {
  batches,
  type CallOptions,
  checkHealth,
  type Command,
  restartCommand,
  Status,
  succeeded,
} from '@exed/core'
import { type Context, pathOf } from './options.js'
import { type Activation, type HostRecord, surplusAfter } from './record.js'
import * as scripts from './scripts.js'
import type { Tally } from './tally.js'

/** The most that one step of putting hosts back may take. */
const TIDY_SECONDS = 300
export const TIDYING: CallOptions = { despiteStop: true, timeout: TIDY_SECONDS }

export interface Switchover {
  context: Context
  tally: Tally
  records: Map<string, HostRecord>
  /** What each host that is not there yet should be switched to. */
  goals: Map<string, Activation>
}

/** What was live before this job, or before the job that crashed. */
const lastGoodLink = ({ pending, link }: HostRecord) => pending?.from ?? link

export function planBatches({ context, goals }: Switchover): string[][] {
  return batches([...goals.keys()], context.options.concurrency ?? 1)
}

/**
 * Switches the hosts in health-gated batches. Returns nothing if all went well, and otherwise
 * puts them back and says how that went.
 */
export async function activate(switchover: Switchover): Promise<string | undefined> {
  const { context, tally, records, goals } = switchover
  const path = pathOf(context)
  const plan = planBatches(switchover)
  const touched = new Set([...records].filter(([, { pending }]) => pending).map(([host]) => host))

  for (const [index, batch] of plan.entries()) {
    if (tally.broken) break
    context.report.start(batch, `batch ${index + 1} of ${plan.length}`, {
      batch: index + 1,
      batches: plan.length,
    })
    for (const host of batch) touched.add(host)
    const command = (host: string) =>
      scripts.switchTo(path, goals.get(host)!, lastGoodLink(records.get(host)!))
    await bringUp(switchover, await step(switchover, 'switch', batch, command), '', {})
  }
  if (tally.broken) return putBack(switchover, [...touched])

  // Only now is it an activation that a rollback may return to.
  const hosts = [...goals.keys()]
  const recorded = await step(
    switchover,
    'record',
    hosts,
    (host) => scripts.confirm(path, goals.get(host)!),
    TIDYING,
  )
  for (const [host, goal] of goals)
    tally.set([host], goal.kind === 'release' ? 'released' : 'rolled back', goal)
  await prune(switchover, recorded)
  return recorded.length < hosts.length
    ? 'every host runs the new revision, but not all have recorded it'
    : undefined
}

async function step(
  { context, tally }: Switchover,
  name: string,
  hosts: string[],
  command: Command | ((host: string) => Command),
  options: CallOptions = {},
): Promise<string[]> {
  return tally.note(name, await context.executor.execute(hosts, command, { step: name, ...options }))
}

/** Restarts and checks the hosts, and returns those that are healthy. */
async function bringUp(
  switchover: Switchover,
  hosts: string[],
  prefix: string,
  options: CallOptions,
): Promise<string[]> {
  const { context, tally } = switchover
  const { health, graceful_reload } = context.options
  const prelude = scripts.enterRelease(pathOf(context), 'current')
  const restart = restartCommand(context.options, graceful_reload, prelude)
  const restarted = restart ? await step(switchover, `${prefix}restart`, hosts, restart, options) : hosts
  if (!health) return restarted
  const call = { step: `${prefix}health`, despiteStop: options.despiteStop, prelude }
  return tally.note(call.step, await checkHealth(context.executor, restarted, health, call))
}

/** Goes in batches too, the last one first: the hosts that were switched earlier are still serving. */
async function putBack(switchover: Switchover, touched: string[]): Promise<string> {
  const { context, tally, records } = switchover
  if (touched.length === 0) return 'no host was switched'
  const path = pathOf(context)
  const linkOf = (host: string) => lastGoodLink(records.get(host)!)
  const restored: string[] = []

  for (const batch of batches(touched, context.options.concurrency ?? 1).toReversed()) {
    const relinked = await step(
      switchover,
      'put back: switch',
      batch,
      (host) => scripts.switchBack(path, linkOf(host)),
      TIDYING,
    )
    // A host that had no release before has nothing to restart.
    const healthy = await bringUp(switchover, relinked.filter(linkOf), 'put back: ', TIDYING)
    const settled = [...healthy, ...relinked.filter((host) => !linkOf(host))]
    restored.push(...succeeded(await context.executor.execute(settled, scripts.forgetPending(path), TIDYING)))
  }

  const stuck = touched.filter((host) => !restored.includes(host))
  tally.set(restored, 'put back')
  tally.set(stuck, 'not put back')
  if (stuck.length > 0)
    return `putting back failed too on ${stuck.join(', ')}, so the fleet may be on mixed versions`
  const first = restored.filter((host) => !linkOf(host))
  const caveat =
    first.length > 0 ? ` (${first.join(', ')} had no release before, and nothing was restarted there)` : ''
  return `every switched host was put back${caveat}`
}

/** A release that cannot be removed is worth a word, but does not undo a good release. */
async function prune({ context, records, goals }: Switchover, hosts: string[]): Promise<void> {
  const surplus = (host: string) =>
    surplusAfter(records.get(host)!, goals.get(host)!, context.options.keep ?? 5)
  const crowded = hosts.filter((host) => surplus(host).length > 0)
  const results = await context.executor.execute(
    crowded,
    (host) => scripts.remove(pathOf(context), surplus(host)),
    TIDYING,
  )
  for (const [host, { rtc, stderr, msg }] of results) {
    const details =
      rtc === 0 ? { result: { removed: surplus(host) } } : { msg: `old releases remain: ${stderr || msg}` }
    context.report.step(host, 'prune', rtc === 0 ? Status.changed : Status.skipped, details)
  }
}

export function showPlan(switchover: Switchover): void {
  const { context, goals } = switchover
  const plan = planBatches(switchover)
  for (const host of context.hosts.filter((name) => !goals.has(name))) {
    context.report.step(host, 'plan', Status.ok, { msg: 'already live' })
  }
  for (const [index, batch] of plan.entries()) {
    for (const host of batch) {
      const { commit } = goals.get(host)!
      const msg = `would switch to ${commit} in batch ${index + 1} of ${plan.length}`
      context.report.step(host, 'plan', Status.changed, {
        msg,
        result: { commit, batch: index + 1, batches: plan.length },
      })
    }
  }
}
