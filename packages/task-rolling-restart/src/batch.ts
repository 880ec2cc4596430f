import {
  callerCommand,
  checkHealth,
  type CommandEntry,
  failed,
  restartCommand,
  Status,
  succeeded,
  type TaskContext,
  whyFailed,
} from '@exed/core'
import type { Options } from './options.js'

/** How long a host that was interrupted gets to show that it is healthy. */
const LAST_LOOK_SECONDS = 10
const UNDRAIN_SECONDS = 300

export interface Outcome {
  outcome: 'restarted' | 'failed' | 'untouched'
  status: Status
  /** Whether it may still be out of service. */
  drained: boolean
  why?: string
}

export const UNTOUCHED: Outcome = { outcome: 'untouched', status: Status.skipped, drained: false }

/** Drains, restarts, checks and undrains some hosts. Whatever happens, the healthy ones are undrained. */
export async function restartBatch(
  context: TaskContext<Options>,
  hosts: string[],
): Promise<Map<string, Outcome>> {
  const { executor, options, signal } = context
  const outcomes = new Map(
    hosts.map((host) => [host, { ...UNTOUCHED, drained: options.drain_cmd !== undefined }]),
  )
  const outcomeOf = (host: string) => outcomes.get(host)!
  const note = (step: string, results: Map<string, CommandEntry>) => {
    for (const [host, entry] of failed(results)) {
      if (outcomeOf(host).outcome === 'failed') continue
      Object.assign(outcomeOf(host), {
        outcome: 'failed',
        status: entry.status,
        why: `${step}: ${whyFailed(entry)}`,
      })
    }
    return succeeded(results)
  }

  let ready = hosts
  if (options.drain_cmd) {
    const drains = await executor.execute(hosts, callerCommand(options.drain_cmd), { step: 'drain' })
    ready = signal.aborted ? [] : note('drain', drains)
    // Hosts that could not be reached were never drained.
    for (const [host, { status, stopped }] of drains)
      if (status === Status.unreachable && !stopped) outcomeOf(host).drained = false
  }

  const restarts = await executor.execute(ready, restartCommand(options, options.graceful)!, {
    step: 'restart',
  })
  for (const host of note('restart', restarts))
    Object.assign(outcomeOf(host), { outcome: 'restarted', status: Status.changed })
  const unwell = await findUnwell(context, restarts, note)

  if (options.undrain_cmd) {
    const reachable = hosts.filter(
      (host) =>
        !unwell.has(host) && (outcomeOf(host).drained || outcomeOf(host).status !== Status.unreachable),
    )
    const call = { step: 'undrain', despiteStop: true, timeout: UNDRAIN_SECONDS }
    const undrains = await executor.execute(reachable, callerCommand(options.undrain_cmd), call)
    for (const host of note('undrain', undrains)) outcomeOf(host).drained = false
  }
  return outcomes
}

async function findUnwell(
  { executor, options: { health }, signal }: TaskContext<Options>,
  restarts: Map<string, CommandEntry>,
  note: (step: string, results: Map<string, CommandEntry>) => string[],
): Promise<Set<string>> {
  // With no check, a restart that failed by itself is the only sign of trouble.
  if (!health)
    return new Set(failed(restarts).flatMap(([host, { rtc }]) => (signal.aborted && rtc < 0 ? [] : host)))

  const checks = signal.aborted
    ? new Map<string, CommandEntry>()
    : await checkHealth(executor, succeeded(restarts), health, { step: 'health' })
  // Hosts whose restart failed, or whose check was interrupted, may be healthy all the same.
  const undecided = [...restarts].flatMap(([host, { status }]) => {
    const check = checks.get(host)
    return status !== Status.unreachable && (!check || (signal.aborted && check.rtc < 0)) ? host : []
  })
  const brief = { ...health, timeout: Math.min(health.timeout ?? Infinity, LAST_LOOK_SECONDS) }
  for (const [host, entry] of await checkHealth(executor, undecided, brief, {
    step: 'health',
    despiteStop: true,
  })) {
    checks.set(host, entry)
  }
  const healthy = new Set(note('health', checks))
  return new Set([...restarts.keys()].filter((host) => !healthy.has(host)))
}
