import { type Static, Type } from '@sinclair/typebox'
import { choice, label } from './schema.js'

const RIGHTS = {
  role: choice(['viewer', 'operator', 'admin', 'approver', 'worker']),
  hosts: Type.Optional(Type.String({ description: 'A pattern for the only hosts that it may touch or see' })),
  allow: Type.Optional(Type.Array(Type.String(), { description: 'The only operations that it may run' })),
  projects: Type.Optional(
    Type.Array(Type.String(), { description: 'The only projects that it may use or see' }),
  ),
  credentials: Type.Optional(
    Type.Array(Type.String(), { description: 'The named credentials that its requests may ask for' }),
  ),
  needs_approval: Type.Optional(Type.Boolean()),
  pools: Type.Optional(
    Type.Array(Type.String(), { description: 'For a worker: the pools whose jobs it may take' }),
  ),
}

const seconds = (description: string) => Type.Union([Type.Integer(), Type.Null()], { description })

export const PrincipalSchema = Type.Object({ name: Type.String(), ...RIGHTS }, { title: 'Principal' })

export const TokenBody = Type.Object(
  {
    name: label(),
    ...RIGHTS,
    expires: Type.Optional(Type.String({ description: 'Its life, as in 90d or 12h' })),
  },
  { title: 'TokenRequest', additionalProperties: false },
)

export const NewTokenSchema = Type.Object(
  {
    name: Type.String(),
    token: Type.String(),
    warnings: Type.Optional(Type.Array(Type.String(), { description: 'What about it may be a mistake' })),
  },
  { title: 'NewToken' },
)

export const TokenSchema = Type.Object(
  {
    ...PrincipalSchema.properties,
    source: choice(['file', 'api']),
    created_by: Type.Optional(Type.String()),
    created_at: Type.Integer({ description: 'In Unix seconds' }),
    expires_at: seconds('Likewise; null for never'),
    last_used_at: seconds('Likewise, to within a minute'),
  },
  { title: 'Token' },
)

export const SessionSchema = Type.Object(
  {
    id: Type.String(),
    name: Type.String(),
    provider: Type.String(),
    identity: Type.String({ description: 'The issuer and the subject' }),
    kind: choice(['console', 'terminal']),
    ip: Type.String(),
    created_at: Type.Integer({ description: 'In Unix seconds' }),
    expires_at: Type.Integer(),
  },
  { title: 'Session' },
)

export const LoginSchema = Type.Object(
  {
    token: Type.String({ description: 'Sent as any token is' }),
    name: Type.String(),
    expires_at: Type.Integer(),
  },
  { title: 'Login' },
)

export type Principal = Static<typeof PrincipalSchema>
export type TokenRequest = Static<typeof TokenBody>
export type NewToken = Static<typeof NewTokenSchema>
export type TokenView = Static<typeof TokenSchema>
export type SessionView = Static<typeof SessionSchema>
export type Login = Static<typeof LoginSchema>
