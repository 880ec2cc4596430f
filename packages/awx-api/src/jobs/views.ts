import { messageOf, type RunbookView, type Status as Verdict, statusWord, stringifyExact } from '@exed/core'
import { awxLaunchType } from '@exed/runbooks'
import { allStepsOf, type JobRecord } from '@exed/store'
import { type Answer, type Backend, type Fields, urlOf } from '../call.js'
import { userOf } from '../service.js'
import { placeOf, TEMPLATES, templatesOf } from '../templates/catalog.js'
import { formOf, playbookOf, settingsOf, variablesOf } from '../templates/form.js'
import { TEMPLATE_TYPES } from '../templates/views.js'
import { JOBS, kindOf, type Numbered } from './find.js'
import { hasFailed, isOver, statusOf, timeOf } from './status.js'

export const JOB_TYPES = { job: 'job', workflow: 'workflow_job' } as const

const LINKS = {
  job: ['stdout', 'job_events', 'job_host_summaries', 'cancel', 'relaunch'],
  workflow: ['workflow_nodes', 'cancel', 'relaunch'],
}
const COUNTED_AS: Record<string, string> = { failed: 'failures', unreachable: 'dark' }

/** All that a list can be filtered by, but for numbers. */
export function outlineOf(record: JobRecord) {
  const { job, spec, progress, times } = record
  const [kind, status, template] = [kindOf(record), statusOf(record), progress?.awx]
  return {
    type: JOB_TYPES[kind],
    name: template?.name ?? job.part_of?.step ?? job.operate,
    status,
    failed: hasFailed(status),
    launch_type: awxLaunchType(spec),
    created: timeOf(times.accepted),
    started: timeOf(times.began),
    finished: timeOf(times.ended),
    unified_job_template: template?.id ?? null,
    [TEMPLATE_TYPES[kind]]: template?.id ?? null,
  }
}

/** Of two stats with one name, the later wins. */
function artifactsOf({ job, progress }: JobRecord): Fields {
  const inOrder = (own: NonNullable<typeof progress>) => ({
    steps: own.steps.toSorted((a, b) => a.stage - b.stage),
  })
  const sources = progress ? allStepsOf(inOrder(progress)).filter(({ inner }) => !inner) : [job]
  return Object.fromEntries(sources.flatMap(({ stats = {} }) => Object.entries(stats)))
}

function hostCountsOf({ job }: JobRecord) {
  const counts: Record<string, number> = {}
  for (const verdict of Object.values(job.hosts)) {
    const word = statusWord(verdict as Verdict)
    counts[COUNTED_AS[word] ?? word] = (counts[COUNTED_AS[word] ?? word] ?? 0) + 1
  }
  return counts
}

const files = new WeakMap<Backend, Map<string, Promise<RunbookView | undefined>>>()

/** Only its file says which input is which variable. It is read once for a request, and may be gone. */
function fileOf(backend: Backend, { job }: JobRecord): Promise<RunbookView | undefined> {
  const known = files.get(backend) ?? new Map<string, Promise<RunbookView | undefined>>()
  const [project, only] = [backend.runtime.projects.find(job.project), job.operate_args.runbook as string]
  const key = `${job.project} ${only}`
  if (project && !known.has(key)) {
    const reading = templatesOf(backend.runtime, project, { only })
    files.set(
      backend,
      known.set(
        key,
        reading.then(
          ([template]) => template?.runbook,
          () => undefined,
        ),
      ),
    )
  }
  return known.get(key) ?? Promise.resolve(undefined)
}

async function requestOf(backend: Backend, record: JobRecord) {
  const { operate_args: args, targets, patterns = targets } = record.job
  const given = (record.progress ? args.inputs : {}) as Fields | undefined
  const file = record.progress
    ? await fileOf(backend, record)
    : {
        name: '',
        extra_vars: args.extra_vars as Fields,
        steps: [{ request: { ...args, targets: patterns } }],
      }
  const unsorted = {
    name: '',
    inputs: Object.fromEntries(Object.keys(given ?? {}).map((name) => [name, {}])),
  }
  const runbook = file && !('error' in file) ? file : unsorted
  const form = formOf(runbook)
  return {
    description: file && 'description' in file ? file.description : '',
    playbook: playbookOf(runbook),
    ...settingsOf(runbook, form, given),
    ...(args.check === true && { job_type: 'check' }),
    ...(awxLaunchType(record.spec) === 'callback' && { limit: targets.join(',') }),
    extra_vars: stringifyExact({ ...variablesOf(runbook, form, given), ...(args.handed_vars as Fields) }),
  }
}

export async function jobView(backend: Backend, { id, record }: Numbered) {
  const { job, progress, times } = record
  const [kind, outline, template] = [kindOf(record), outlineOf(record), progress?.awx]
  const { organization, inventory } = placeOf(job.project, template ?? { id, name: '', kind })
  const source = job.part_of && (await backend.store.awxNumbers.numberOf(job.part_of.jid))
  const ofTemplate = template && { id: template.id, name: template.name, unified_job_type: outline.type }
  const templateUrl = template && urlOf(TEMPLATES[kind], template.id)
  const user = userOf(job.actor)
  return {
    id,
    ...outline,
    url: urlOf(JOBS[kind], id),
    related: {
      ...Object.fromEntries(LINKS[kind].map((link) => [link, urlOf(JOBS[kind], id, link)])),
      unified_job_template: templateUrl,
      [TEMPLATE_TYPES[kind]]: templateUrl,
      source_workflow_job: source && urlOf(JOBS.workflow, source),
    },
    summary_fields: {
      organization: kind === 'job' ? organization : undefined,
      inventory,
      unified_job_template: ofTemplate,
      [TEMPLATE_TYPES[kind]]: ofTemplate,
      created_by: user,
      source_workflow_job: source && { id: source },
    },
    modified: timeOf(times.ended ?? times.began ?? times.accepted),
    canceled_on: outline.status === 'canceled' ? outline.finished : null,
    elapsed: times.began ? Math.max(0, (times.ended ?? Date.now()) - times.began) / 1000 : 0,
    job_explanation: job.error || (job.waiting?.message ?? ''),
    result_traceback: '',
    event_processing_finished: isOver(outline.status),
    launched_by: { id: user.id, name: job.actor, type: 'user' },
    inventory: inventory?.id ?? null,
    scm_branch: job.ref ?? '',
    ...(await requestOf(backend, record)),
    artifacts: artifactsOf(record),
    ...(kind === 'job' && {
      organization: organization?.id,
      scm_revision: job.commit ?? '',
      execution_node: job.pool,
      passwords_needed_to_start: [],
      host_status_counts: hostCountsOf(record),
    }),
    exed: { jid: job.jid, project: job.project },
  }
}

/** The job exists, so a failure here must not be a 503, which says that it never runs. */
export async function created(backend: Backend, jid: string, more: Fields = {}): Promise<Answer> {
  const { awxNumbers, jobs } = backend.store
  try {
    const [id, record] = await Promise.all([awxNumbers.numberOf(jid), jobs.get(jid)])
    const view = await jobView(backend, { id, record })
    return { status: 201, headers: { location: view.url }, body: { [view.type]: id, ...more, ...view } }
  } catch (error) {
    return {
      status: 500,
      body: { detail: `The job ${jid} was accepted, but cannot be read: ${messageOf(error)}.` },
    }
  }
}
