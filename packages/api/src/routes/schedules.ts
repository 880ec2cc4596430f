import {
  DEFAULT_PROJECT,
  ExedError,
  HIDDEN,
  type JobFields,
  label,
  OPERATION_NAMES,
  postSchema,
  ProjectFields,
  ScheduleBody,
  ScheduleSchema,
  type ScheduleView,
  Type,
} from '@exed/core'
import {
  assertAllowed,
  compileCheck,
  describeJob,
  findSecrets,
  mayUse,
  needsApproval,
  sealWork,
} from '@exed/runtime'
import { type LastRun, nextRun, type Schedule } from '@exed/store'
import type { FastifyRequest } from 'fastify'
import { audit, noteForAudit } from '../access/audit-trail.js'
import { authorisedHosts, authorisedProject, authoriseWork, listedProjects } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { ErrorSchema } from '../http/errors.js'
import { only, withoutNulls } from '../http/input.js'

const COMMON = { tags: ['schedules'], querystring: only({}) }
const NAMED = { ...COMMON, params: Type.Object({ name: label() }) }

function view({ schedule, last }: { schedule: Schedule; last?: LastRun }): ScheduleView {
  const { name, cron, tz, targets, owner, work } = schedule
  const request = {
    targets,
    ...work.params,
    ...work.options,
    project: work.project,
    ref: work.ref,
    pool: work.pool,
    slices: work.slices,
    on_conflict: work.onConflict,
    notify: work.notify,
  }
  return {
    name,
    cron,
    tz,
    operate: work.operate,
    request,
    project: work.project ?? DEFAULT_PROJECT,
    owner,
    next_run: nextRun(schedule),
    last_run: last ?? null,
  }
}

/** An admin who is confined to some hosts has only the schedules made under the same limit. */
function isVisible({ principal }: FastifyRequest, { scope, work }: Schedule): boolean {
  return mayUse(principal, work.project) && (principal.hosts === undefined || principal.hosts === scope)
}

export function scheduleRoutes(app: App, context: Context): void {
  const { schedules } = context.store
  const checks = new Map(OPERATION_NAMES.map((name) => [name, compileCheck(postSchema(name))]))

  async function find(request: FastifyRequest, name: string) {
    const found = await schedules.get(name)
    if (found && isVisible(request, found.schedule)) return found
    throw new ExedError('no_such_schedule', `there is no schedule "${name}"`)
  }

  const list = {
    ...COMMON,
    summary: 'List the schedules',
    querystring: only({ project: ProjectFields.project }),
    response: { 200: Type.Array(ScheduleSchema) },
  }
  app.get('/schedules', { schema: list }, async (request) => {
    const projects = listedProjects(context, request, request.query.project)
    const visible = (await schedules.all()).filter(({ schedule }) => isVisible(request, schedule)).map(view)
    return visible.filter(({ project }) => projects?.includes(project) ?? true)
  })

  const read = {
    ...NAMED,
    summary: 'Read a schedule',
    response: { 200: ScheduleSchema, default: ErrorSchema },
  }
  app.get('/schedules/:name', { schema: read }, async (request) =>
    view(await find(request, request.params.name)),
  )

  const response = { 200: ScheduleSchema, 201: ScheduleSchema, default: ErrorSchema }
  const put = { ...NAMED, summary: 'Create or replace a schedule', body: ScheduleBody, response }
  app.put('/schedules/:name', { schema: put, config: { action: 'schedule' } }, async (request, reply) => {
    const {
      principal,
      params: { name },
      body: { cron, tz = 'UTC', operate, project },
    } = request
    const body = withoutNulls(request.body.request, postSchema(operate)) as JobFields
    checks.get(operate)!(body, 'request')
    nextRun({ cron, tz })
    body.project ??= project
    if (project && body.project!.toLowerCase() !== project.toLowerCase())
      throw new ExedError('bad_parameter', 'project and request.project name two projects')
    authorisedProject(context, request, body)
    const work = describeJob(context, operate, body)
    authoriseWork(context, request, work)
    if (findSecrets(context.plugins, work).values.includes(HIDDEN)) {
      throw new ExedError(
        'bad_parameter',
        `the request has ${HIDDEN} in place of a secret; send the real value`,
      )
    }
    const earlier = await schedules.get(name)
    if (earlier && !isVisible(request, earlier.schedule))
      throw new ExedError('forbidden', `the schedule "${name}" is for other hosts, or another project`)
    if (earlier) assertAllowed(principal, earlier.schedule.work)
    if (needsApproval(principal, work))
      throw new ExedError('forbidden', 'a token that needs approval cannot schedule changes')
    const { reach } = await authorisedHosts(context, request, work, body.targets)

    const schedule = {
      name,
      cron,
      tz,
      targets: body.targets,
      // Each firing works out its reach anew. This is for a firing by a process of format 1, which cannot.
      work: { ...sealWork(context, work), reach },
      owner: principal.name,
      scope: principal.hosts,
    }
    const created = await schedules.put(schedule)
    audit(context, request, created ? 'created' : 'replaced', { message: `${cron} ${tz}` })
    return reply.code(created ? 201 : 200).send(view({ schedule, last: earlier?.last }))
  })

  const remove = { ...NAMED, summary: 'Delete a schedule', response: { 204: Type.Null() } }
  app.delete(
    '/schedules/:name',
    { schema: remove, config: { action: 'unschedule' } },
    async (request, reply) => {
      const { schedule } = await find(request, request.params.name)
      noteForAudit(request, { operate: schedule.work.operate })
      assertAllowed(request.principal, schedule.work)
      await schedules.remove(schedule.name)
      audit(context, request, 'deleted')
      return reply.code(204).send(null)
    },
  )
}
