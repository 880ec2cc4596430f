// What a run reports of its steps: an entry for each host of each, and its own end.
import { isFailure, type Job, Status, stepEntry, weightier } from '@exed/core'
import { LEFT_OUT } from '@exed/core/service'
import {
  type HostEvent,
  type JobRecord,
  MOST_UNJUDGED_NAMES,
  type Move,
  type RunbookRun,
  type StepProgress,
} from '@exed/store'
import { outcomeOf, withStep } from './order.js'

/** Notes the end of a step's job. `record` is absent if that is gone. */
export function afterStep(run: RunbookRun, step: StepProgress, record?: JobRecord): Move {
  const { job, handed, files } = record ?? {}
  const {
    phase = 'lost',
    error = 'its job is no longer in Redis',
    stats,
    unjudged,
    unjudged_steps,
  } = job ?? {}
  const isPlan = job?.operate_args.check === true
  const events = (step.hosts ?? run.spec.hosts).flatMap((host): HostEvent[] => {
    const status = (job?.hosts[host] ?? Status.failed) as Status
    // What a plan would change, the run has not changed.
    const counted = isPlan && !run.spec.options.check && status === Status.changed ? Status.ok : status
    const entry = stepEntry(step.name, counted, {
      msg: isFailure(status) ? error : undefined,
      result: { jid: step.jid },
    })
    return [
      { type: 'entry', host, entry },
      { type: 'status_so_far', host, status: weightier(run.job.hosts[host] as Status, counted) },
    ]
  })
  const progress = withStep(run.progress, step, {
    phase,
    message: error || undefined,
    stats,
    hostStats: job?.host_stats,
    sliceStats: job?.slice_stats && [...new Set(job.slice_stats.flatMap(Object.keys))],
    handed,
    missed: job?.warnings.find((text) => text.includes(LEFT_OUT)),
    changed:
      step.operate !== 'execute' &&
      events.some((event) => event.type === 'entry' && event.entry.status === Status.changed),
    unjudged: unjudged ? { unjudged, unjudged_steps } : undefined,
  })
  if (job?.pool === run.spec.pool && (files ?? job.local_changes) !== undefined)
    progress.checkout ??= { commit: job.commit, local_changes: job.local_changes, files }
  return { progress, events }
}

export function ending({ spec, job, progress }: RunbookRun): Move {
  const events = spec.hosts.flatMap((host): HostEvent[] => {
    const status = job.hosts[host] as Status | undefined
    if (status !== undefined) return [{ type: 'verdict', host, status }]
    const entry = stepEntry('runbook', Status.skipped, { msg: 'no step ran on this host' })
    return [
      { type: 'entry', host, entry },
      { type: 'verdict', host, status: Status.skipped },
    ]
  })
  const { steps } = progress
  const stats = steps
    .filter((step) => Object.keys(step.stats ?? {}).length > 0)
    .map((step) => [step.name, step.stats])
  const leftOut = steps.filter((step) => step.leftOut && step.operate)
  const names = [
    ...leftOut.map(({ name }) => name),
    ...steps.flatMap(
      ({ name, unjudged }) => unjudged?.unjudged_steps?.map((inner) => `${name}: ${inner}`) ?? [],
    ),
  ]
  const report = {
    stats: Object.fromEntries(stats) as Job['stats'],
    warnings: steps.flatMap(({ name, message, missed, ...step }) =>
      step.leftOut
        ? `the step ${name} was left out: ${message}`
        : missed
          ? `the step ${name}: ${missed}`
          : [],
    ),
    ...(spec.options.check && {
      unjudged: steps.reduce((sum, step) => sum + (step.unjudged?.unjudged ?? 0), leftOut.length),
      unjudged_steps: names.slice(0, MOST_UNJUDGED_NAMES),
    }),
  }
  return { progress, events, ending: { ...outcomeOf(progress), report } }
}
