// The job that a step becomes at its turn, with the stats that it uses.
import { randomUUID } from 'node:crypto'
import type { JobWork, Prepared } from '@exed/admission'
import { DEFAULT_PROJECT, messageOf, operationNamed } from '@exed/core'
import { leavesOf } from '@exed/core/leaves'
import type { Runtime } from '@exed/runtime'
import { Masker, sealWork, unsealWork } from '@exed/secrets'
import type { Progress, RunbookRun, StepProgress } from '@exed/store'
import { awxOfWorkflow, awxVariables } from '../awx.js'
import { readInputs } from '../reading/index.js'
import { referenceIn, referencesOf } from '../references.js'
import type { Fields } from '../runbook.js'
import { sourcesBefore, statNamed, variablesFrom } from './stats.js'
import {
  bodyOf,
  canDryRun,
  type Inner,
  isSecretInput,
  orderOf,
  sharedVariables,
  type StatOf,
  type StepOrder,
  workOf,
} from '../step-work.js'
import { secretPathsOf, valuesOf, variablesOfRun } from '../variables.js'

export interface StepJob {
  /** With its secrets sealed. */
  work: JobWork
  prepared: Prepared
  warnings?: string[]
}

/** Why a dry run passes over a step. */
export class LeftOut extends Error {}

/** As in AWX, a stat replaces a variable that the step writes out, but not one that comes from an input. */
function isOpenToStats({ request, run }: StepOrder, name: string): boolean {
  const [plain = {}, secret = {}] = [request.extra_vars, request.secret_vars] as (Fields | undefined)[]
  const reference = Object.hasOwn(plain, name) ? referenceIn(plain[name]) : undefined
  const isGiven =
    reference &&
    (reference.input === undefined || Object.hasOwn(run.params.inputs as Fields, reference.input))
  return !isGiven && !Object.hasOwn(secret, name)
}

async function workWithStats(
  runtime: Runtime,
  order: StepOrder,
  progress: Progress,
  step: StepProgress,
  inner: Inner | undefined,
  ofAwx: Fields,
) {
  const { operate, request } = order
  const shared = sharedVariables(order)
  const read = (reference: Parameters<StatOf>[0]) =>
    statNamed(runtime.keyring, progress, reference.step, reference.stat)
  const { variables, warnings } = variablesFrom(
    runtime.keyring,
    step.takesStats || step.handsDown?.includes('stats') ? sourcesBefore(progress, step) : [],
    (name) => isOpenToStats(order, name) && !shared.has(name),
    // The step would go on with the value that the stat was to replace.
    (name) => Object.hasOwn({ ...order.variables?.written, ...(request.extra_vars as Fields) }, name),
  )
  const handed = new Map(
    step.handsDown?.flatMap((what) =>
      what === 'stats' ? variables : [...variablesOfRun(order.run, order.variables)],
    ),
  )
  const own = inner ? [] : variables
  const sealed = [
    ...referencesOf(request).flatMap(([reference, path]) =>
      reference.input === undefined ? { ...read(reference), path: path.map(String) } : [],
    ),
    ...own.map(([name, stat]) => ({ ...stat, path: ['extra_vars', name] })),
  ].filter(({ isSealed }) => isSealed)
  const exposed = sealed.find(({ path: [field, name] }) =>
    inner && field === 'inputs'
      ? !isSecretInput(inner, name)
      : !Object.hasOwn(operationNamed(operate).params, field!),
  )
  if (exposed)
    throw new Error(`${exposed.path.join('.')} is shown to viewers, so it cannot take a stat that was masked`)

  try {
    const body = bodyOf(order, (reference) => read(reference).value)
    const added = { ...valuesOf(own), ...ofAwx }
    if (Object.keys(added).length > 0) body.extra_vars = { ...(body.extra_vars as Fields), ...added }
    const work = workOf(runtime, order, body)
    const secretAt = [
      ...(work.secretAt ?? []),
      ...(inner?.secretAt ?? []),
      ...sealed.map(({ path }) => path),
      ...secretPathsOf('handed_vars', handed),
    ]
    const params = inner ? await paramsOfRunbook(runtime, work, inner) : work.params
    if (handed.size > 0) params.handed_vars = valuesOf(handed)
    return { work: { ...work, params, ...(secretAt.length > 0 && { secretAt }) }, warnings }
  } catch (error) {
    // Without the original as its cause, since that may quote the stat.
    throw new Error(new Masker(sealed.flatMap(({ value }) => leavesOf(value))).text(messageOf(error)))
  }
}

async function paramsOfRunbook(
  runtime: Runtime,
  { project = DEFAULT_PROJECT, params }: JobWork,
  { inputs, deferred, requests }: Inner,
): Promise<Fields> {
  const given = Object.entries((params.inputs ?? {}) as Fields).filter(([name]) =>
    Object.hasOwn(deferred, name),
  )
  const settled = Object.entries(inputs).filter(([name]) => !Object.hasOwn(deferred, name))
  const late = await readInputs(runtime, project, deferred, Object.fromEntries(given))
  return { ...params, inputs: { ...Object.fromEntries(settled), ...late }, requests }
}

/** How the run of a runbook that is a step begins. */
function progressWithin(outer: Progress, step: StepProgress, awxOfWorkflow?: Fields): Progress {
  const { starter, refreshed: last } = outer.extension!
  const refreshed = step.refreshesFirst ? randomUUID() : last
  return { ...step.inner!, extension: { ...step.inner!.extension, starter, refreshed, awxOfWorkflow } }
}

export async function jobOfStep(
  runtime: Runtime,
  ofRun: RunbookRun,
  step: StepProgress,
  awxNumber?: number,
): Promise<StepJob> {
  const { jid, spec, progress } = ofRun
  const { inner, ...order } = orderOf(runtime, unsealWork(runtime, spec), progress.steps, step)
  const { run, operate } = order
  if (run.options.check && !canDryRun(runtime, order)) throw new LeftOut(`${operate} cannot do a dry run`)
  const takesAwx = awxNumber !== undefined && Object.hasOwn(operationNamed(operate).params, 'extra_vars')
  const ofAwx = takesAwx ? awxVariables(runtime, ofRun, order, awxNumber) : {}
  const { work: own, warnings } = await workWithStats(runtime, order, progress, step, inner, ofAwx)
  // Tidying up is worth doing with whatever files there are.
  const isBound = step.section === 'steps' && own.pool === spec.pool && step.project === undefined
  const work: JobWork = {
    ...own,
    ofPlan: spec.plan ? true : spec.ofPlan,
    sandboxed: run.sandboxed,
    pullRequest: spec.pullRequest,
    overrideFreeze: spec.overrideFreeze,
    cleansUp: step.section === 'steps' ? spec.cleansUp : true,
    stepTargets: bodyOf(order, () => '').targets,
    checkout: isBound ? (spec.checkout ?? progress.checkout?.commit) : undefined,
    files: isBound ? spec.files : undefined,
    partOf: { jid, step: step.name },
    rootRun: spec.rootRun ?? (inner && jid),
    afterRefresh: step.isLate && !inner ? progress.extension!.refreshed : undefined,
  }
  const prepared: Prepared = {
    hosts: step.hosts ?? spec.hosts,
    reach: step.reach,
    commit: run.commit,
    warnings: [],
    ...(inner && {
      work,
      progress: progressWithin(
        progress,
        step,
        awxNumber === undefined ? undefined : awxOfWorkflow(ofRun, awxNumber),
      ),
    }),
  }
  const all = [...new Set([...(step.remarks ?? []), ...warnings])]
  return { work: sealWork(runtime, work), prepared, warnings: all.length > 0 ? all : undefined }
}
