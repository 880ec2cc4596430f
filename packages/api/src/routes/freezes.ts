import { authorise, hostScope, may } from '@exed/access'
import { concerns, frozenHostsIn } from '@exed/admission'
import {
  ExedError,
  FreezeBody,
  FreezeSchema,
  type FreezeView,
  label,
  plural,
  ProjectFields,
  Type,
} from '@exed/core'
import { repeat } from '@exed/core/service'
import { endAfter, type Freeze, periodAfter } from '@exed/store'
import type { FastifyRequest } from 'fastify'
import { audit, noteForAudit } from '../access/audit-trail.js'
import { authorisedHosts, authorisedProject, listedProjects } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { readFreezeTimes } from '../freeze-times.js'
import { only } from '../http/input.js'
import { sendWarnings } from '../http/warnings.js'

/** How old the freezes may be by which a GET goes once Redis is away. */
const READ_MS = 2000

const COMMON = { tags: ['freezes'], querystring: only({}) }
const NAMED = { ...COMMON, params: Type.Object({ name: label() }) }

const inSeconds = (time?: number) => (time === undefined ? null : Math.ceil(time / 1000))
const noSuchFreeze = (name: string) => new ExedError('no_such_freeze', `there is no freeze "${name}"`)

function termsOf(freeze: Freeze) {
  const { name, project, hosts, reason } = freeze
  const times =
    'until' in freeze
      ? { from: freeze.from, until: freeze.until }
      : { cron: freeze.cron, duration: freeze.duration, tz: freeze.tz }
  return { name, project, hosts, reason, ...times }
}

function view(freeze: Freeze): FreezeView {
  const now = Date.now()
  const start = periodAfter(freeze, now)?.start
  const active = start !== undefined && start <= now
  return {
    ...termsOf(freeze),
    owner: freeze.owner,
    active,
    starts_at: active ? null : inSeconds(start),
    ends_at: inSeconds(endAfter(freeze, now)),
  }
}

export function freezeRoutes(app: App, context: Context): void {
  const { store, projects } = context
  const { freezes } = store
  const stopReading = repeat(READ_MS, context.log, () => freezes.all().then(() => {}))
  app.addHook('onClose', async () => stopReading())

  /** Nothing unless it bears on the caller, in one of `among`. One who is confined learns of no other hosts. */
  async function shownTo(
    { principal }: FastifyRequest,
    freeze: Freeze,
    among?: string[],
  ): Promise<FreezeView[]> {
    const bearsOn = (name: string) => concerns(freeze, name, projects.find(name)?.config.fleet ?? name)
    if (among && !among.some(bearsOn)) return []
    if (freeze.hosts === undefined || may(principal, { freeze })) return [view(freeze)]
    const hosts = await projects
      .find(freeze.project)
      ?.use(async ({ executors: { inventory } }) =>
        (await frozenHostsIn(inventory, freeze)).filter(await hostScope(inventory, principal)),
      )
    return hosts?.length ? [{ ...view(freeze), hosts }] : []
  }

  async function findToChange(request: FastifyRequest, name: string) {
    const found = await freezes.get(name)
    const { freeze } = found
    if (freeze && !may(request.principal, { project: freeze.project }))
      throw new ExedError('forbidden', `the freeze "${name}" is another project's`)
    authorise(request.principal, { freeze })
    return found
  }

  async function doubtsAbout(freeze: Freeze): Promise<string[]> {
    const heedless = (await store.workers()).filter(
      ({ alive, token, features }) => alive && !token && !features?.includes('job.heedsFreezes'),
    )
    const older = `${plural(heedless.length, 'worker')} of an earlier release would still start jobs that are queued already, and fire schedules; upgrade every process`
    return [
      ...(periodAfter(freeze, Date.now()) ? [] : ['it is over already']),
      ...(heedless.length > 0 ? [older] : []),
    ]
  }

  const list = {
    ...COMMON,
    operationId: 'listFreezes',
    summary: 'List the freezes',
    querystring: only({ project: ProjectFields.project }),
    response: { 200: Type.Array(FreezeSchema) },
  }
  app.get('/freezes', { schema: list, config: { role: 'viewer', routine: true } }, async (request) => {
    const among = listedProjects(context, request, request.query.project)
    return (await Promise.all((await freezes.all()).map((freeze) => shownTo(request, freeze, among)))).flat()
  })

  const read = {
    ...NAMED,
    operationId: 'getFreeze',
    summary: 'Read a freeze',
    response: { 200: FreezeSchema },
  }
  app.get('/freezes/:name', { schema: read, config: { role: 'viewer' } }, async (request) => {
    const { freeze } = await freezes.get(request.params.name)
    const [shown] = freeze ? await shownTo(request, freeze, listedProjects(context, request)) : []
    if (!shown) throw noSuchFreeze(request.params.name)
    return shown
  })

  const put = {
    ...NAMED,
    operationId: 'putFreeze',
    summary: 'Create or replace a freeze, in which nothing may change a project or some of its hosts',
    body: FreezeBody,
    response: { 200: FreezeSchema, 201: FreezeSchema },
  }
  app.put('/freezes/:name', { schema: put, config: { action: 'freeze' } }, async (request, reply) => {
    const { principal, params, body } = request
    const { name } = params
    noteForAudit(request, { args: { name, ...body } })
    const { name: project, config } = authorisedProject(context, request, body)
    const { hosts, reason } = body
    const owned = { owner: principal.name, scope: principal.hosts }
    const freeze = { name, project, fleet: config.fleet, hosts, reason, ...readFreezeTimes(body), ...owned }
    authorise(principal, { freezesAll: hosts === undefined })
    const probe = { operate: 'ping' as const, params: {}, options: {}, project: body.project }
    const selection = hosts && (await authorisedHosts(context, request, probe, [hosts].flat()))
    sendWarnings(reply, [...(selection ? selection.warnings : []), ...(await doubtsAbout(freeze))])
    for (;;) {
      const earlier = await findToChange(request, name)
      const other = earlier.freeze?.project ?? project
      // To replace it would lift that project's freeze unnoticed.
      if (other !== project)
        throw new ExedError(
          'freeze_conflict',
          `the project ${other} has a freeze "${name}"; choose another name, or delete that one`,
        )
      if (!(await freezes.change(name, earlier, freeze))) continue
      audit(context, request, earlier.freeze ? 'replaced' : 'created', { args: termsOf(freeze) })
      return reply.code(earlier.freeze ? 200 : 201).send(view(freeze))
    }
  })

  const remove = {
    ...NAMED,
    operationId: 'deleteFreeze',
    summary: 'Lift a freeze',
    response: { 204: Type.Null() },
  }
  app.delete('/freezes/:name', { schema: remove, config: { action: 'unfreeze' } }, async (request, reply) => {
    const { name } = request.params
    noteForAudit(request, { args: { name } })
    for (;;) {
      const found = await findToChange(request, name)
      if (!found.asRead) throw noSuchFreeze(name)
      if (!(await freezes.change(name, found))) continue
      const { freeze } = found
      audit(context, request, 'deleted', freeze && { project: freeze.project, args: termsOf(freeze) })
      return reply.code(204).send(null)
    }
  })
}
