import { type Static, Type } from '@sinclair/typebox'

const Steps = Type.Optional(Type.Array(Type.Record(Type.String(), Type.Unknown())))

export const RunbookSchema = Type.Object(
  {
    name: Type.String(),
    title: Type.Optional(Type.String({ description: 'To be shown in place of its name' })),
    description: Type.Optional(Type.String()),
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
