// The fields by which each kind of list can be filtered and ordered.
export type FieldType = 'integer' | 'id' | 'string' | 'boolean' | 'datetime'

export interface Model {
  /** As AWX's errors call it. */
  name: string
  fields: Record<string, FieldType>
  /** The default of `order_by`. */
  order?: string
  pageSize?: number
}

const NAMED = { id: 'integer', name: 'string' } as const
const IN_ORGANIZATION = { organization: 'id', organization__name: 'string' } as const

const TEMPLATE = {
  ...NAMED,
  ...IN_ORGANIZATION,
  type: 'string',
  description: 'string',
  inventory: 'id',
  inventory__name: 'string',
} as const

const RUN = {
  ...NAMED,
  type: 'string',
  status: 'string',
  failed: 'boolean',
  created: 'datetime',
  started: 'datetime',
  finished: 'datetime',
  unified_job_node__workflow_job: 'id',
} as const

const JOB = {
  ...RUN,
  launch_type: 'string',
  unified_job_template: 'id',
  job_template: 'id',
  job_template__name: 'string',
  workflow_job_template: 'id',
  workflow_job_template__name: 'string',
  created_by__username: 'string',
} as const

export const MODELS = {
  me: { name: 'User', fields: { id: 'integer', username: 'string' } },
  organizations: { name: 'Organization', fields: NAMED },
  inventories: { name: 'Inventory', fields: { ...NAMED, ...IN_ORGANIZATION } },
  job_templates: { name: 'JobTemplate', fields: { ...TEMPLATE, playbook: 'string' }, order: 'name' },
  workflow_job_templates: { name: 'WorkflowJobTemplate', fields: TEMPLATE, order: 'name' },
  unified_job_templates: { name: 'UnifiedJobTemplate', fields: TEMPLATE, order: 'name' },
  jobs: { name: 'Job', fields: JOB },
  workflow_jobs: { name: 'WorkflowJob', fields: JOB },
  unified_jobs: { name: 'UnifiedJob', fields: JOB },
  workflow_approvals: { name: 'WorkflowApproval', fields: RUN },
  workflow_job_nodes: {
    name: 'WorkflowJobNode',
    fields: {
      id: 'integer',
      identifier: 'string',
      do_not_run: 'boolean',
      job: 'id',
      job__name: 'string',
      job__status: 'string',
      workflow_job: 'id',
    },
  },
  job_events: {
    name: 'JobEvent',
    fields: {
      id: 'integer',
      counter: 'integer',
      created: 'datetime',
      event: 'string',
      failed: 'boolean',
      changed: 'boolean',
      host_name: 'string',
      play: 'string',
      task: 'string',
      stdout: 'string',
      start_line: 'integer',
      end_line: 'integer',
    },
    // The awx command reads only one more page once the job has ended.
    pageSize: 200,
  },
  job_host_summaries: {
    name: 'JobHostSummary',
    fields: {
      id: 'integer',
      host_name: 'string',
      failed: 'boolean',
      changed: 'integer',
      dark: 'integer',
      failures: 'integer',
      ok: 'integer',
      skipped: 'integer',
    },
  },
} satisfies Record<string, Model>

export type Collection = keyof typeof MODELS

/** For an OPTIONS request, from which the awx command makes its flags. */
export const describeFields = (fields: Record<string, string>) =>
  Object.fromEntries(
    Object.entries(fields).flatMap(([name, type]) => (name.includes('__') ? [] : [[name, { type }]])),
  )
