// An estate with the traps of a real one: AWX's order of variables, failure branches, a nested workflow, and a source with a credential.
import {
  credential,
  gitProject,
  inventory,
  key,
  keyOf,
  LOCAL,
  MACHINE,
  node,
  notifier,
  question,
  schedule,
  source,
  team,
  template,
  typeKey,
  workflow,
} from '../../../test/support/awx-export.js'

const ENCRYPTED = '$encrypted$'

export function estate(repository, hookUrl = 'https://hooks.example.test/awx') {
  const cmdbType = typeKey('CMDB API', 'cloud')
  const cmdb = credential('CMDB live', cmdbType, {
    url: 'https://cmdb.example.test',
    realm: 'live',
    token: ENCRYPTED,
  })
  const fleet = credential('Fleet SSH', MACHINE, {
    username: 'deploy',
    become_username: 'app',
    become_password: ENCRYPTED,
  })
  const site = gitProject('Site', repository, { scm_update_on_launch: true })
  const production = inventory(
    'Production',
    [
      'db1',
      { name: 'web1', variables: 'motd: |\n  Grüße\n  line two' },
      { name: 'web2', variables: '{"size": 1.0}' },
      { name: 'web3', enabled: false },
    ],
    {
      web: { hosts: ['web1', 'web2', 'web3'], children: ['canary'], variables: 'mode: 0644\ntier: awx' },
      canary: { hosts: ['web1'] },
    },
    { variables: `---\n${LOCAL}` },
  )
  const lab = inventory('Lab', [], {}, { variables: LOCAL })
  const labSource = source('lab', lab, {
    source: 'scm',
    source_path: 'lab.sh',
    source_vars: 'LAB_SITE: north',
    update_on_launch: true,
    source_project: key(site),
    credential: key(cmdb),
  })
  const hook = notifier('Change log', {
    notification_type: 'webhook',
    notification_configuration: { url: hookUrl, headers: { 'X-Api-Key': 'header-secret' } },
  })
  const job = (name, of, more) =>
    template(name, { playbook: 'plays/tell.yml', project: key(site), inventory: of && key(of), ...more })
  const nightly = schedule(
    'Nightly build',
    keyOf('job_template', 'Deploy Web'),
    'DTSTART;TZID=Europe/Paris:20260105T010000 RRULE:FREQ=DAILY EXRULE:FREQ=WEEKLY;BYDAY=SA,SU',
    {
      limit: 'canary',
      inventory: key(production),
      extra_data: { version: 'nightly' },
    },
  )
  const deploy = job('Deploy Web', production, {
    limit: 'web',
    extra_vars: 'a: template\nb: template\ndir: "/srv/{{ version }}"',
    ask_variables_on_launch: true,
    ask_limit_on_launch: true,
    survey_enabled: true,
    host_config_key: 'callback-secret',
    related: {
      credentials: [key(cmdb), key(fleet)],
      schedules: [nightly],
      survey_spec: {
        spec: [
          question('version', 'text', { required: true, min: 1 }),
          ...[...'bcde'].map((name) => question(name, 'text', { default: 'survey' })),
          question('zones', 'multiselect', { choices: 'eu\nus', default: 'eu' }),
          question('db_password', 'password', { default: ENCRYPTED }),
        ],
      },
    },
  })
  const smoke = job('Smoke test', lab)
  const empty = inventory('Empty', [])
  const provision = job('Provision', empty, { playbook: 'plays/local.yml' })
  const rollback = job('Rollback', production, { ask_limit_on_launch: true })
  const restart = job('Restart', undefined, { ask_inventory_on_launch: true, limit: 'db1' })
  const verify = workflow(
    'Verify',
    {
      extra_vars: '{"a": "verify", "f": "verify"}',
      related: {
        workflow_nodes: [
          node('594d1adc-1b4b-483f-997b-ae60c30ae749', smoke, { failure: ['restart'] }),
          node('restart', restart, { inventory: key(production) }),
          node('deleted', undefined, { always: ['restart'] }),
        ],
      },
    },
    null,
  )
  const release = workflow('Release', {
    extra_vars: 'e: workflow\nf: "{{ as written }}"',
    survey_enabled: true,
    ask_limit_on_launch: true,
    ask_variables_on_launch: true,
    related: {
      survey_spec: { spec: [question('version', 'text', { required: true, min: 1 })] },
      notification_templates_success: [key(hook)],
      workflow_nodes: [
        node('sync-project', site, { success: ['approve'] }),
        node('sync-inventory', labSource, { success: ['approve'] }),
        node('approve', undefined, {
          approval: { name: 'Go ahead?', timeout: 1800 },
          all_parents_must_converge: true,
          success: ['canary'],
        }),
        node('canary', deploy, {
          limit: 'canary',
          extra_data: { version: '0', c: 'node', db_password: ENCRYPTED },
          success: ['everyone'],
          failure: ['rollback'],
        }),
        node('everyone', deploy, {
          limit: 'web:!canary',
          extra_data: { version: '0', c: 'node', d: 'node' },
          success: ['verify'],
          failure: ['rollback'],
        }),
        node('verify', verify),
        node('rollback', rollback, { limit: 'db1' }),
      ],
    },
  })
  const injectors = {
    env: { CMDB_TOKEN: '{{ token }}', CMDB_CONFIG: '{{ tower.filename.config }}' },
    file: {
      'template.config': 'url={{ url }}\n{% if proxy %}proxy={{ proxy }}{% else %}direct{% endif %}\n',
    },
    extra_vars: { cmdb_realm: '{{ realm }}', cmdb_verify: '{{ verify }}' },
  }
  return {
    users: [{ username: 'operator1', password: ENCRYPTED }],
    teams: [team('Operators')],
    credential_types: [
      {
        name: 'CMDB API',
        inputs: { fields: [{ id: 'verify', type: 'boolean' }] },
        injectors,
        natural_key: cmdbType,
      },
    ],
    credentials: [cmdb, fleet],
    notification_templates: [hook],
    projects: [site],
    inventory: [production, lab, empty],
    inventory_sources: [labSource],
    job_templates: [deploy, smoke, rollback, restart, provision],
    workflow_job_templates: [release, verify],
    schedules: [nightly],
  }
}
