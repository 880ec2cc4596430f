// Finds templates among the runbooks of all projects.
import { setTimeout as sleep } from 'node:timers/promises'
import { may } from '@exed/access'
import { ExedError, messageOf, type RunbookView } from '@exed/core'
import type { Project } from '@exed/projects'
import { awxInventoryNumber, awxNumberFor, awxTemplateOf, outlinesOf } from '@exed/runbooks'
import type { Runtime } from '@exed/runtime'
import type { AwxTemplate } from '@exed/store'
import type { Backend } from '../call.js'
import { MODELS } from '../lists/models.js'
import { notFound, Refusal } from '../refusals.js'

/** How long a project that has yet to be fetched holds up a lookup which the others can answer. */
const PATIENCE_MS = 3000
const DEFAULT_ORGANIZATION = 'Default'

export type Kind = AwxTemplate['kind']

export interface Named {
  id: number
  name: string
}

export interface Template extends Named {
  kind: Kind
  organization?: Named
  inventory?: Named
  project: Project
  runbook: RunbookView
}

export const TEMPLATES = { job: 'job_templates', workflow: 'workflow_job_templates' } as const

/** As in AWX, only a workflow may lack either. One that never was in AWX has the usual organization. */
export function placeOf(project: string, awx: AwxTemplate, wasInAwx = true) {
  const isJob = awx.kind === 'job'
  const organization = awx.organization ?? (isJob || !wasInAwx ? DEFAULT_ORGANIZATION : undefined)
  const inventory = awx.inventory ?? (isJob ? project : undefined)
  return {
    organization:
      organization === undefined
        ? undefined
        : { id: awxNumberFor('organization', organization), name: organization },
    inventory:
      inventory === undefined ? undefined : { id: awxInventoryNumber(project, awx), name: inventory },
  }
}

function templateOf(project: Project, runbook: RunbookView): Template {
  const awx = awxTemplateOf(project.name, runbook)
  const { id, name, kind } = awx
  return { id, name, kind, ...placeOf(project.name, awx, runbook.awx !== undefined), project, runbook }
}

interface Wish {
  /** The name of a runbook. */
  only?: string
  onOpened?: () => void
}

/** With those whose files are broken, which have `runbook.error`. */
export async function templatesOf(runtime: Runtime, project: Project, { only, onOpened }: Wish = {}) {
  return (await outlinesOf(runtime, project, only, onOpened)).map((runbook) => templateOf(project, runbook))
}

function unlessSlowToOpen(runtime: Runtime, project: Project): Promise<Template[]> {
  const opened = new AbortController()
  const reading = templatesOf(runtime, project, { onOpened: () => opened.abort() })
  const tooLate = sleep(PATIENCE_MS, undefined, { signal: opened.signal, ref: false }).then(
    () => Promise.reject(new Error(`the project ${project.name} is not ready`)),
    () => reading,
  )
  return Promise.race([reading, tooLate])
}

export async function readAllTemplates(runtime: Runtime, projects: Project[], read = templatesOf) {
  const readings = await Promise.allSettled(projects.map((project) => read(runtime, project)))
  const all = readings.flatMap((reading) => (reading.status === 'fulfilled' ? reading.value : []))
  return {
    templates: all.filter(({ runbook }) => !runbook.error),
    broken: all.filter(({ runbook }) => runbook.error),
    troubles: readings.flatMap((reading) => (reading.status === 'rejected' ? messageOf(reading.reason) : [])),
  }
}

/** What `pick` makes of the caller's templates. If that is nothing, it may lie in a project that cannot be read. */
export async function search<T>({ runtime, caller }: Backend, pick: (templates: Template[]) => T[]) {
  const projects = runtime.projects.inUse.filter(({ name }) => may(caller, { project: name }))
  let catalog = await readAllTemplates(runtime, projects, unlessSlowToOpen)
  let found = pick(catalog.templates)
  if (found.length === 0 && catalog.troubles.length > 0) {
    catalog = await readAllTemplates(runtime, projects)
    found = pick(catalog.templates)
    if (found.length === 0 && catalog.troubles[0])
      throw new ExedError('project_unavailable', catalog.troubles[0])
  }
  return { ...catalog, found }
}

/** A path has a number, a name, or NAME++ORGANIZATION, in which [+] stands for a plus. */
export function isMeantBy(reference: string) {
  const [name, organization, ...rest] = reference.split(/\+\+/).map((part) => part.replaceAll('[+]', '+'))
  return (candidate: Named & { organization?: Named }) =>
    /^\d+$/.test(reference)
      ? candidate.id === Number(reference)
      : rest.length === 0 &&
        candidate.name === name &&
        (organization === undefined || organization === (candidate.organization?.name ?? ''))
}

export function ambiguity(templates: Template[], what: string, remedy: string): Refusal {
  const files = templates.slice(0, 5).map(({ project, runbook }) => `${runbook.name} of ${project.name}`)
  return new Refusal('wrong_phase', { detail: `The runbooks ${files.join(' and ')} have ${what}. ${remedy}` })
}

export async function findTemplate(backend: Backend, kind: Kind, reference: string): Promise<Template> {
  const isMeant = isMeantBy(reference)
  const { found, templates, broken } = await search(backend, (all) =>
    all.filter((template) => template.kind === kind && isMeant(template)),
  )
  const [template] = found
  if (!template) {
    const hint = broken.length > 0 ? ' A runbook whose file is broken is no template: see "exed doctor".' : ''
    throw notFound(MODELS[TEMPLATES[kind]].name, hint)
  }
  // Its links have the number, and would lead to either.
  const twins = templates.filter((other) => other.kind === kind && other.id === template.id)
  if (twins.length > 1) throw ambiguity(twins, `the same number, ${template.id}`, 'Give one another awx_id.')
  if (found.length > 1) throw ambiguity(found, 'the same name', 'Use a number, or NAME++ORGANIZATION.')
  return template
}
