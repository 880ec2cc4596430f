// The form of a runbook's file.
import { choice, STEP_OPERATIONS, type StepOperation, textLike, type TSchema, Type } from '@exed/core'
import { bodySchema } from '@exed/plugins/requests'
import type { Runtime } from '@exed/runtime'
import { allowingReferences } from './references.js'

const CLOSED = { additionalProperties: false }
const MOST_STEPS = 100

const name = textLike(/^[^\s\p{Cc}]([^\p{Cc}]*[^\s\p{Cc}])?$/u, 'a name on one line', {
  maxLength: 100,
  description: 'No other step has it',
})
const anyFields = (description: string) => Type.Object({}, { description })
const listOf = (step: TSchema, description: string, minItems = 0) =>
  Type.Array(step, { minItems, maxItems: MOST_STEPS, description })

export const OperationStep = Type.Object(
  {
    name,
    operate: choice(STEP_OPERATIONS),
    request: anyFields("That operation's POST body"),
    repeat_on_retry: Type.Optional(
      Type.Boolean({ description: 'A retry runs it again, though it was done' }),
    ),
  },
  CLOSED,
)

export const ApprovalStep = Type.Object(
  { name, approve: Type.String({ minLength: 1, maxLength: 2000, description: 'The question for an admin' }) },
  CLOSED,
)

export const parallelStep = (step: TSchema) =>
  Type.Object(
    { name: Type.Optional(name), parallel: listOf(step, 'Steps that run at the same time', 1) },
    CLOSED,
  )

const Input = Type.Object(
  {
    secret: Type.Optional(Type.Boolean({ description: 'It is masked in output, and never shown' })),
    hosts: Type.Optional(
      Type.String({ minLength: 1, description: 'It is a choice among the hosts of this pattern' }),
    ),
  },
  { description: 'A JSON Schema. The input is required unless it has a default' },
)

export const fileSchema = (step: TSchema) =>
  Type.Object(
    {
      description: Type.Optional(Type.String()),
      inputs: Type.Optional(Type.Object({}, { additionalProperties: Input })),
      steps: listOf(step, 'They run in order, until one fails', 1),
      on_failure: Type.Optional(listOf(step, 'They run if one of the steps has failed')),
      always: Type.Optional(listOf(step, 'They run last, even after a failure or a cancel')),
    },
    // As in Compose files, these are a place for YAML's anchors.
    { ...CLOSED, patternProperties: { '^x-': {} } },
  )

/** What the run settles for all its steps. */
export const OF_THE_RUN = ['project', 'ref', 'on_conflict', 'run_at', 'override_freeze']

export function requestSchema(plugins: Runtime['plugins'], operate: StepOperation): TSchema {
  const { title: _, properties, ...rest } = bodySchema(plugins, operate)
  const own = Object.entries(properties).filter(([field]) => !OF_THE_RUN.includes(field))
  return { ...rest, properties: Object.fromEntries(own) }
}

/** For editors. The server also checks what no schema can say, such as that an input is declared. */
export function publishedSchema(plugins: Runtime['plugins']): object {
  const defined = (part: string) => ({ $ref: `#/definitions/${part}` }) as unknown as TSchema
  const having = (field: string, form: object, otherwise: object) => ({
    if: { type: 'object', required: [field] },
    // oxlint-disable-next-line unicorn/no-thenable
    then: form,
    else: otherwise,
  })
  const requests = STEP_OPERATIONS.map((operate) => ({
    if: { not: { properties: { operate: { const: operate } } } },
    else: {
      properties: { request: allowingReferences(requestSchema(plugins, operate), defined('reference')) },
    },
  }))
  const reference = (key: string, description: string) =>
    Type.Object({ [key]: Type.String({ description }) }, CLOSED)
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'EXEd runbook',
    ...fileSchema(defined('step')),
    definitions: {
      step: having(
        'parallel',
        parallelStep(defined('operation')),
        having('approve', ApprovalStep, defined('operation')),
      ),
      operation: { ...OperationStep, allOf: requests },
      reference: {
        anyOf: [reference('$input', 'The name of an input'), reference('$stat', 'STEP.NAME, from set_stats')],
      },
    },
  }
}
