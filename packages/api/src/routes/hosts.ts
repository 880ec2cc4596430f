import { hostScope, may } from '@exed/access'
import {
  DriftSchema,
  ExedError,
  HostSchema,
  hostsOf,
  type HostView,
  JobState,
  ProjectFields,
  Type,
} from '@exed/core'
import { outcomeOn } from '@exed/core/status'
import { suggestion } from '@exed/validation'
import { isHistoryDown } from '@exed/store'
import type { FastifyRequest } from 'fastify'
import { authorisedProject, sightOf } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { visibleDrift } from '../drift.js'
import { only } from '../http/input.js'

const HISTORY = 50

const schema = {
  operationId: 'getHost',
  summary: "A host's groups, its latest facts, the job that holds it, and its results",
  tags: ['inventory'],
  params: Type.Object({ name: Type.String() }),
  querystring: only(ProjectFields),
  response: { 200: HostSchema },
}

export function hostRoute(app: App, context: Context): void {
  const { store } = context

  /** In all the projects of its fleet that the caller has. */
  async function historyOf(
    request: FastifyRequest,
    fleet: string,
    host: string,
  ): Promise<Pick<HostView, 'history' | 'history_incomplete'>> {
    const projects = context.projects.all
      .filter(({ name, config }) => config.fleet === fleet && may(request.principal, { project: name }))
      .map(({ name }) => name)
    const jids: string[] = []
    let outage: string | undefined
    try {
      const { jids: latest, next } = await store.jobs.list({ host, projects }, HISTORY)
      jids.push(...latest)
      if (next && jids.length < HISTORY)
        jids.push(...(await store.jobs.list({ host, projects }, HISTORY - jids.length, next)).jids)
    } catch (error) {
      if (!isHistoryDown(error)) throw error
      outage = error.message
    }
    const maySee = sightOf(context, request)
    const history: HostView['history'] = []
    for (const { job } of await store.jobs.getMany(jids)) {
      if (job.state === JobState.running || !(await maySee(hostsOf(job), job.project))) continue
      const { jid, operate, operate_args, endat, project } = job
      const status = request.dialect.job(job).hosts[host]!
      history.push({
        jid,
        operate,
        operate_args,
        project,
        endat,
        status,
        outcome: outcomeOn(job, host)!,
        check: operate_args.check === true,
      })
    }
    return { history, history_incomplete: outage }
  }

  async function driftIn({ principal }: FastifyRequest, fleet: string): Promise<HostView['drift']> {
    const checks = await visibleDrift(context, store, principal)
    return checks
      .filter(({ project }) => context.projects.get(project).config.fleet === fleet)
      .flatMap(({ marks }) => marks)
  }

  const drift = {
    operationId: 'listDrift',
    summary: 'List the hosts that scheduled dry runs would change',
    tags: ['inventory'],
    querystring: only({ project: ProjectFields.project }),
    response: { 200: Type.Array(DriftSchema) },
  }
  app.get('/drift', { schema: drift, config: { role: 'viewer' } }, (request) =>
    driftIn(request, authorisedProject(context, request, request.query).config.fleet),
  )

  app.get('/hosts/:name', { schema, config: { role: 'viewer' } }, async (request) => {
    const { name } = request.params
    const project = authorisedProject(context, request, request.query)
    const { fleet } = project.config
    const { commit } = await project.revision(request.query.ref)
    const { own, groups } = await project.use(async ({ executors: { inventory } }) => {
      const inScope = await hostScope(inventory, request.principal)
      return {
        own: (await inventory.match('all')).filter(inScope),
        groups: (await inventory.groups?.()) ?? {},
      }
    }, commit)
    const isListed = own.includes(name)
    // One that has left the inventory, or that a playbook made, still has its results.
    const { history, history_incomplete } =
      isListed || request.principal.hosts === undefined
        ? await historyOf(request, fleet, name)
        : { history: [], history_incomplete: undefined }
    if (!isListed && history.length === 0 && history_incomplete)
      throw new ExedError('history_unavailable', history_incomplete)
    if (!isListed && history.length === 0)
      throw new ExedError('no_such_host', `there is no host ${JSON.stringify(name)}${suggestion(name, own)}`)
    const [known, holder] = await Promise.all([
      store.hosts.facts(fleet, name),
      store.hosts.holder(fleet, name),
    ])
    return {
      name,
      groups: Object.keys(groups).filter((group) => group !== 'all' && groups[group]!.includes(name)),
      facts: known?.facts ?? {},
      facts_at: known?.at ?? null,
      held_by: holder,
      drift: (await driftIn(request, fleet)).filter(({ host }) => host === name),
      history,
      history_incomplete,
    }
  })
}
