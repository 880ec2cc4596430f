import { admit, type JobWork } from '@exed/admission'
import { ExedError, messageOf, operationNamed, type StepOperation } from '@exed/core'
import { leavesOf } from '@exed/core/leaves'
import type { Runtime } from '@exed/runtime'
import { Masker, sealWork, unsealWork } from '@exed/secrets'
import {
  isOutage,
  Overtaken,
  type Progress,
  type RunbookRun,
  type StepProgress,
  type Store,
} from '@exed/store'
import { withStep } from './order.js'
import { referencesOf } from './references.js'
import type { Fields } from './runbook.js'
import { NoSuchStat, statOf } from './stats.js'
import { bodyOf, canDryRun, type StatOf, workOf } from './step-work.js'

/** Why a dry run passes over a step. */
class LeftOut extends Error {}

function workWithStats(
  runtime: Runtime,
  run: JobWork,
  operate: StepOperation,
  request: Fields,
  { steps }: Progress,
): JobWork {
  const read = ({ step, stat }: Parameters<StatOf>[0]) =>
    statOf(
      runtime.keyring,
      steps.find(({ name }) => name === step)!,
      stat,
    )
  const sealed = referencesOf(request).flatMap(([reference, path]) => {
    const stat = reference.input === undefined && read(reference)
    return stat && stat.isSealed ? [{ path: path.map(String), value: stat.value }] : []
  })
  const exposed = sealed.find(({ path }) => !Object.hasOwn(operationNamed(operate).params, path[0]!))
  if (exposed)
    throw new Error(`${exposed.path.join('.')} is shown to viewers, so it cannot take a stat that was masked`)
  try {
    const work = workOf(runtime, run, operate, request, (reference) => read(reference).value)
    const secretAt = [...(work.secretAt ?? []), ...sealed.map(({ path }) => path)]
    return secretAt.length > 0 ? { ...work, secretAt } : work
  } catch (error) {
    // Without the original as its cause, since that may quote the stat.
    throw new Error(new Masker(sealed.flatMap(({ value }) => leavesOf(value))).text(messageOf(error)))
  }
}

function sealedWorkOf(runtime: Runtime, { spec, job, progress }: RunbookRun, step: StepProgress): JobWork {
  const run = unsealWork(runtime, spec)
  const operate = step.operate as StepOperation
  const request = (run.params.requests as Fields[])[progress.steps.indexOf(step)]!
  if (run.options.check && !canDryRun(runtime, operate, request))
    throw new LeftOut(`${operate} cannot do a dry run`)
  const work = workWithStats(runtime, run, operate, request, progress)
  // Tidying up is worth doing with whatever files there are.
  const isBound = step.section === 'steps' && work.pool === run.pool
  return {
    ...sealWork(runtime, work),
    ofPlan: spec.plan && true,
    sandboxed: spec.sandboxed,
    pullRequest: spec.pullRequest,
    overrideFreeze: spec.overrideFreeze,
    cleansUp: step.section === 'steps' ? undefined : true,
    stepTargets: bodyOf(run, operate, request, () => '').targets,
    checkout: isBound ? (spec.checkout ?? progress.checkout?.commit) : undefined,
    files: isBound ? spec.files : undefined,
    partOf: { jid: job.jid, step: step.name },
  }
}

/** Makes the step's job, opens its approval, or notes why it cannot start. */
export async function startStep(
  runtime: Runtime,
  store: Store,
  run: RunbookRun,
  step: StepProgress,
): Promise<void> {
  const changed = (changes: Partial<StepProgress>) => withStep(run.progress, step, changes)
  const leaveOut = (message: string) =>
    store.runbooks.move(run, { progress: changed({ phase: 'skipped', leftOut: true, message }) })
  if (!step.operate) {
    if (run.spec.options.check) return leaveOut('a dry run asks for no approval')
    const gate = { name: step.name, ms: Math.ceil(runtime.config.auth.approval_timeout * 1000) }
    return store.runbooks.move(run, { progress: changed({ phase: 'awaiting_approval' }), gate })
  }

  const fail = (error: unknown) =>
    store.runbooks.move(run, { progress: changed({ phase: 'failed', message: messageOf(error) }) })
  let work: JobWork
  try {
    work = sealedWorkOf(runtime, run, step)
  } catch (error) {
    const isLeftOut = error instanceof LeftOut || (error instanceof NoSuchStat && run.spec.options.check)
    return isLeftOut ? leaveOut(error.message) : fail(error)
  }
  const { actor, identities, ip, reqId, hosts, commit } = run.spec
  try {
    await admit(runtime, store, {
      work,
      prepare: () => ({ hosts: step.hosts ?? hosts, reach: step.reach, commit, warnings: [] }),
      origin: { actor, identities, ip, reqId },
      once: { step: { turn: run.turn, progress: (jid) => changed({ phase: 'queued', jid }) } },
      audited: () => ({ message: `the step ${step.name} of job ${run.job.jid}` }),
    })
  } catch (error) {
    if (ExedError.is(error) && !isOutage(error)) return fail(error)
    if (!(error instanceof Overtaken)) throw error
  }
}
