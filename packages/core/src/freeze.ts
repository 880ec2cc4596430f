import { type Static, Type } from '@sinclair/typebox'
import { ProjectFields } from './project.js'
import { Targets } from './requests.js'
import { rfc3339 } from './time.js'

export const FreezeBody = Type.Object(
  {
    project: ProjectFields.project,
    hosts: Type.Optional(
      Type.Union([Type.String({ minLength: 1 }), Targets], {
        description: 'Hosts, groups or patterns; the whole project if absent',
      }),
    ),
    reason: Type.Optional(Type.String({ maxLength: 500, description: 'Told to those whom it stops' })),
    from: Type.Optional(rfc3339({ description: 'When it begins; now if absent' })),
    until: Type.Optional(rfc3339({ description: 'When it ends' })),
    cron: Type.Optional(
      Type.String({ maxLength: 200, description: 'In place of from and until: each time that it begins' }),
    ),
    duration: Type.Optional(
      Type.Union([Type.String({ maxLength: 20 }), Type.Number()], {
        description: 'With cron: how long it lasts, in seconds or as in 90m, 12h or 2d',
      }),
    ),
    tz: Type.Optional(
      Type.String({ maxLength: 100, description: 'With cron: an IANA time zone; UTC by default' }),
    ),
  },
  { title: 'FreezeRequest', additionalProperties: false },
)

const seconds = (description: string) => Type.Union([Type.Integer(), Type.Null()], { description })

export const FreezeSchema = Type.Object(
  {
    name: Type.String(),
    ...FreezeBody.properties,
    project: Type.String(),
    owner: Type.String(),
    active: Type.Boolean({ description: 'Whether it is in force now' }),
    starts_at: seconds(
      'When it next begins, in Unix seconds; null while it is in force, and once it is over',
    ),
    ends_at: seconds('When it next ends; null once it is over, or if no end is in sight'),
  },
  { title: 'Freeze' },
)

export type FreezeRequest = Static<typeof FreezeBody>
export type FreezeView = Static<typeof FreezeSchema>
