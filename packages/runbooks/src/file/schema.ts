// The form of a runbook's file.
import {
  choice,
  label,
  OPERATION_NAMES,
  type OperationName,
  textLike,
  type TProperties,
  type TSchema,
  Type,
} from '@exed/core'
import { bodySchema } from '@exed/plugins/requests'
import type { Runtime } from '@exed/runtime'
import { allowingReferences } from '../references.js'

const CLOSED = { additionalProperties: false }
const MOST_STEPS = 100
const MOST_SCHEDULES = 100

const oneLine = (maxLength: number, description: string) =>
  textLike(/^[^\s\p{Cc}]([^\p{Cc}]*[^\s\p{Cc}])?$/u, 'a name on one line', { maxLength, description })
const name = oneLine(100, 'No other step has it')
const anyFields = (description: string) => Type.Object({}, { description })
const listOf = (step: TSchema, description: string, minItems = 0) =>
  Type.Array(step, { minItems, maxItems: MOST_STEPS, description })

const seconds = (description: string) =>
  Type.Unsafe<number | string>({
    type: ['number', 'string'],
    description: `${description}: seconds, or a time such as 10m`,
    'x-expected': 'seconds, or a time such as 10m',
  })
const flag = (description: string) => Type.Optional(Type.Boolean({ description }))
const followed = (description: string) =>
  Type.Optional(Type.Array(Type.String(), { maxItems: MOST_STEPS, description }))

const EDGES = {
  after: Type.Optional(
    Type.Object(
      {
        success: followed('It follows the success of these steps'),
        failure: followed('It follows their failure'),
        always: followed('It follows either'),
      },
      {
        ...CLOSED,
        description: 'Without it, the step follows the success of the one before',
        'x-expected': 'lists of steps under success, failure or always, as in {success: [build]}',
      },
    ),
  ),
  join: Type.Optional(choice(['all', 'any'], { description: 'How many of "after" have to hold' })),
}

const stepWith = (fields: TProperties) => Type.Object({ name, ...fields, ...EDGES }, CLOSED)
const repeatOnRetry = { repeat_on_retry: flag('A retry runs it again, though it was done') }

/** By the key that tells each from the others. */
export const STEP_KINDS = {
  approve: stepWith({
    approve: Type.String({ minLength: 1, maxLength: 2000, description: 'The question for an approver' }),
    timeout: Type.Optional(seconds('How long it waits for an answer')),
  }),
  wait: stepWith({ wait: seconds('How long to wait'), ...repeatOnRetry }),
  refresh: stepWith({
    refresh: choice(['inventory'], { description: 'The steps behind it find their hosts at their turn' }),
  }),
  operate: stepWith({
    operate: choice(OPERATION_NAMES),
    request: anyFields("That operation's POST body"),
    ...repeatOnRetry,
    retries: Type.Optional(
      Type.Integer({ minimum: 0, maximum: 100, description: 'How often it is tried again if it fails' }),
    ),
    delay: Type.Optional(seconds('How long to wait before each of those')),
    stats_as_vars: flag('It gets the stats of the steps before it as variables'),
    fresh_hosts: flag('It reads the inventory again at its turn, and finds its hosts then'),
    vars: Type.Optional(
      anyFields('For a playbook: variables that Ansible evaluates, and that all others win over'),
    ),
    hand_down: Type.Optional(
      Type.Array(choice(['stats', 'vars']), {
        uniqueItems: true,
        description: "For a runbook: what its playbooks get of this run's, the weakest first",
      }),
    ),
  }),
}

export const parallelStep = (step: TSchema) =>
  Type.Object(
    { name: Type.Optional(name), parallel: listOf(step, 'Steps that run at the same time', 1), ...EDGES },
    CLOSED,
  )

const inProject = (description: string) =>
  Type.Optional(
    textLike(/^(?!\/|~|(.*\/)?\.\.(\/|$))[^\p{Cc}]+$/u, 'a path within the project', { description }),
  )

const Input = Type.Object(
  {
    secret: flag('It is masked in output, and never shown'),
    optional: flag('It may be left out, and then so is every key that it stands for'),
    multiline: flag('The console gives it room for a long text'),
    hosts: Type.Optional(
      Type.String({ minLength: 1, description: 'It is a choice among the hosts of this pattern' }),
    ),
    variable: Type.Optional(Type.String({ description: "The run's playbooks get it under this name" })),
    variables: flag("It is a map of more variables for the run's playbooks"),
    prefill: Type.Optional(
      Type.Unknown({ description: 'What a form starts with. Unlike a default, it has to be sent' }),
    ),
    patterns: flag('With hosts: it may be a group or a pattern within those'),
    choices: Type.Optional(
      Type.Object(
        {
          tags: Type.Optional(Type.String({ minLength: 1, description: 'The git tags that match this' })),
          file: inProject('A file with a choice on each line, or a list in YAML or JSON'),
          program: inProject('A program that prints a choice on each line, or a list in JSON'),
        },
        { ...CLOSED, 'x-expected': 'one of {tags: PATTERN}, {file: PATH} and {program: PATH}' },
      ),
    ),
  },
  { description: 'A JSON Schema. The input is required unless it has a default or is optional' },
)

const optionalText = (description: string) => Type.Optional(Type.String({ maxLength: 4096, description }))
const webhooks = (description: string) => Type.Optional(Type.Array(label(), { description }))

const Schedule = Type.Object(
  {
    title: Type.Optional(oneLine(512, 'What playbooks get as awx_schedule_name')),
    cron: optionalText('Five fields, or six with seconds first'),
    rrule: optionalText('A recurrence of RFC 5545, in place of cron'),
    tz: optionalText('An IANA time zone; UTC by default'),
    paused: flag('It starts out paused'),
    inputs: Type.Optional(anyFields("Values for the runbook's inputs")),
    check: flag('Its runs are dry runs'),
    diff: flag('They report changes to files as diffs'),
    credentials: Type.Optional(Type.Array(label(), { description: 'Named credentials for all steps' })),
    on_conflict: Type.Optional(choice(['reject', 'queue'])),
  },
  CLOSED,
)

const Awx = Type.Object(
  {
    kind: Type.Optional(choice(['job', 'workflow'], { description: 'Which kind of template it is' })),
    organization: optionalText('The name of its organization'),
    inventory: optionalText('The name of its inventory'),
    project_branch: optionalText("The branch of AWX's project, if the template had another"),
  },
  { ...CLOSED, description: "What AWX knew of it. Its playbooks get AWX's variables" },
)

export const fileSchema = (step: TSchema) =>
  Type.Object(
    {
      title: Type.Optional(oneLine(512, "Shown in place of the file's name")),
      description: Type.Optional(Type.String()),
      awx_id: Type.Optional(
        Type.Integer({ minimum: 1, maximum: 2 ** 31 - 1, description: 'Its number under /api/v2/' }),
      ),
      awx: Type.Optional(Awx),
      inputs: Type.Optional(Type.Object({}, { additionalProperties: Input })),
      extra_vars: Type.Optional(anyFields('Variables for all its playbooks, passed as data')),
      notify: Type.Optional(
        Type.Object(
          {
            success: webhooks('These webhooks hear of each run that is done'),
            failure: webhooks('These hear of any other end'),
            approval: webhooks('These hear when it waits for an approval'),
          },
          { ...CLOSED, 'x-expected': 'lists of webhooks under success, failure or approval' },
        ),
      ),
      schedules: Type.Optional(
        Type.Object({}, { additionalProperties: Schedule, maxProperties: MOST_SCHEDULES }),
      ),
      steps: listOf(step, 'They run in order, unless they say what they follow', 1),
      on_failure: Type.Optional(listOf(step, 'They run if one of the steps has failed')),
      always: Type.Optional(listOf(step, 'They run last, even after a failure or a cancel')),
    },
    // As in Compose files, these are a place for YAML's anchors.
    { ...CLOSED, patternProperties: { '^x-': {} } },
  )

/** What the run settles for all its steps. */
export const OF_THE_RUN = ['ref', 'on_conflict', 'run_at', 'override_freeze']

export function requestSchema(plugins: Runtime['plugins'], operate: OperationName): TSchema {
  const { title: _, properties, ...rest } = bodySchema(plugins, operate)
  const own = Object.entries(properties).filter(([field]) => !OF_THE_RUN.includes(field))
  return { ...rest, properties: Object.fromEntries(own) }
}

/** For editors. The server also checks what no schema can say, such as that an input is declared. */
export function publishedSchema(plugins: Runtime['plugins']): object {
  const defined = (part: string) => ({ $ref: `#/definitions/${part}` }) as unknown as TSchema
  const having = (field: string, form: object, others: object) => ({
    if: { type: 'object', required: [field] },
    // oxlint-disable-next-line unicorn/no-thenable
    then: form,
    else: others,
  })
  const requests = OPERATION_NAMES.map((operate) => ({
    if: { not: { properties: { operate: { const: operate } } } },
    else: {
      properties: { request: allowingReferences(requestSchema(plugins, operate), defined('reference')) },
    },
  }))
  const reference = (key: string, description: string, more?: TProperties) =>
    Type.Object({ [key]: Type.String({ description }), ...more }, CLOSED)
  const otherwise = {
    else: Type.Optional(Type.Unknown({ description: 'The value if the input is left out' })),
  }
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'EXEd runbook',
    ...fileSchema(defined('step')),
    definitions: {
      step: having(
        'parallel',
        parallelStep(defined('operation')),
        (['approve', 'wait', 'refresh'] as const).reduce<object>(
          (others, kind) => having(kind, STEP_KINDS[kind], others),
          defined('operation'),
        ),
      ),
      operation: { ...STEP_KINDS.operate, allOf: requests },
      reference: {
        anyOf: [
          reference('$input', 'The name of an input', otherwise),
          reference('$stat', 'STEP.NAME, from set_stats'),
        ],
      },
    },
  }
}
