import {
  batches,
  checkHealth,
  countOf,
  defineTask,
  isFailure,
  messageOf,
  pause,
  plural,
  serviceCommand,
  Status,
  type TaskContext,
  whyFailed,
} from '@exed/core'
import { type Outcome, restartBatch, UNTOUCHED } from './batch.js'
import { Options } from './options.js'

type Context = TaskContext<Options>

function planOf({ hosts, options }: Context): string[][] {
  return batches(hosts, options.batch ?? 1, Number(options.canary ?? 0))
}

function showPlan(context: Context): void {
  const { options, report } = context
  const plan = planOf(context)
  const steps = [
    options.drain_cmd && 'drain',
    'restart',
    options.health && 'health',
    options.undrain_cmd && 'undrain',
  ].filter(Boolean)
  for (const [index, hosts] of plan.entries()) {
    const msg = `would ${steps.join(', ')} in batch ${index + 1} of ${plan.length}`
    const result = { batch: index + 1, batches: plan.length, steps }
    for (const host of hosts) report.step(host, 'plan', Status.changed, { msg, result })
  }
}

function conclude(
  { report }: Context,
  host: string,
  batch: number,
  { outcome, status, drained, why }: Outcome,
): void {
  const msg = [outcome, why && `: ${why}`, drained && '; it is left drained'].filter(Boolean).join('')
  report.step(host, 'outcome', status, { msg, result: { outcome, drained, batch } })
  report.verdict(host, status)
}

async function run(context: Context): Promise<void> {
  if (context.check) return showPlan(context)
  const { hosts, options, report, signal } = context
  const plan = planOf(context)
  const tolerated = countOf(options.max_failures ?? 0, hosts.length)
  const tally = { restarted: 0, failed: 0, untouched: 0 }
  let stopped: string | undefined

  for (const [index, batch] of plan.entries()) {
    if (index > 0 && !stopped) await pause(options.pause ?? 0, signal)
    if (signal.aborted) stopped = messageOf(signal.reason)
    let outcomes = new Map(batch.map((host) => [host, UNTOUCHED]))
    if (!stopped) {
      report.start(batch, `batch ${index + 1} of ${plan.length}`, { batch: index + 1, batches: plan.length })
      outcomes = await restartBatch(context, batch)
    }
    for (const [host, outcome] of outcomes) {
      tally[outcome.outcome]++
      conclude(context, host, index + 1, outcome)
    }
    if (index === 0 && options.canary && tally.failed > 0) stopped ??= 'the canary failed'
    if (tally.failed > tolerated)
      stopped ??= `${plural(tally.failed, 'host')} failed, and max_failures is ${tolerated}`
  }

  if (tally.restarted === hosts.length) return
  const counts = `${tally.restarted} restarted, ${tally.failed} failed, ${tally.untouched} untouched`
  const reason = signal.aborted ? messageOf(signal.reason) : stopped
  throw new Error(reason ? `${reason}: ${counts}` : counts)
}

/** Whether each host is healthy now: by one try of the check, or else by the service's status. */
async function query({ hosts, options: { health, service }, executor, report }: Context): Promise<void> {
  const results = health
    ? await checkHealth(executor, hosts, { ...health, successes: 1, timeout: 1 })
    : await executor.execute(hosts, serviceCommand(service!, 'status'))
  for (const [host, entry] of results) {
    const healthy = !isFailure(entry.status)
    const msg = healthy ? 'healthy' : whyFailed(entry)
    report.step(host, 'state', entry.rtc < 0 ? entry.status : Status.ok, { msg, result: { healthy } })
  }
}

export default defineTask({
  name: 'rolling-restart',
  type: 'rolling-restart',
  description: 'Restarts a service in batches, each only once the last is healthy',
  options: Options,
  validate({ service, restart_cmd, health }, action) {
    if (action === 'query' && !service && !health) throw new Error('a query needs service or health')
    if (action === 'run' && !service && !restart_cmd)
      throw new Error('one of service and restart_cmd is required')
  },
  supportsCheck: true,
  stopGrace: 400,
  run,
  query,
})
