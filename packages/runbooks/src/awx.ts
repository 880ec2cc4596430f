// What AWX would call a runbook, and the variables with which it would tell a playbook of its job.
import { createHash } from 'node:crypto'
import type { RunbookView } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import type { AwxTemplate, RunbookRun } from '@exed/store'
import type { Fields } from './runbook.js'
import type { StepOrder } from './step-work.js'

/** Those below are left to `awx_id`. */
const LEAST_NUMBER = 1_000_000

/** The same on every API and after any restart, and small enough for callers that keep it in 32 bits. */
export function awxNumberFor(...names: (string | undefined)[]): number {
  const digest = createHash('sha256').update(JSON.stringify(names)).digest()
  return LEAST_NUMBER + (digest.readUInt32BE() % (2 ** 31 - LEAST_NUMBER))
}

export const awxInventoryNumber = (project: string, { organization, inventory }: Partial<AwxTemplate>) =>
  inventory === undefined
    ? awxNumberFor('project', project)
    : awxNumberFor('inventory', organization, inventory)

type Known = Pick<RunbookView, 'name' | 'title' | 'awx_id' | 'awx'> & { steps?: object[] }

export function awxTemplateOf(project: string, { name, title, awx_id, awx, steps = [] }: Known): AwxTemplate {
  const own = (steps as Fields[]).filter(({ section = 'steps' }) => section === 'steps')
  const isJob = own.length === 1 && own[0]!.operate !== undefined && own[0]!.operate !== 'runbook'
  return {
    id: awx_id ?? awxNumberFor('template', project, name),
    name: title ?? name,
    kind: isJob ? 'job' : 'workflow',
    ...awx,
  }
}

/** Undefined for a person or a token. */
const sourceOf = (actor: string) => /^(schedule|hook|callback):/.exec(actor)?.[1]

export function awxLaunchType({ partOf, retryOf, actor }: RunbookRun['spec']): string {
  if (partOf) return 'workflow'
  if (retryOf) return 'relaunch'
  const bySource: Record<string, string> = { schedule: 'scheduled', hook: 'webhook', callback: 'callback' }
  return bySource[sourceOf(actor) ?? ''] ?? 'manual'
}

function scheduleOf({ spec: { schedule, actor }, progress }: RunbookRun, prefix: string): Fields {
  if (!schedule || sourceOf(actor) !== 'schedule') return {}
  return {
    [`${prefix}_id`]: awxNumberFor('schedule', schedule),
    [`${prefix}_name`]: progress.scheduleTitle ?? schedule,
  }
}

function userOf({ providers, directories }: Runtime['config'], { actor }: RunbookRun['spec']): Fields {
  if (sourceOf(actor)) return {}
  // A person's name ends in that of their provider, unless it is a mail address.
  const provider = [...providers, ...directories].find(({ name }) => actor.endsWith(`@${name}`))
  const name = provider ? actor.slice(0, -provider.name.length - 1) : actor
  return {
    user_id: awxNumberFor('user', actor),
    user_name: name,
    user_email: /[^\s:@]+@\S+/.exec(name)?.[0] ?? '',
    user_first_name: '',
    user_last_name: '',
  }
}

/** What the jobs within a run are told of it. */
export const awxOfWorkflow = (run: RunbookRun, number: number): Fields => ({
  workflow_job_id: number,
  workflow_job_name: run.progress.awx!.name,
  workflow_job_launch_type: awxLaunchType(run.spec),
  ...scheduleOf(run, 'parent_job_schedule'),
})

/** For a step of the run that has this number. */
export function awxVariables(
  { projects, config }: Runtime,
  ofRun: RunbookRun,
  { run, request }: StepOrder,
  number: number,
): Fields {
  const { spec, progress } = ofRun
  const template = progress.awx!
  const project = projects.get(run.project)
  const followed = project.config.ref ?? ''
  const branch = run.ref ?? (template.project_branch === undefined ? undefined : followed)
  const variables = {
    job_id: number,
    job_launch_type: awxLaunchType(spec),
    job_template_id: template.id,
    job_template_name: template.name,
    inventory_id: awxInventoryNumber(project.name, template),
    inventory_name: template.inventory ?? project.name,
    project_revision: run.commit ?? '',
    project_scm_branch: template.project_branch ?? followed,
    ...(branch && { job_scm_branch: branch }),
    execution_node: typeof request.pool === 'string' ? request.pool : run.pool,
    ...userOf(config, spec),
    ...scheduleOf(ofRun, 'schedule'),
    ...progress.extension?.awxOfWorkflow,
  }
  return Object.fromEntries(
    ['awx', 'tower'].flatMap((prefix) =>
      Object.entries(variables).map(([name, value]) => [`${prefix}_${name}`, value]),
    ),
  )
}
