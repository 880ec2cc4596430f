import { authorise, identitiesOf, projectsOf } from '@exed/access'
import { authoriseWork, describeJob, describeStart } from '@exed/admission'
import {
  choice,
  DEFAULT_PROJECT,
  ExedError,
  HIDDEN,
  type JobFields,
  label,
  OPERATION_NAMES,
  ProjectFields,
  ScheduleBody,
  ScheduleSchema,
  StartFields,
  Type,
} from '@exed/core'
import { isRunbook } from '@exed/core/work'
import { bodySchema } from '@exed/plugins/requests'
import { prepareRun } from '@exed/runbooks'
import { followDeclaredSchedules, prepareFiring } from '@exed/scheduler'
import { findSecrets, sealWork } from '@exed/secrets'
import { type FoundSchedule, readTimes, requiredBy, type Schedule } from '@exed/store'
import { lazyCheck } from '@exed/validation'
import type { FastifyRequest } from 'fastify'
import { audit, noteForAudit, noteWork } from '../access/audit-trail.js'
import { authorisedHosts, authorisedProject, listedProjects } from '../access/authorise.js'
import { maySeeSchedule } from '../access/schedules.js'
import type { App, Context } from '../context.js'
import { only, withoutNulls } from '../http/input.js'
import { sendWarnings } from '../http/warnings.js'
import { reopen } from '../retry.js'
import { viewOfSchedule } from '../schedule-view.js'
import { submit, SUBMIT_SCHEMA, unlessEmpty } from '../submit.js'

const COMMON = { tags: ['schedules'], querystring: only({}) }
const NAMED = { ...COMMON, params: Type.Object({ name: label() }) }

const isVisible = ({ principal }: FastifyRequest, schedule: Schedule) => maySeeSchedule(principal, schedule)

export function scheduleRoutes(app: App, context: Context): void {
  const { schedules } = context.store
  const checks = new Map(OPERATION_NAMES.map((name) => [name, lazyCheck(bodySchema(context.plugins, name))]))

  let stopFollowing: (() => void) | undefined
  app.addHook('onListen', async () => void (stopFollowing = followDeclaredSchedules(context, context.store)))
  app.addHook('onClose', async () => stopFollowing?.())

  /** One whose project has left the config has no file any more. */
  function refuseDeclared({ schedule: { name, declared, work } }: FoundSchedule): void {
    if (!declared || !context.projects.find(work.project)) return
    throw new ExedError(
      'schedule_conflict',
      `the schedule "${name}" stands in the file of the runbook ${work.params.runbook as string}; change it there, or pause it`,
    )
  }

  const view = (found: Omit<FoundSchedule, 'asRead'>) => viewOfSchedule(context.store, found)

  async function find(request: FastifyRequest, name: string) {
    const found = await schedules.get(name)
    if (found && isVisible(request, found.schedule)) return found
    throw new ExedError('no_such_schedule', `there is no schedule "${name}"`)
  }

  async function findToChange(request: FastifyRequest, name: string) {
    noteForAudit(request, { schedule: name })
    const found = await find(request, name)
    const { work } = found.schedule
    noteForAudit(request, {
      operate: work.operate,
      project: work.project ?? DEFAULT_PROJECT,
      args: { ...work.params, ...work.options },
    })
    authorise(request.principal, { work })
    return found
  }

  async function findToReplace(request: FastifyRequest, name: string, work: Schedule['work']) {
    const earlier = await schedules.get(name)
    const { only: wanted } = request.query as { only?: string }
    if (!earlier && wanted === 'replace')
      throw new ExedError(
        'no_such_schedule',
        `there is no schedule "${name}" to replace; it may have been deleted`,
      )
    if (earlier && !isVisible(request, earlier.schedule))
      throw new ExedError('forbidden', `the schedule "${name}" is for other hosts, or another project`)
    if (earlier && earlier.schedule.work.project !== work.project) {
      const { project: other = DEFAULT_PROJECT } = earlier.schedule.work
      throw new ExedError(
        'schedule_conflict',
        `the project ${other} has a schedule "${name}"; choose another name, or delete that one`,
      )
    }
    if (earlier) refuseDeclared(earlier)
    if (earlier && wanted === 'create')
      throw new ExedError('schedule_conflict', `there is a schedule "${name}" already`)
    if (earlier) authorise(request.principal, { work: earlier.schedule.work })
    return earlier
  }

  const list = {
    ...COMMON,
    operationId: 'listSchedules',
    summary: 'List the schedules',
    querystring: only({ project: ProjectFields.project }),
    response: { 200: Type.Array(ScheduleSchema) },
  }
  app.get('/schedules', { schema: list }, async (request) => {
    const projects = listedProjects(context, request, request.query.project)
    const isListed = ({ schedule }: FoundSchedule) =>
      isVisible(request, schedule) && (projects?.includes(schedule.work.project ?? DEFAULT_PROJECT) ?? true)
    return Promise.all((await schedules.all()).filter(isListed).map(view))
  })

  const read = {
    ...NAMED,
    operationId: 'getSchedule',
    summary: 'Read a schedule',
    response: { 200: ScheduleSchema },
  }
  app.get('/schedules/:name', { schema: read }, async (request) =>
    view(await find(request, request.params.name)),
  )

  const response = { 200: ScheduleSchema, 201: ScheduleSchema }
  const put = {
    ...NAMED,
    operationId: 'putSchedule',
    summary: 'Create or replace a schedule',
    querystring: only({
      only: Type.Optional(choice(['create', 'replace'], { description: 'Refuse to do the other' })),
    }),
    body: ScheduleBody,
    response,
  }
  app.put('/schedules/:name', { schema: put, config: { action: 'schedule' } }, async (request, reply) => {
    const {
      principal,
      params: { name },
      body: { operate, project, paused },
    } = request
    noteForAudit(request, { schedule: name })
    const body = withoutNulls(request.body.request, bodySchema(context.plugins, operate)) as JobFields
    checks.get(operate)!(body, 'request')
    const misplaced = Object.keys(StartFields).find((field) => field in body)
    if (misplaced)
      throw new ExedError('bad_parameter', `request.${misplaced} is for one job, and not for a schedule`)
    const times = await readTimes(request.body, (await schedules.get(name))?.schedule)
    body.project ??= project
    if (project && body.project!.toLowerCase() !== project.toLowerCase())
      throw new ExedError('bad_parameter', 'project and request.project name two projects')
    authorisedProject(context, request, body)
    const work = describeJob(context, operate, body)
    noteWork(context, request, work)
    authoriseWork(context, principal, work)
    let stepsRequire: string[] | undefined
    if (isRunbook(work)) {
      // Each firing reads the file anew. This is to refuse what it would, and to learn which inputs are secret.
      const prepared = await prepareRun(context, work, principal)
      work.secretAt = prepared.work.secretAt!.filter(([field]) => field === 'inputs')
      stepsRequire = requiredBy(prepared.work, prepared.progress).filter(
        (one) => !requiredBy(work).includes(one),
      )
      sendWarnings(reply, prepared.warnings)
      noteWork(context, request, work)
    }
    if (findSecrets(context.plugins, work).values.includes(HIDDEN)) {
      throw new ExedError(
        'bad_parameter',
        `the request has ${HIDDEN} in place of a secret; send the real value`,
      )
    }
    let earlier = await findToReplace(request, name, work)
    authorise(principal, { work, unapproved: 'scheduled' })
    const { targets = [] } = body as Partial<JobFields>
    const { reach, warnings = [] } = isRunbook(work)
      ? {}
      : await authorisedHosts(context, request, work, targets)
    sendWarnings(reply, warnings)

    const asked = {
      name,
      ...times,
      targets,
      // Each firing works out its reach anew. This is for a firing by a process of format 1, which cannot.
      work: { ...sealWork(context, work), reach, identities: identitiesOf(principal) },
      stepsRequire,
      owner: principal.name,
      scope: principal.hosts,
      projects: projectsOf(principal) ?? ('all' as const),
    }
    const schedule = () => ({ ...asked, paused: paused ?? earlier?.schedule.paused })
    while (!(await schedules.put(schedule(), earlier))) earlier = await findToReplace(request, name, work)
    audit(context, request, earlier ? 'replaced' : 'created', {
      message: `${times.cron ?? times.rrule} ${times.tz}`,
    })
    return reply.code(earlier ? 200 : 201).send(await view({ schedule: schedule(), last: earlier?.last }))
  })

  for (const [verb, paused] of [
    ['pause', true],
    ['resume', false],
  ] as const) {
    const summary = paused ? 'Stop a schedule from firing' : 'Let a paused schedule fire again'
    const schema = { ...NAMED, operationId: `${verb}Schedule`, summary, response: { 200: ScheduleSchema } }
    app.post(`/schedules/:name/${verb}`, { schema, config: { action: verb } }, async (request) => {
      // If another request deletes or replaces it meanwhile, this one starts again.
      for (;;) {
        const found = await findToChange(request, request.params.name)
        if (!paused) authorise(request.principal, { work: found.schedule.work, unapproved: 'scheduled' })
        const schedule = { ...found.schedule, paused }
        if (!(await schedules.put(schedule, found))) continue
        audit(context, request, 'done')
        return view({ ...found, schedule })
      }
    })
  }

  const run = {
    ...NAMED,
    ...SUBMIT_SCHEMA,
    operationId: 'runSchedule',
    summary: "Make a schedule's job now, as the caller",
    body: only(StartFields),
  }
  app.post('/schedules/:name/run', { schema: run, config: { action: 'run' } }, async (request, reply) => {
    const { schedule } = await findToChange(request, request.params.name)
    const start = describeStart(request.body)
    return submit(context, reply, {
      subject: `schedule ${schedule.name}`,
      compared: unlessEmpty(request.body),
      work: {
        ...reopen(context, schedule.work, `the schedule "${schedule.name}" cannot be run`),
        ...start,
        schedule: schedule.name,
      },
      prepare: () => prepareFiring(context, { ...schedule, work: { ...schedule.work, ...start } }),
    })
  })

  const remove = {
    ...NAMED,
    operationId: 'deleteSchedule',
    summary: 'Delete a schedule',
    response: { 204: Type.Null() },
  }
  app.delete(
    '/schedules/:name',
    { schema: remove, config: { action: 'unschedule' } },
    async (request, reply) => {
      for (let isGone = false; !isGone;) {
        const found = await findToChange(request, request.params.name)
        refuseDeclared(found)
        isGone = await schedules.remove(found)
      }
      audit(context, request, 'deleted')
      return reply.code(204).send(null)
    },
  )
}
