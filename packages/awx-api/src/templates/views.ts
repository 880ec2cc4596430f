import { may } from '@exed/access'
import { stringifyExact } from '@exed/core'
import { type Backend, urlOf } from '../call.js'
import type { Row } from '../lists/page.js'
import { type Template, TEMPLATES } from './catalog.js'
import { type Form, formOf, isRequired, neededVariables, playbookOf, settingsOf } from './form.js'
import { ALL_PROMPTS } from './prompts.js'

/** A runbook's file settles these. */
const NEVER_ASKED = ['inventory', 'credential', 'execution_environment', 'labels', 'instance_groups']

export const TEMPLATE_TYPES = { job: 'job_template', workflow: 'workflow_job_template' } as const

function flagsOf({ project }: Template, { prompts, questions, others }: Form) {
  return {
    ...Object.fromEntries(ALL_PROMPTS.map(([field, { flag }]) => [flag, prompts.has(field)])),
    ...Object.fromEntries(NEVER_ASKED.map((field) => [`ask_${field}_on_launch`, false])),
    ask_variables_on_launch: others !== undefined,
    ask_scm_branch_on_launch: project.config.refs.length > 0,
    survey_enabled: questions.size > 0,
  }
}

const defaultsOf = ({ runbook }: Template, form: Form) => ({
  ...settingsOf(runbook, form),
  scm_branch: '',
  extra_vars: runbook.extra_vars ? stringifyExact(runbook.extra_vars) : '',
})

function valuesOf({ id, name, kind, organization, inventory, runbook }: Template) {
  return {
    id,
    type: TEMPLATE_TYPES[kind],
    name,
    description: runbook.description ?? '',
    organization: organization?.id ?? null,
    inventory: inventory?.id ?? null,
    playbook: kind === 'job' ? playbookOf(runbook) : undefined,
  }
}

export function templateView({ caller }: Backend, template: Template) {
  const { id, kind, organization, inventory, project, runbook } = template
  const form = formOf(runbook)
  const links = ['launch', 'survey_spec', kind === 'job' ? 'jobs' : 'workflow_jobs']
  const work = { operate: 'runbook' as const, params: { runbook: runbook.name } }
  return {
    ...valuesOf(template),
    url: urlOf(TEMPLATES[kind], id),
    related: {
      ...Object.fromEntries(links.map((link) => [link, urlOf(TEMPLATES[kind], id, link)])),
      organization: organization && urlOf('organizations', organization.id),
      inventory: inventory && urlOf('inventories', inventory.id),
    },
    summary_fields: {
      organization,
      inventory,
      user_capabilities: { edit: false, delete: false, start: may(caller, { role: 'operator', work }) },
    },
    ...defaultsOf(template, form),
    ...flagsOf(template, form),
    exed: { project: project.name, runbook: runbook.name },
  }
}

export const templateRow = (backend: Backend, template: Template): Row => ({
  values: {
    ...valuesOf(template),
    organization__name: template.organization?.name,
    inventory__name: template.inventory?.name,
  },
  view: () => templateView(backend, template),
})

/** What a launch would need. */
export function launchView(template: Template) {
  const { id, name, kind, inventory, runbook } = template
  const form = formOf(runbook)
  return {
    can_start_without_user_input: !Object.values(form.inputs).some(isRequired),
    ...flagsOf(template, form),
    variables_needed_to_start: neededVariables(form),
    ...(kind === 'job'
      ? { passwords_needed_to_start: [], credential_needed_to_start: false, inventory_needed_to_start: false }
      : { node_templates_missing: [], node_prompts_rejected: [] }),
    [`${TEMPLATE_TYPES[kind]}_data`]: { id, name, description: runbook.description ?? '' },
    defaults: { ...defaultsOf(template, form), inventory: inventory ?? { id: null, name: null } },
  }
}

/** The awx command asks for these at the template 1, whichever it is to launch. */
export const LAUNCH_FIELDS = {
  extra_vars: 'json',
  inventory: 'id',
  scm_branch: 'string',
  ...Object.fromEntries(ALL_PROMPTS.map(([field, { type }]) => [field, type])),
  // It would drop a flag that is not listed, and the launch would go ahead without a word.
  credentials: 'list_of_ids',
  credential_passwords: 'json',
  execution_environment: 'id',
  labels: 'field',
  instance_groups: 'field',
}
