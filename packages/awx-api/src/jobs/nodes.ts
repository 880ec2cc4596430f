// The steps of a run, as a workflow's nodes.
import { STEP_CONDITIONS, type StepView } from '@exed/core'
import { type Backend, urlOf } from '../call.js'
import type { Row } from '../lists/page.js'
import { isAsked } from './approvals.js'
import { JOBS, type Numbered } from './find.js'
import { hasFailed, statusOf, statusOfStep } from './status.js'
import { JOB_TYPES } from './views.js'

const followed = (steps: StepView[], { after, section, stage }: StepView): NonNullable<StepView['after']> =>
  after ?? {
    success: steps.flatMap((other) =>
      other.section === section && other.stage === stage - 1 ? other.name : [],
    ),
  }

/** The run tells of each of its steps, so this shows no more of one in another project than the run does. */
export async function nodeRows({ store }: Backend, { id: workflow, record }: Numbered): Promise<Row[]> {
  const steps = record.job.steps!
  const numbers = await Promise.all(
    steps.map(({ name }) => store.awxNumbers.numberOf(`${record.jid}/${name}`)),
  )
  const jids = steps.flatMap(({ jid }) => jid ?? [])
  const jobs = new Map((jids.length > 0 ? await store.jobs.getMany(jids) : []).map((own) => [own.jid, own]))
  const parents = steps.map((step) => followed(steps, step))

  async function rowOf(step: StepView, at: number): Promise<Row> {
    const [id, template, own] = [
      numbers[at]!,
      record.progress!.steps[at]!.inner?.awx,
      jobs.get(step.jid ?? ''),
    ]
    const kind = template?.kind ?? 'job'
    const type = step.approve === undefined ? JOB_TYPES[kind] : 'workflow_approval'
    const name = step.approve ?? template?.name ?? step.name
    const status = own ? statusOf(own) : statusOfStep(step)
    const job = own ? await store.awxNumbers.numberOf(own.jid) : isAsked(step) ? id : null
    const values = {
      id,
      identifier: step.name,
      job,
      workflow_job: workflow,
      do_not_run: step.phase === 'skipped',
    }
    const edges = () =>
      STEP_CONDITIONS.map((condition) => [
        `${condition}_nodes`,
        numbers.filter((_, other) => parents[other]![condition]?.includes(step.name)),
      ])
    const view = () => ({
      ...values,
      type: 'workflow_job_node',
      url: urlOf('workflow_job_nodes', id),
      related: {
        job: job === null ? undefined : urlOf(own ? JOBS[kind] : 'workflow_approvals', job),
        workflow_job: urlOf(JOBS.workflow, workflow),
      },
      summary_fields: {
        job: job === null ? undefined : { id: job, name, type, status, failed: hasFailed(status!) },
        workflow_job: { id: workflow, name: record.progress!.awx?.name },
        unified_job_template: { id: template?.id ?? null, name, unified_job_type: type },
      },
      unified_job_template: template?.id ?? null,
      ...(Object.fromEntries(edges()) as object),
      all_parents_must_converge: step.join !== 'any',
    })
    return { values: { ...values, ...(job !== null && { job__name: name, job__status: status }) }, view }
  }
  return Promise.all(steps.map(rowOf))
}
