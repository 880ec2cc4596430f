import { type Static, Type } from '@sinclair/typebox'
import { choice } from './schema.js'

const Steps = Type.Optional(Type.Array(Type.Record(Type.String(), Type.Unknown())))

export const RunbookSchema = Type.Object(
  {
    name: Type.String(),
    title: Type.Optional(Type.String({ description: 'To be shown in place of its name' })),
    description: Type.Optional(Type.String()),
    awx_id: Type.Optional(Type.Integer({ description: 'Its number under /api/v2/, if its file fixes that' })),
    awx: Type.Optional(
      Type.Object({
        kind: Type.Optional(choice(['job', 'workflow'])),
        organization: Type.Optional(Type.String()),
        inventory: Type.Optional(Type.String()),
        project_branch: Type.Optional(Type.String()),
      }),
    ),
    extra_vars: Type.Optional(
      Type.Record(Type.String(), Type.Unknown(), { description: 'For all its playbooks' }),
    ),
    inputs: Type.Optional(
      Type.Record(Type.String(), Type.Record(Type.String(), Type.Unknown()), {
        description:
          'A JSON Schema for each. One with `choices` has them as its `enum`, or a `choices_error`',
      }),
    ),
    steps: Steps,
    on_failure: Steps,
    always: Steps,
    error: Type.Optional(Type.String({ description: 'In place of the rest, if its file is broken' })),
  },
  { title: 'Runbook' },
)

export type RunbookView = Static<typeof RunbookSchema>
