// Everything that is settled before a run is queued: its commit, its inputs, and each step's hosts.
import { assertRunnable, assertWebhooks, type JobWork, type Prepared } from '@exed/admission'
import { ExedError, messageOf, operationNamed, type Principal, redactUrls } from '@exed/core'
import { cutText } from '@exed/core/service'
import { pacer } from '@exed/core/timing'
import type { Project, Workspace } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import { findSecrets } from '@exed/secrets'
import { allStepsOf, type Progress, type StepProgress } from '@exed/store'
import { acceptInputs, type Venue } from '../inputs/accept-inputs.js'
import { adapted } from './adapt.js'
import { awxTemplateOf } from '../awx.js'
import { ancestorsOf } from '../graph.js'
import { warningsAboutInputs } from '../inputs/host-inputs.js'
import { projectOfStep } from './other-projects.js'
import { extensionFor, planOf, unbegun } from './plan.js'
import { type Reference, referencesOf } from '../references.js'
import type { Fields, Runbook, Step } from '../runbook.js'
import { RunbookFiles } from '../catalogue/runbook-files.js'
import { scheduleName } from '../file/schedules.js'
import { hostsOfStep } from '../step-hosts.js'
import { bodyOf, canDryRun, type Inner, isSecretInput, runIn, type StepOrder, workOf } from '../step-work.js'
import { type Variables, variablesFor, variablesOfRun } from '../variables.js'

const LONGEST_SUBJECT = 200
const MOST_LEVELS = 5
const MOST_STEPS_IN_ALL = 1000

/** How a runbook, or one of its steps, stands within the outermost run. */
interface Setting extends Venue {
  /** The runbooks from the outermost one down to here. */
  chain: string[]
  isLate: boolean
  /** The inputs that come from stats. */
  deferred: string[]
  bounds?: Record<string, string>
  counted: { steps: number }
  /** Of the other projects, so that all steps in one have the same commit. */
  revisions: Map<Project, Awaited<ReturnType<Project['revision']>>>
  /** The outer run hands it variables, so it need not be given the inputs that are such. */
  isHandedVariables?: boolean
  /** The one host to which all steps are narrowed. */
  onlyHost?: string
}

interface Draft {
  work: JobWork
  hosts: string[]
  warnings: string[]
  progress: Progress
  deferred: Inner['deferred']
}

/** What an operation adds to the plan of its step. */
interface Placement extends Partial<StepProgress> {
  warnings?: string[]
  kept?: Inner
}

/**
 * With `isUnapproved`, none of the code of the commit that is asked for is run: its hosts are those of the followed one.
 * With `narrowedTo`, no step runs on any other host than that.
 */
export async function prepareRun(
  runtime: Runtime,
  { narrowedTo: onlyHost, ...asked }: JobWork & { narrowedTo?: string },
  starter: Principal,
  isUnapproved = false,
): Promise<Prepared & { work: JobWork }> {
  const project = runtime.projects.get(asked.project)
  const { commit, warnings: ofCommit } = asked.commit
    ? { commit: asked.commit, warnings: [] }
    : await project.revisionForJob(asked.ref)
  const prepare = async (workspace: Workspace) => {
    const venue = { runtime, starter, project, workspace, isUnapproved }
    const setting = {
      ...venue,
      chain: [],
      isLate: false,
      deferred: [],
      counted: { steps: 0 },
      onlyHost,
      revisions: new Map(),
    }
    const { work, hosts, warnings, progress } = await draftRun(setting, { ...asked, commit })
    return { work, hosts, commit, warnings: [...ofCommit, ...warnings], progress }
  }
  return isUnapproved ? project.useFilesOf(commit!, prepare) : project.use(prepare, commit)
}

async function draftRun(outer: Setting, asked: JobWork): Promise<Draft> {
  const { runtime, starter, project, workspace, deferred, counted } = outer
  const name = asked.params.runbook as string
  const chain = [...outer.chain, project.isDefault ? name : `${name} of ${project.name}`]
  if (outer.chain.includes(chain.at(-1)!))
    throw new Error(`the runbooks go in a circle: ${chain.join(' runs ')}`)
  if (chain.length > MOST_LEVELS) throw new Error(`runbooks may lie up to ${MOST_LEVELS} deep`)
  const runbook = adapted(await (await RunbookFiles.in(runtime, project, workspace)).runbook(name), {
    ...outer,
    hasCredentials: asked.options.credentials !== undefined,
  })
  if (outer.chain.length > 0 && (counted.steps += runbook.steps.length) > MOST_STEPS_IN_ALL)
    throw new Error(`the runbooks within one run may have ${MOST_STEPS_IN_ALL} steps in all`)

  const mayRefresh =
    outer.isLate ||
    runbook.steps.some(
      (step) => step.refresh !== undefined || step.fresh_hosts === true || step.operate === 'runbook',
    )
  const given = (asked.params.inputs ?? {}) as Fields
  const inputs = await acceptInputs(outer, runbook.inputs, given, deferred, mayRefresh)
  const ofInputs = await warningsAboutInputs(workspace.executors.inventory, starter, runbook.inputs, given)
  const secretAt = Object.keys(inputs).flatMap((input) =>
    runbook.inputs[input]!.secret ? [['inputs', input]] : [],
  )
  const run = { ...asked, params: { ...asked.params, inputs }, secretAt }
  // For its refusals, which would otherwise come only at a step's turn.
  variablesOfRun(run, variablesFor(runbook))
  const heading = headingOf(outer, runbook, asked)
  const extension = extensionFor(runbook, starter, outer.chain.length > 0 || heading.awx !== undefined)

  const placements = new Map<Step, Placement>()
  const refreshes = (step: Step) =>
    step.refresh ?? allStepsOf(placements.get(step)!.inner ?? { steps: [] }).some(({ refresh }) => refresh)
  const pace = pacer()
  for (const step of runbook.steps.toSorted((a, b) => a.stage - b.stage)) {
    await pace()
    const isLate =
      outer.isLate ||
      step.fresh_hosts === true ||
      (mayRefresh && ancestorsOf(runbook.steps, step).some(refreshes))
    const setting = {
      ...outer,
      chain,
      isLate,
      bounds: extension?.bounds,
      isHandedVariables: planOf(step).handsDown !== undefined,
    }
    placements.set(
      step,
      step.operate
        ? await placeInItsProject(setting, run, step, variablesFor(runbook, step)).catch(blaming(step))
        : {},
    )
  }

  const parts = runbook.steps.map((step) => {
    const { warnings = [], kept, ...place } = placements.get(step)!
    const variables = variablesFor(runbook, step)
    const request = step.request && {
      ...step.request,
      ...(kept && { inner: kept }),
      ...(variables && { variables }),
    }
    const hasSecrets =
      step.operate &&
      (kept?.secretAt.length ||
        findSecrets(runtime.plugins, { operate: step.operate, params: step.request!, options: {} }).declared)
    return { step: unbegun({ ...planOf(step), ...place }), request: request ?? null, warnings, hasSecrets }
  })
  const steps = parts.map(({ step }) => step)
  return {
    work: {
      ...run,
      params: { ...run.params, requests: parts.map(({ request }) => request) },
      secretAt: parts.some(({ hasSecrets }) => hasSecrets) ? [...secretAt, ['requests']] : secretAt,
    },
    hosts: gatherHosts(runtime, steps),
    warnings: [...ofInputs, ...parts.flatMap(({ warnings }) => warnings)],
    progress: { ...heading, steps, extension },
    deferred: Object.fromEntries(deferred.map((input) => [input, runbook.inputs[input]!])),
  }
}

function headingOf({ runtime, project }: Setting, runbook: Runbook, { params, schedule }: JobWork) {
  const name = params.runbook as string
  const notify = Object.entries(runbook.notify ?? {}).map(
    ([event, names]) => [event, names.map((one) => one.toLowerCase())] as const,
  )
  assertWebhooks(
    runtime,
    notify.flatMap(([, names]) => names),
  )
  const [key, declared] =
    Object.entries(runbook.schedules ?? {}).find(
      ([own]) => scheduleName(project.name, name, own) === schedule,
    ) ?? []
  const isOfAwx = runbook.awx ?? runtime.config.awx.enabled
  return {
    title: runbook.title,
    notify: runbook.notify && Object.fromEntries(notify),
    awx: isOfAwx ? awxTemplateOf(project.name, { ...runbook, name }) : undefined,
    scheduleTitle: declared?.title ?? key,
  }
}

const blaming = (step: Step) => (error: unknown) => {
  throw new ExedError(
    ExedError.is(error) ? error.code : 'bad_parameter',
    `the step ${step.name}: ${messageOf(error)}`,
  )
}

/** Those that the run holds from its start. A step that has them all keeps no list of its own. */
function gatherHosts({ config }: Runtime, steps: StepProgress[]): string[] {
  const own = steps.filter(({ isApart, isLate }) => !isApart && !isLate)
  const hosts = [...new Set(own.flatMap((step) => step.hosts ?? []))]
  const limit = config.limits.max_targets
  if (hosts.length > limit)
    throw new ExedError('bad_parameter', `its ${hosts.length} hosts are over ${limit}, the limit max_targets`)
  for (const step of own)
    if (step.hosts?.length === hosts.length && step.hosts.every((host, at) => host === hosts[at]))
      delete step.hosts
  return hosts
}

async function placeInItsProject(
  setting: Setting,
  run: JobWork,
  step: Step,
  variables?: Variables,
): Promise<Placement> {
  const { runtime, starter, revisions, project: home } = setting
  const [operate, request] = [step.operate!, step.request!]
  const project = projectOfStep(runtime, home, request.project, starter)
  if (project === home) return place(setting, { run, operate, request, variables })

  if (!revisions.has(project)) revisions.set(project, await project.revisionForJob())
  const { commit, warnings } = revisions.get(project)!
  const there = { project: project.name, commit }
  const order = { run: runIn(runtime, run, there), operate, request, variables }
  const placement = await project.use((workspace) => place({ ...setting, project, workspace }, order), commit)
  const fleet = project.config.fleet === home.config.fleet ? undefined : project.config.fleet
  const known = new Set(fleet ? [] : await setting.workspace.executors.inventory.match('all'))
  const findsMore = allStepsOf(placement.inner ?? { steps: [] }).some(({ isLate }) => isLate)
  const isApart = setting.isLate || findsMore || !placement.hosts!.every((host) => known.has(host))
  return {
    ...placement,
    ...there,
    fleet,
    isApart: isApart || undefined,
    warnings: [...warnings, ...(placement.warnings ?? [])],
  }
}

/** A step's hosts, provided that it could run on them. */
async function place(setting: Setting, given: StepOrder): Promise<Placement> {
  const { runtime, starter, workspace, isLate, bounds } = setting
  const { run, operate, request } = given
  const order = canDryRun(runtime, given) ? given : { ...given, run: { ...run, options: {} } }
  const isOfStat = ({ input }: Reference) => input === undefined || setting.deferred.includes(input)
  // Each of these goes through the whole request, which may be large.
  const pace = pacer()
  const body = bodyOf(order, () => '(a stat)')
  await pace()
  const ofStats = referencesOf(request).filter(([reference]) => isOfStat(reference))
  // With a stat in it, the whole request can be checked only when its turn comes.
  const work: JobWork =
    ofStats.length > 0
      ? {
          ...run,
          operate,
          params: body,
          options: {
            executor: body.executor as string | undefined,
            credentials: (body.credentials as string[] | undefined)?.map((name) => name.toLowerCase()),
          },
          pool: body.pool!,
        }
      : workOf(runtime, order, body)
  await pace()
  const subject = body[operationNamed(operate).subject ?? '']
  const common = {
    subject: typeof subject === 'string' ? cutText(redactUrls(subject), LONGEST_SUBJECT) : undefined,
    isLate: isLate || undefined,
  }
  if (operate === 'runbook') {
    const deferred = [
      ...new Set(ofStats.flatMap(([, [field, name]]) => (field === 'inputs' ? `${name}` : []))),
    ]
    return { ...common, ...(await placeRunbook({ ...setting, deferred }, order, work)) }
  }

  // The executors of another commit cannot say what this one lacks.
  if (workspace.commit === run.commit) await assertRunnable(runtime, workspace.executors, work)
  await pace()
  if (isLate) return { ...common, hosts: [] }
  return { ...common, ...(await hostsOfStep(runtime, workspace.executors.inventory, starter, order, bounds)) }
}

async function placeRunbook(
  setting: Setting,
  { run, request }: StepOrder,
  asked: JobWork,
): Promise<Placement> {
  const secrets = referencesOf(request).flatMap(([{ input }, [field, name]]) =>
    field === 'inputs' && isSecretInput(run, input) ? `${name}` : [],
  )
  const runbooks = await RunbookFiles.in(setting.runtime, setting.project, setting.workspace)
  const { inputs: declared } = await runbooks.runbook(asked.params.runbook as string)
  // Before the values are checked, since a refusal would quote one.
  const exposed = secrets.find((name) => Object.hasOwn(declared, name) && !declared[name]!.secret)
  if (exposed) throw new Error(`it gives a secret to the input ${exposed}, which that runbook would show`)

  const { work, hosts, warnings, progress, deferred } = await draftRun(setting, asked)
  const { inputs, requests } = work.params as Pick<Inner, 'inputs' | 'requests'>
  return { hosts, warnings, inner: progress, kept: { inputs, requests, deferred, secretAt: work.secretAt! } }
}
