import { setTimeout as sleep } from 'node:timers/promises'
import { type Act, authorise, authoriseHosts, type Caller, hostScope, may, projectsOf } from '@exed/access'
import { inProject, selectHosts, type Selection } from '@exed/admission'
import { DEFAULT_PROJECT, ExedError, hostsOf, type Inventory, type ProjectChoice } from '@exed/core'
import type { Work } from '@exed/core/work'
import type { Project } from '@exed/projects'
import { allStepsOf, type JobRecord, noSuchJob, otherProjectsOf } from '@exed/store'
import type { FastifyRequest } from 'fastify'
import type { Context } from '../context.js'
import { type Asker, noteForAudit } from './audit-trail.js'

type InScope = (host: string) => boolean

/** By then this process has heard that a worker has read the inventory again. */
const REFRESH_HEARD_MS = 1500

/** The project that a request names, provided that it is the caller's to use, and at that ref. */
export function authorisedProject(
  { projects }: Context,
  request: Asker,
  { project: name, ref }: ProjectChoice,
): Project {
  const { principal } = request
  const project = projects.get(name, (known) => may(principal, { project: known }))
  noteForAudit(request, { project: project.name })
  authorise(principal, { project: project.name })
  project.assertMayChoose(ref)
  return project
}

/** The hosts that the targets select, provided that all of them are the caller's to touch. */
export function authorisedHosts(
  context: Context,
  request: FastifyRequest,
  work: Omit<Work, 'hosts'>,
  targets: string[],
): Promise<Selection> {
  const { principal } = request
  async function select(inventory: Inventory): Promise<Selection> {
    const selection = await selectHosts(context, inventory, work.operate, targets, principal.hosts)
    noteForAudit(request, { hosts: selection.hosts })
    await authoriseHosts(principal, inventory, selection.hosts)
    return selection
  }
  return inProject(context, work, select).catch((error: unknown) => {
    if (!ExedError.is(error) || error.code !== 'no_such_host' || work.project) throw error
    const others = context.projects.all.filter(
      ({ name, isDefault }) => !isDefault && may(principal, { project: name }),
    )
    if (others.length === 0) throw error
    const names = others.map(({ name }) => name).join(', ')
    throw new ExedError(error.code, `${error.message} in the default project; the others are ${names}`)
  })
}

/** Tells whether the caller may see what happened on some hosts of a project, which need not exist any more. */
export function sightOf({ projects }: Context, { principal }: FastifyRequest) {
  const scopes = new Map<string, Promise<InScope | undefined>>()
  return async (hosts: readonly string[], name = DEFAULT_PROJECT): Promise<boolean> => {
    if (!may(principal, { project: name })) return false
    if (principal.hosts === undefined) return true
    const scope =
      scopes.get(name) ??
      Promise.resolve(projects.find(name)?.use(({ executors }) => hostScope(executors.inventory, principal)))
    scopes.set(name, scope)
    const inScope = await scope
    return inScope !== undefined && hosts.every(inScope)
  }
}

/** For a job under way, whose playbook may have put new hosts into the inventory since the last look. */
export function liveSightOf(context: Context, request: FastifyRequest): ReturnType<typeof sightOf> {
  let maySee = sightOf(context, request)
  return async (hosts, project) => {
    for (const pauseMs of [0, REFRESH_HEARD_MS]) {
      if (await maySee(hosts, project)) return true
      await sleep(pauseMs)
      maySee = sightOf(context, request)
    }
    return maySee(hosts, project)
  }
}

/** The projects whose records a listing shows. Undefined for all. */
export function listedProjects(
  context: Context,
  request: FastifyRequest,
  project?: string,
): string[] | undefined {
  return project === undefined
    ? projectsOf(request.principal)
    : [authorisedProject(context, request, { project }).name]
}

/** The job in the path. To a caller who may not see all its hosts, it does not exist. */
export async function readableJob(context: Context, request: FastifyRequest): Promise<JobRecord> {
  const { jid } = request.params as { jid: string }
  const record = await context.store.jobs.get(jid)
  const { operate, operate_args: args, targets: hosts, project, commit } = record.job
  noteForAudit(request, { jid, operate, project, commit, args, hosts })
  // Its new hosts are within the caller's only by an inventory that has them.
  if (request.principal.hosts !== undefined)
    context.projects
      .find(project)
      ?.refreshFor(record.spec.afterRefresh ?? record.progress?.extension?.refreshed)
  if (await sightOf(context, request)(hostsOf(record.job), project)) return record
  request.outOfScope = true
  throw noSuchJob(jid)
}

/** The job in the path, provided that the caller could have started it. */
export async function controllableJob(context: Context, request: FastifyRequest): Promise<JobRecord> {
  const record = await readableJob(context, request)
  authoriseControl(request.principal, record)
  return record
}

export function authoriseControl(caller: Caller, { spec, progress, situation }: JobRecord, more?: Act): void {
  const steps = progress ? allStepsOf(progress) : []
  const isOpenEnded = situation !== 'ended' && steps.some(({ isLate, isApart }) => isLate ?? isApart)
  const openEnded = isOpenEnded ? { scope: progress!.extension!.starter.hosts } : undefined
  authorise(caller, { work: spec, openEnded, ...more })
  for (const project of progress ? otherProjectsOf(progress) : []) authorise(caller, { project })
}
