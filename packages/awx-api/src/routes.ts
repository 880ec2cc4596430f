// What each path under /api/v2/ does. A * stands for a number or a name.
import { ApiError } from '@exed/client'
import { JobState } from '@exed/core'
import { bodyOf } from './body.js'
import { type Answer, type Call, ok } from './call.js'
import { approvalView, decide, findApproval } from './jobs/approvals.js'
import { findJob, JOBS, lookUp } from './jobs/find.js'
import { listJobs } from './jobs/lists.js'
import { nodeRows } from './jobs/nodes.js'
import { failedHostsOf, relaunch } from './jobs/relaunch.js'
import { created, jobView } from './jobs/views.js'
import { MODELS } from './lists/models.js'
import { listOf } from './lists/page.js'
import { listEvents, listHostSummaries, showStdout } from './output/views.js'
import { notAllowed, notFound } from './refusals.js'
import { configOf, listMe, returnToken } from './service.js'
import { findTemplate, type Kind, search, TEMPLATES } from './templates/catalog.js'
import { formOf } from './templates/form.js'
import { blameField, readLaunch } from './templates/launch.js'
import { listPlaces, showPlace } from './templates/places.js'
import { surveyOf } from './templates/survey.js'
import { LAUNCH_FIELDS, launchView, templateRow, templateView } from './templates/views.js'

type Handler = (call: Call, reference: string) => Answer | Promise<Answer>

export interface Route {
  GET?: Handler
  POST?: Handler
  /** The fields of its POST, by their types. */
  takes?: Record<string, string>
}

const listTemplates = (call: Call, kind?: Kind) =>
  listOf(call, kind ? TEMPLATES[kind] : 'unified_job_templates', async (filter) => {
    const { found } = await search(call, (all) =>
      all
        .filter((template) => template.kind === (kind ?? template.kind))
        .map((template) => templateRow(call, template))
        .filter(({ values }) => filter.passes(values)),
    )
    return found
  })

const templateRoutes = (kind: Kind, base = TEMPLATES[kind]): Record<string, Route> => ({
  [base]: { GET: (call) => listTemplates(call, kind) },
  [`${base}/*`]: {
    GET: async (call, which) => ok(templateView(call, await findTemplate(call, kind, which))),
  },
  [`${base}/*/${JOBS[kind]}`]: {
    GET: async (call, which) => listJobs(call, JOBS[kind], await findTemplate(call, kind, which)),
  },
  [`${base}/*/survey_spec`]: {
    async GET(call, which) {
      const { project, runbook } = await findTemplate(call, kind, which)
      // Only that has the choices which the project gives.
      return ok(surveyOf(formOf(await call.clientFor(project.name).runbook(runbook.name))))
    },
  },
  [`${base}/*/launch`]: {
    takes: LAUNCH_FIELDS,
    GET: async (call, which) => ok(launchView(await findTemplate(call, kind, which))),
    async POST(call, which) {
      const template = await findTemplate(call, kind, which)
      const { body, ignored } = readLaunch(call, template, bodyOf(call))
      return created(call, await call.start({ body }).catch(blameField(template)), {
        ignored_fields: ignored,
      })
    },
  },
})

const jobRoutes = (kind: Kind, base = JOBS[kind]): Record<string, Route> => ({
  [base]: { GET: (call) => listJobs(call, base) },
  [`${base}/*`]: { GET: async (call, id) => ok(await jobView(call, await findJob(call, kind, id))) },
  [`${base}/*/cancel`]: {
    GET: async (call, id) =>
      ok({ can_cancel: (await findJob(call, kind, id)).record.job.state === JobState.running }),
    async POST(call, id) {
      try {
        await call.clientFor().cancel((await findJob(call, kind, id)).record.jid)
        return { status: 202 }
      } catch (error) {
        if (error instanceof ApiError && error.code === 'wrong_phase') return notAllowed('POST')
        throw error
      }
    },
  },
  [`${base}/*/relaunch`]: {
    takes: { hosts: 'choice' },
    async GET(call, id) {
      const { record } = await findJob(call, kind, id)
      const retry_counts = { all: record.job.targets.length, failed: failedHostsOf(record).length }
      return ok(kind === 'job' ? { passwords_needed_to_start: [], retry_counts } : {})
    },
    POST: async (call, id) => created(call, await relaunch(call, (await findJob(call, kind, id)).record)),
  },
})

async function showNode(call: Call, id: string): Promise<Answer> {
  const { record, step } = (await lookUp(call, id)) ?? {}
  const run = record && step !== undefined && { record, id: await call.store.awxNumbers.numberOf(record.jid) }
  const node = run && (await nodeRows(call, run)).find(({ values }) => values.identifier === step)
  if (!node) throw notFound(MODELS.workflow_job_nodes.name)
  return ok(node.view())
}

export const ROUTES: Record<string, Route> = {
  config: { GET: configOf },
  me: { GET: listMe },
  tokens: { POST: returnToken },
  organizations: { GET: (call) => listPlaces(call, 'organizations') },
  'organizations/*': { GET: (call, which) => showPlace(call, 'organizations', which) },
  inventories: { GET: (call) => listPlaces(call, 'inventories') },
  'inventories/*': { GET: (call, which) => showPlace(call, 'inventories', which) },

  ...templateRoutes('job'),
  ...templateRoutes('workflow'),
  unified_job_templates: { GET: (call) => listTemplates(call) },

  ...jobRoutes('job'),
  ...jobRoutes('workflow'),
  unified_jobs: { GET: (call) => listJobs(call, 'unified_jobs') },
  'jobs/*/stdout': { GET: async (call, id) => showStdout(call, await findJob(call, 'job', id)) },
  'jobs/*/job_events': { GET: async (call, id) => listEvents(call, await findJob(call, 'job', id)) },
  'jobs/*/job_host_summaries': {
    GET: async (call, id) => listHostSummaries(call, await findJob(call, 'job', id)),
  },
  'workflow_jobs/*/workflow_nodes': {
    GET: (call, id) =>
      listOf(call, 'workflow_job_nodes', async () => nodeRows(call, await findJob(call, 'workflow', id))),
  },
  'workflow_job_nodes/*': { GET: showNode },

  workflow_approvals: { GET: (call) => listJobs(call, 'workflow_approvals') },
  'workflow_approvals/*': {
    GET: async (call, id) => ok(await approvalView(call, await findApproval(call, id))),
  },
  'workflow_approvals/*/approve': { POST: (call, id) => decide(call, id, 'approve') },
  'workflow_approvals/*/deny': { POST: (call, id) => decide(call, id, 'reject') },
}
