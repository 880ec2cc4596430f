// The parts of an export that are read. Other fields may be there, and any but a name may be null or absent.
import { type Static, type TProperties, type TSchema, Type } from '@exed/core'

export type Fields = Record<string, unknown>

const maybe = <T extends TSchema>(schema: T) =>
  Type.Optional(Type.Unsafe<Static<T> | null>({ ...schema, type: [schema.type, 'null'] }))
const list = <T extends TSchema>(item: T) => maybe(Type.Array(item))
const [text, flag, count] = [maybe(Type.String()), maybe(Type.Boolean()), maybe(Type.Integer())]
const fields = maybe(Type.Unsafe<Fields>({ type: 'object' }))
const each = <Name extends string, T>(schema: T, ...names: Name[]) =>
  Object.fromEntries(names.map((name) => [name, schema])) as Record<Name, T>

/** An export has no numbers. An object is known by its type, its name and those of what it belongs to. */
export interface Key {
  type: string
  name?: string
  kind?: string
  identifier?: string
  organization?: Key | null
  inventory?: Key | null
  credential_type?: Key | null
  unified_job_template?: Key | null
}

const KeySchema = Type.Unsafe<Key>(Type.Object({ type: Type.String(), name: Type.Optional(Type.String()) }))
const [key, keys] = [maybe(KeySchema), list(KeySchema)]
const thing = <Own extends TProperties>(own: Own) =>
  Type.Object({ name: Type.String(), description: text, natural_key: KeySchema, ...own })
const related = <Own extends TProperties>(own: Own) => maybe(Type.Object(own))

const NOTICES = each(
  keys,
  'notification_templates_started',
  'notification_templates_success',
  'notification_templates_error',
  'notification_templates_approvals',
)

/** What a template has, and what a node, a schedule or a workflow may put in its place. */
const PROMPTS = {
  inventory: key,
  ...each(text, 'scm_branch', 'job_type', 'job_tags', 'skip_tags', 'limit'),
  ...each(count, 'verbosity', 'forks', 'job_slice_count', 'timeout'),
  diff_mode: flag,
  execution_environment: key,
}

const Schedule = thing({
  ...PROMPTS,
  rrule: Type.String(),
  enabled: flag,
  extra_data: fields,
  unified_job_template: key,
  related: related({ credentials: keys }),
})

const Question = Type.Object({
  variable: Type.String(),
  type: Type.String(),
  ...each(text, 'question_name', 'question_description'),
  required: flag,
  ...each(Type.Optional(Type.Unknown()), 'default', 'min', 'max', 'choices'),
})

const LAUNCHED = {
  ...PROMPTS,
  ...each(text, 'extra_vars', 'webhook_service'),
  survey_enabled: flag,
  ...each(
    flag,
    'ask_variables_on_launch',
    'ask_limit_on_launch',
    'ask_tags_on_launch',
    'ask_skip_tags_on_launch',
    'ask_job_type_on_launch',
    'ask_diff_mode_on_launch',
    'ask_verbosity_on_launch',
    'ask_forks_on_launch',
    'ask_timeout_on_launch',
    'ask_job_slice_count_on_launch',
    'ask_inventory_on_launch',
    'ask_credential_on_launch',
    'ask_scm_branch_on_launch',
    'ask_execution_environment_on_launch',
    'ask_instance_groups_on_launch',
  ),
}

const OF_LAUNCHED = {
  ...NOTICES,
  schedules: list(Schedule),
  labels: list(Type.Object({ name: Type.String() })),
  survey_spec: related({ spec: list(Question) }),
}

const Template = thing({
  ...LAUNCHED,
  project: key,
  ...each(text, 'playbook', 'start_at_task', 'host_config_key'),
  ...each(flag, 'become_enabled', 'force_handlers', 'use_fact_cache', 'allow_simultaneous'),
  related: related({ ...OF_LAUNCHED, credentials: keys }),
})

const Node = Type.Object({
  ...PROMPTS,
  identifier: Type.String(),
  extra_data: fields,
  all_parents_must_converge: flag,
  unified_job_template: key,
  related: related({
    ...each(keys, 'credentials', 'success_nodes', 'failure_nodes', 'always_nodes'),
    create_approval_template: related({ name: Type.String(), description: text, timeout: count }),
  }),
})

const Workflow = thing({ ...LAUNCHED, related: related({ ...OF_LAUNCHED, workflow_nodes: list(Node) }) })

const Host = Type.Object({
  name: Type.String(),
  ...each(text, 'description', 'variables'),
  enabled: flag,
  related: related({ groups: keys }),
})

const Group = Type.Object({
  name: Type.String(),
  ...each(text, 'description', 'variables'),
  related: related({ hosts: keys, children: keys }),
})

const Inventory = thing({
  ...each(text, 'kind', 'host_filter', 'variables'),
  related: related({ hosts: list(Host), groups: list(Group) }),
})

const Source = thing({
  ...each(
    text,
    'source',
    'source_path',
    'source_vars',
    'scm_branch',
    'enabled_var',
    'enabled_value',
    'host_filter',
    'limit',
  ),
  update_on_launch: flag,
  ...each(key, 'credential', 'inventory', 'source_project'),
  related: related({ ...NOTICES, schedules: list(Schedule), credentials: keys }),
})

const Project = thing({
  ...each(text, 'scm_type', 'scm_url', 'scm_branch', 'scm_refspec', 'local_path'),
  ...each(flag, 'scm_update_on_launch', 'scm_track_submodules', 'allow_override'),
  scm_update_cache_timeout: count,
  ...each(key, 'credential', 'default_environment', 'signature_validation_credential'),
  related: related({ ...NOTICES, schedules: list(Schedule) }),
})

const Credential = thing({ inputs: fields, credential_type: KeySchema, user: fields })

const Injectors = Type.Object({ env: fields, file: fields, extra_vars: fields })
const CredentialType = thing({
  inputs: related({ fields: list(Type.Object({ id: Type.String(), type: text, secret: flag })) }),
  injectors: maybe(Injectors),
})

const Notifier = thing({
  notification_type: Type.String(),
  notification_configuration: fields,
  messages: fields,
})
const Organization = thing({ max_hosts: count, related: related({ ...NOTICES, galaxy_credentials: keys }) })
const User = Type.Object({ username: Type.String(), ...each(flag, 'is_superuser', 'is_system_auditor') })

export const ExportSchema = Type.Object({
  users: list(User),
  organizations: list(Organization),
  teams: list(thing({})),
  credential_types: list(CredentialType),
  credentials: list(Credential),
  notification_templates: list(Notifier),
  projects: list(Project),
  inventory: list(Inventory),
  inventory_sources: list(Source),
  job_templates: list(Template),
  workflow_job_templates: list(Workflow),
  execution_environments: list(thing({ image: text })),
  applications: list(thing({})),
  schedules: list(Schedule),
})

export type Export = Static<typeof ExportSchema>
export type Thing = Static<ReturnType<typeof thing<{}>>>
export type Prompts = Pick<Schedule, keyof typeof PROMPTS>
export type Schedule = Static<typeof Schedule>
export type Question = Static<typeof Question>
export type Template = Static<typeof Template>
export type Node = Static<typeof Node>
export type Workflow = Static<typeof Workflow>
export type Host = Static<typeof Host>
export type Inventory = Static<typeof Inventory>
export type Source = Static<typeof Source>
export type Project = Static<typeof Project>
export type Credential = Static<typeof Credential>
export type CredentialType = Static<typeof CredentialType>
export type Injectors = Static<typeof Injectors>
export type Notifier = Static<typeof Notifier>
export type Organization = Static<typeof Organization>

/** In place of every secret. */
export const ENCRYPTED = '$encrypted$'
