// Everything that is settled before a run is queued: its commit, its inputs, and each step's hosts.
import { authoriseHosts } from '@exed/access'
import { assertRunnable, type JobWork, type Prepared, selectHosts, type Selection } from '@exed/admission'
import { ExedError, type Inventory, messageOf, operationNamed, type Principal, redactUrls } from '@exed/core'
import { cutText } from '@exed/core/service'
import { matchPattern, refuseFolded } from '@exed/core/targets'
import { pacer } from '@exed/core/timing'
import type { Workspace } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import { findSecrets } from '@exed/secrets'
import { outlineOf, type StepProgress } from '@exed/store'
import { referencesOf } from './references.js'
import type { Fields, Runbook, Step } from './runbook.js'
import { RunbookFiles } from './runbook-files.js'
import { bodyOf, canDryRun, workOf } from './step-work.js'

const LONGEST_SUBJECT = 200

/** With `isUnapproved`, none of the code of the commit that is asked for is run: its hosts are those of the followed one. */
export async function prepareRun(
  runtime: Runtime,
  asked: JobWork,
  principal: Principal,
  isUnapproved = false,
): Promise<Prepared & { work: JobWork }> {
  const project = runtime.projects.get(asked.project)
  const { commit, warnings } = asked.commit
    ? { commit: asked.commit, warnings: [] }
    : await project.revision(asked.ref)
  const prepare = async (workspace: Workspace) => {
    const runbooks = await RunbookFiles.in(runtime, project, workspace)
    const pace = pacer()
    const runbook = await runbooks.runbook(asked.params.runbook as string)
    const inputs = await runbooks.readInputs(runbook, (asked.params.inputs ?? {}) as Fields)
    const work = completed(runtime, { ...asked, commit }, runbook, inputs)
    await assertAmongHosts(workspace.executors.inventory, principal, runbook, inputs)

    const steps: StepProgress[] = []
    const said = [...warnings]
    for (const step of runbook.steps) {
      await pace()
      const placing = step.operate && placeOf(runtime, workspace, principal, work, step)
      const { warnings: own = [], ...place } = (await placing?.catch(blaming(step))) ?? {}
      steps.push({
        ...outlineOf(step),
        phase: 'pending',
        jid: null,
        repeatsOnRetry: step.repeat_on_retry,
        ...place,
      })
      said.push(...own)
    }
    const hosts = allHosts(runtime, steps)
    const hasAll = (own: string[] = []) =>
      own.length === hosts.length && own.every((host, at) => host === hosts[at])
    for (const step of steps) if (hasAll(step.hosts)) delete step.hosts
    return { work, hosts, commit, warnings: said, progress: { steps } }
  }
  return isUnapproved ? project.useFilesOf(commit!, prepare) : project.use(prepare, commit)
}

const blaming = (step: Step) => (error: unknown) => {
  throw new ExedError(
    ExedError.is(error) ? error.code : 'bad_parameter',
    `the step ${step.name}: ${messageOf(error)}`,
  )
}

function allHosts({ config }: Runtime, steps: StepProgress[]): string[] {
  const hosts = [...new Set(steps.flatMap((step) => step.hosts ?? []))]
  const limit = config.limits.max_targets
  if (hosts.length > limit)
    throw new ExedError('bad_parameter', `its ${hosts.length} hosts are over ${limit}, the limit max_targets`)
  return hosts
}

function completed(runtime: Runtime, asked: JobWork, runbook: Runbook, inputs: Fields): JobWork {
  const secretAt = Object.keys(inputs).flatMap((name) =>
    runbook.inputs[name]!.secret ? [['inputs', name]] : [],
  )
  const hasOwnSecrets = runbook.steps.some(
    ({ operate, request }) =>
      operate && findSecrets(runtime.plugins, { operate, params: request!, options: {} }).declared,
  )
  const requests = runbook.steps.map(({ request }) => request ?? null)
  return {
    ...asked,
    params: { ...asked.params, inputs, requests },
    secretAt: hasOwnSecrets ? [...secretAt, ['requests']] : secretAt,
  }
}

async function assertAmongHosts(
  inventory: Inventory,
  principal: Principal,
  { inputs }: Runbook,
  values: Fields,
): Promise<void> {
  for (const [name, { hosts: pattern }] of Object.entries(inputs)) {
    if (!pattern) continue
    const choices = new Set(await matchPattern(inventory, pattern, `the hosts of the input ${name}`))
    const chosen = [values[name]].flat() as string[]
    // Names only: a pattern that selects such hosts today may select others when it is used.
    if (!chosen.every((host) => choices.has(host))) {
      refuseFolded(chosen.join(), `inputs.${name}`)
      throw new ExedError(
        'bad_parameter',
        `inputs.${name} must name ${Array.isArray(values[name]) ? 'hosts' : 'a host'} of "${pattern}"`,
      )
    }
    await authoriseHosts(principal, inventory, chosen)
  }
}

/** A step's hosts, provided that it could run on them. */
async function placeOf(
  runtime: Runtime,
  { executors, commit }: Workspace,
  principal: Principal,
  run: JobWork,
  step: Step,
): Promise<Selection & { subject?: string }> {
  const [operate, request] = [step.operate!, step.request!]
  const asked = canDryRun(runtime, operate, request) ? run : { ...run, options: {} }
  // Each of these goes through the whole request, which may be large.
  const pace = pacer()
  const body = bodyOf(asked, operate, request, () => '(a stat)')
  await pace()
  // With a stat in it, the whole request can be checked only when its turn comes.
  const work = referencesOf(request).some(([{ step: source }]) => source)
    ? {
        ...run,
        operate,
        params: body,
        options: { executor: body.executor as string | undefined },
        pool: body.pool,
      }
    : workOf(runtime, asked, operate, request, () => undefined)
  await pace()
  // The executors of another commit cannot say what this one lacks.
  if (commit === run.commit) await assertRunnable(runtime, executors, work)
  await pace()
  const selection = await selectHosts(runtime, executors.inventory, operate, body.targets, principal.hosts)
  await authoriseHosts(principal, executors.inventory, selection.hosts)
  const subject = body[operationNamed(operate).subject ?? '']
  return {
    ...selection,
    subject: typeof subject === 'string' ? cutText(redactUrls(subject), LONGEST_SUBJECT) : undefined,
  }
}
