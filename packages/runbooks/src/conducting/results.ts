// What a run reports of its steps: an entry for each host of each, and its own end.
import { randomUUID } from 'node:crypto'
import { hostsOf, isFailure, type Job, Status, stepEntry, weightier } from '@exed/core'
import { LEFT_OUT } from '@exed/core/service'
import {
  allStepsOf,
  type HostEvent,
  type JobRecord,
  MOST_UNJUDGED_NAMES,
  MOST_WARNINGS,
  type Move,
  type Progress,
  type RunbookRun,
  type StepProgress,
} from '@exed/store'
import { fromTheStart } from '../preparing/again.js'
import { handlersOf } from '../graph.js'
import { hasFailed, outcomeOf, withStep } from './order.js'
import { agreedAmong } from './stats.js'

/** Undefined unless the step is to be tried again. One that was lost may still be at work, and never is. */
export function beforeNextTry(
  { progress }: RunbookRun,
  step: StepProgress,
  record: JobRecord | undefined,
  now: number,
): Move | undefined {
  const { retries = 0, delay = 0 } = step
  const tries = [...(step.tries ?? []), step.jid!]
  const wasLost = record?.progress && allStepsOf(record.progress).some(({ phase }) => phase === 'lost')
  const wasRefused = record?.progress?.cause && !record.progress.cause.isFault
  if (
    tries.length > retries ||
    wasLost ||
    wasRefused ||
    !['failed', 'timed_out'].includes(record?.job.phase ?? 'lost')
  )
    return undefined
  const message = `try ${tries.length} of ${retries + 1} failed: ${record!.job.error}`
  const dueAt = now + Math.ceil(delay * 1000)
  const inner = step.inner && fromTheStart(step.inner, progress.extension!.starter)
  return { progress: withStep(progress, step, { phase: 'pending', jid: null, tries, dueAt, message, inner }) }
}

function eventsOf(run: RunbookRun, step: StepProgress, job: Job | undefined, error: string): HostEvent[] {
  if (step.isApart) return []
  const isPlan = job?.operate_args.check === true
  const isHandled = handlersOf(run.progress.steps, step).length > 0
  const known = new Set(hostsOf(run.job))
  const hosts = step.inner && job ? hostsOf(job) : (step.hosts ?? run.spec.hosts)
  return hosts.flatMap((host): HostEvent[] => {
    const status = (job?.hosts[host] ?? Status.failed) as Status
    // What a plan would change, the run has not changed.
    const own = isPlan && !run.spec.options.check && status === Status.changed ? Status.ok : status
    const rescued = isHandled && isFailure(status)
    const entry = stepEntry(step.name, own, {
      msg: isFailure(status) ? error : undefined,
      result: { jid: step.jid },
    })
    return [
      ...(known.has(host) ? [] : [{ type: 'joined' as const, host }]),
      { type: 'entry', host, entry: rescued ? { ...entry, rescued } : entry },
      {
        type: 'status_so_far',
        host,
        status: weightier(run.job.hosts[host] as Status, rescued ? Status.ok : own),
      },
    ]
  })
}

/** What the run of a runbook that was a step leaves to the outer one. */
function ofRunbook({ job, progress }: JobRecord, { remarks = [] }: StepProgress): Partial<StepProgress> {
  const { checkout: _, ...inner } = progress!
  return {
    inner: { ...inner, extension: { ...inner.extension!, awxOfWorkflow: undefined } },
    changed: inner.steps.some(({ changed, reused }) => changed && !reused),
    missed: undefined,
    remarks: [...new Set([...remarks, ...job.warnings])],
  }
}

/** Notes the end of a step's job. `record` is absent if that is gone. */
export function afterStep(run: RunbookRun, step: StepProgress, record?: JobRecord): Move {
  const { job, handed, files, progress: inner } = record ?? {}
  const {
    phase = 'lost',
    error = 'its job is no longer in Redis',
    stats,
    unjudged,
    unjudged_steps,
  } = job ?? {}
  const events = eventsOf(run, step, job, error)
  const wouldChange = Object.values(job?.hosts ?? {}).includes(Status.changed)
  const progress = withStep(run.progress, step, {
    phase,
    message: error || undefined,
    dueAt: undefined,
    stats,
    hostStats: job?.host_stats,
    sliceStats: job?.slice_stats && [...new Set(job.slice_stats.flatMap(Object.keys))],
    agreedStats: job?.slice_stats && agreedAmong(job.slice_stats),
    handed,
    missed: job?.warnings.find((text) => text.includes(LEFT_OUT)),
    changed:
      step.operate !== 'execute' &&
      wouldChange &&
      (run.spec.options.check === true || !job?.operate_args.check),
    unjudged: unjudged ? { unjudged, unjudged_steps } : undefined,
    ...(inner && ofRunbook(record!, step)),
  })
  if (inner && allStepsOf(inner).some(({ refresh }) => refresh))
    progress.extension = { ...progress.extension!, refreshed: randomUUID() }
  if (job?.pool === run.spec.pool && !step.project && (files ?? job.local_changes) !== undefined)
    progress.checkout ??= { commit: job.commit, local_changes: job.local_changes, files }
  return { progress, events }
}

function warningsOf({ steps }: Progress, step: StepProgress): string[] {
  const { name, message, missed, remarks = [] } = step
  if (step.leftOut) return [`the step ${name} was left out: ${message}`]
  const own = [...(missed ? [missed] : []), ...remarks].map((text) => `the step ${name}: ${text}`)
  if (!hasFailed(step) || !step.handled) return own
  const handlers = handlersOf(steps, step)
  const hasRun = handlers.some(({ phase, leftOut }) => phase !== 'skipped' || leftOut)
  const names = handlers.map((handler) => handler.name).join(', ')
  return [
    ...own,
    `the step ${name} did not succeed, which is left to ${names}${hasRun ? '' : ', and that was skipped'}: ${message}`,
  ]
}

export function ending({ spec, job, progress }: RunbookRun): Move {
  const events = hostsOf(job).flatMap((host): HostEvent[] => {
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
    warnings: steps.flatMap((step) => warningsOf(progress, step)).slice(0, MOST_WARNINGS),
    ...(spec.options.check && {
      unjudged: steps.reduce((sum, step) => sum + (step.unjudged?.unjudged ?? 0), leftOut.length),
      unjudged_steps: names.slice(0, MOST_UNJUDGED_NAMES),
    }),
  }
  return { progress, events, ending: { ...outcomeOf(progress), report } }
}
