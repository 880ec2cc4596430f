import { type Static, type TObject, type TProperties, Type } from '@sinclair/typebox'
import { RUN_OPTIONS, type RunOptions } from './operation.js'
import { type OperationName, operationNamed, type OPERATIONS } from './operations.js'
import { type ProjectChoice, ProjectFields } from './project.js'
import { choice, label, textLike } from './schema.js'
import { capitalised } from './text.js'
import { rfc3339 } from './time.js'

export const Targets = Type.Array(Type.String({ minLength: 1 }), {
  minItems: 1,
  description: 'Hosts, groups or Ansible patterns',
})

/** They are about one job, so its retries do not inherit them, and no schedule or step has them. */
export const StartFields = {
  run_at: Type.Optional(rfc3339({ description: 'Start no earlier than this, as in 2027-01-31T02:00:00Z' })),
  override_freeze: Type.Optional(
    textLike(/\S/, 'a reason', {
      maxLength: 500,
      description: 'For an admin: why it is to run despite any freeze',
    }),
  ),
}

export type StartFields = Static<TObject<typeof StartFields>>

/** What every POST of an operation takes beside the operation's own fields. */
export const JobFields = Type.Object({
  targets: Targets,
  ...ProjectFields,
  become_password: Type.Optional(
    textLike(/^[^\r\n\0]+$/, 'a password on one line', {
      maxLength: 1024,
      secret: true,
      description: "The password for become, as with Ansible's -K; masked in output, and never shown",
    }),
  ),
  on_conflict: Type.Optional(
    choice(['reject', 'queue'], { description: 'What to do if another job holds one of the hosts' }),
  ),
  notify: Type.Optional(
    Type.Array(label(), { description: 'Webhooks of the config file to tell when the job ends' }),
  ),
  pool: Type.Optional(label({ description: 'The pool of workers that runs the job' })),
  slices: Type.Optional(
    Type.Integer({
      minimum: 1,
      maximum: 64,
      description: "Share the hosts among this many of the pool's workers",
    }),
  ),
  ...StartFields,
})

export type JobFields = Static<typeof JobFields>

function operationFields(name: OperationName, declared: TProperties) {
  const { params, options } = operationNamed(name)
  const common = Object.fromEntries(options.map((option) => [option, RUN_OPTIONS[option]]))
  return { ...params, ...common, ...declared }
}

/** `declared` are the options that executors add. */
export function postSchema(name: OperationName, declared: TProperties = {}) {
  const { targets, slices, ...always } = JobFields.properties
  const fields = {
    ...(name !== 'runbook' && { targets }),
    ...always,
    ...(!operationNamed(name).indivisible && { slices }),
  }
  return Type.Object(
    { ...(fields as typeof always & { targets: typeof Targets }), ...operationFields(name, declared) },
    { title: `${capitalised(name)}Request`, additionalProperties: false },
  )
}

export function getSchema(name: OperationName, declared: TProperties = {}) {
  const targets = { target: Type.Optional(Targets), targets: Type.Optional(Targets) }
  // A URL is no place for a secret, and has no form for an object. Only a job is given credentials.
  const {
    secret_vars: _,
    env: __,
    credentials: ___,
    ...fields
  }: TProperties = operationFields(name, declared)
  const override = operationNamed(name).changes({}) ? { override_freeze: StartFields.override_freeze } : {}
  return Type.Object(
    { ...targets, ...ProjectFields, ...(override as Omit<typeof StartFields, 'run_at'>), ...(fields as {}) },
    { additionalProperties: false },
  )
}

export type PostBody<Name extends OperationName> = Fields<Name> &
  (Name extends 'runbook' ? Omit<JobFields, 'targets' | 'slices'> : JobFields)
export type GetOperation = 'ping' | 'facter' | 'service' | 'execute'
export type GetQuery<Name extends GetOperation> = { target: string | string[] } & ProjectChoice &
  Pick<StartFields, 'override_freeze'> &
  Omit<Fields<Name>, 'secret_vars' | 'env' | 'credentials'>

type Fields<Name extends OperationName> = RunOptions & Static<TObject<(typeof OPERATIONS)[Name]['params']>>
