// Builds exports in the shape that awxkit 24.6.1 writes, with the fields that a case needs.
export const keyOf = (type, name, organization = 'Platform') => ({
  organization: organization && { name: organization, type: 'organization' },
  name,
  type,
})

const thing = (type) => (name, fields, organization) => ({
  name,
  ...fields,
  natural_key: keyOf(type, name, organization),
})
export const [project, template, workflow, team, notifier] = [
  'project',
  'job_template',
  'workflow_job_template',
  'team',
  'notification_template',
].map(thing)
export const key = ({ natural_key }) => natural_key

export const gitProject = (name, scm_url, more) =>
  project(name, { scm_type: 'git', scm_url, scm_branch: 'main', ...more })

/** `groups` are by name, as `{hosts, children, variables}`. */
export function inventory(name, hosts, groups = {}, more = {}) {
  const named = (type, names = []) =>
    names.map((one) => ({ name: one, inventory: keyOf('inventory', name), type }))
  const related = {
    hosts: hosts.map((host) => ({
      enabled: true,
      variables: '',
      ...(typeof host === 'string' ? { name: host } : host),
    })),
    groups: Object.entries(groups).map(([group, { variables = '', ...own }]) => ({
      name: group,
      variables,
      related: { hosts: named('host', own.hosts), children: named('group', own.children) },
    })),
  }
  return thing('inventory')(name, { ...more, related })
}

export const source = (name, of, fields) => ({
  name,
  inventory: key(of),
  ...fields,
  natural_key: { name, inventory: key(of), type: 'inventory_source' },
})

export const typeKey = (name, kind) => ({ name, kind, type: 'credential_type' })
export const MACHINE = typeKey('Machine', 'ssh')

export const credential = (name, credential_type, inputs) => ({
  name,
  inputs,
  credential_type,
  natural_key: { ...keyOf('credential', name), credential_type },
})

export const question = (variable, type, more) => ({
  variable,
  type,
  question_name: variable,
  required: false,
  default: '',
  ...more,
})

export const schedule = (name, of, rrule, more) => ({
  name,
  rrule,
  enabled: true,
  unified_job_template: of,
  ...more,
  natural_key: { unified_job_template: of, name, type: 'schedule' },
})

/** `edges` names its children under success, failure and always. */
export function node(identifier, of, { success, failure, always, approval, credentials, ...fields } = {}) {
  const children = (names = []) =>
    names.map((name) => ({ identifier: name, type: 'workflow_job_template_node' }))
  const related = {
    success_nodes: children(success),
    failure_nodes: children(failure),
    always_nodes: children(always),
    create_approval_template: approval,
    credentials,
  }
  return { identifier, unified_job_template: of && key(of), ...fields, related }
}

export const LOCAL = "ansible_connection: local\nansible_python_interpreter: '{{ ansible_playbook_python }}'"
