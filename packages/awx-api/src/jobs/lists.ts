import type { JobFilter, JobRecord } from '@exed/store'
import type { Answer, Backend, Call } from '../call.js'
import type { Values } from '../lists/filter.js'
import { listOf, type Row } from '../lists/page.js'
import type { Template } from '../templates/catalog.js'
import { TEMPLATE_TYPES } from '../templates/views.js'
import { approvalOutline, approvalView, isAsked } from './approvals.js'
import { candidates, kindOf, visibleJobs } from './find.js'
import { jobView, outlineOf } from './views.js'

const AT_ONCE = 200

const TYPES = {
  jobs: ['job'],
  workflow_jobs: ['workflow_job'],
  workflow_approvals: ['workflow_approval'],
  unified_jobs: ['job', 'workflow_job', 'workflow_approval'],
}

/** All that is held of a job until the page is known, since there may be very many. */
interface Item {
  jid: string
  /** For an approval. */
  step?: string
  /** The jid of the run of which it is a part. */
  within?: string
  values: Values
}

function itemsOf(record: JobRecord): Item[] {
  const { jid, job, progress } = record
  const common = { created_by__username: job.actor }
  const approvals = (job.steps ?? []).filter(isAsked).map((step) => ({
    jid,
    step: step.name,
    within: jid,
    values: { ...approvalOutline(record, step), ...common },
  }))
  const values = {
    ...outlineOf(record),
    ...common,
    [`${TEMPLATE_TYPES[kindOf(record)]}__name`]: progress?.awx?.name,
  }
  return [...approvals.toReversed(), { jid, within: job.part_of?.jid, values }]
}

async function rowOf(backend: Backend, { jid, step: name, within, values }: Item): Promise<Row> {
  const { awxNumbers } = backend.store
  const [outer, id] = await Promise.all([
    within && awxNumbers.numberOf(within),
    awxNumbers.numberOf(name === undefined ? jid : `${jid}/${name}`),
  ])
  async function view() {
    const [record] = await visibleJobs(backend, [jid])
    const step = record?.job.steps?.find((own) => own.name === name)
    return record && (step ? approvalView(backend, { id, record, step }) : jobView(backend, { id, record }))
  }
  return { values: { ...values, id, unified_job_node__workflow_job: outer }, view }
}

export function listJobs(call: Call, collection: keyof typeof TYPES, template?: Template): Promise<Answer> {
  const narrowing: JobFilter | undefined = template && { projects: [template.project.name] }
  const isWanted = ({ values }: Item) =>
    TYPES[collection].includes(values.type as string) &&
    (!template || values.unified_job_template === template.id)

  return listOf(call, collection, async (filter) => {
    const items: Item[] = []
    for await (const records of candidates(call, filter, narrowing))
      for (const record of records) items.push(...itemsOf(record).filter(isWanted))
    // Those that have no number yet get theirs in the order of their age.
    items.reverse()
    const rows: Row[] = []
    for (let at = 0; at < items.length; at += AT_ONCE)
      rows.push(...(await Promise.all(items.slice(at, at + AT_ONCE).map((item) => rowOf(call, item)))))
    return rows
  })
}
