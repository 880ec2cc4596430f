import { DEFAULT_PROJECT, HIDDEN, messageOf, type StepOperation } from '@exed/core'
import { admissionFor, type Runtime, sealWork, unsealWork } from '@exed/runtime'
import { type JobSpec, Overtaken, type Run, type StepProgress, type Store } from '@exed/store'
import { withStep } from './order.js'
import type { Fields } from './runbook.js'
import { canDryRun, type StatOf, workOf } from './step-work.js'

/** Ours, and that of ansible-core 2.22. */
const MASKS = [HIDDEN, '$REDACTED$']

/** Why a dry run passes over a step. */
class LeftOut extends Error {}

function specOf(runtime: Runtime, { spec, job, progress }: Run, step: StepProgress): JobSpec {
  const run = unsealWork(runtime, spec)
  const operate = step.operate as StepOperation
  const request = (run.params.requests as Fields[])[progress.steps.indexOf(step)]!
  if (run.options.check && !canDryRun(runtime, operate, request))
    throw new LeftOut(`${operate} cannot do a dry run`)
  const statOf: StatOf = ({ step: source, stat }) => {
    const { stats = {} } = progress.steps.find(({ name }) => name === source)!
    if (!Object.hasOwn(stats, stat))
      throw new (run.options.check ? LeftOut : Error)(`the step ${source} has set no stat "${stat}"`)
    if (MASKS.some((mask) => JSON.stringify(stats[stat]).includes(mask)))
      throw new Error(`the stat ${source}.${stat} had a secret in it, which was masked`)
    return stats[stat]
  }
  const work = workOf(runtime, run, operate, request, statOf)
  // Tidying up is worth doing with whatever files there are.
  const isBound = step.section === 'steps' && work.pool === run.pool
  return {
    ...sealWork(runtime, work),
    hosts: step.hosts ?? spec.hosts,
    reach: step.reach,
    checkout: isBound ? (spec.checkout ?? progress.checkout?.commit) : undefined,
    partOf: { jid: job.jid, step: step.name },
    actor: spec.actor,
    identities: spec.identities,
    ip: spec.ip,
    reqId: spec.reqId,
  }
}

/** Makes the step's job, opens its approval, or notes why it cannot start. */
export async function startStep(runtime: Runtime, store: Store, run: Run, step: StepProgress): Promise<void> {
  const changed = (changes: Partial<StepProgress>) => withStep(run.progress, step, changes)
  const leaveOut = (message: string) =>
    store.runbooks.move(run, { progress: changed({ phase: 'skipped', leftOut: true, message }) })
  if (!step.operate) {
    if (run.spec.options.check) return leaveOut('a dry run asks for no approval')
    const gate = { name: step.name, ms: Math.ceil(runtime.config.auth.approval_timeout * 1000) }
    return store.runbooks.move(run, { progress: changed({ phase: 'awaiting_approval' }), gate })
  }

  let spec: JobSpec
  try {
    spec = specOf(runtime, run, step)
  } catch (error) {
    if (error instanceof LeftOut) return leaveOut(error.message)
    return store.runbooks.move(run, { progress: changed({ phase: 'failed', message: messageOf(error) }) })
  }
  try {
    const progress = (jid: string) => changed({ phase: 'queued', jid })
    const { jid } = await store.jobs.create(spec, {
      ...admissionFor(runtime, spec),
      step: { turn: run.turn, progress },
    })
    const { actor, ip, operate, project = DEFAULT_PROJECT, commit, hosts, params, options } = spec
    const message = `the step ${step.name} of job ${run.job.jid}`
    const args = { ...params, ...options }
    store.audit.record({
      actor,
      ip,
      action: operate,
      outcome: 'accepted',
      operate,
      project,
      commit,
      args,
      hosts,
      jid,
      message,
    })
  } catch (error) {
    if (!(error instanceof Overtaken)) throw error
  }
}
