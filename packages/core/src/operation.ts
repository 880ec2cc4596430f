import { type Static, type TObject, type TProperties, Type } from '@sinclair/typebox'
import { label, seconds, textLike } from './schema.js'

/** How to run an operation. Each operation takes those that have a meaning for it, and executors declare more. */
export const RUN_OPTIONS = {
  timeout: Type.Optional(seconds({ description: 'Stop the work after this many seconds' })),
  executor: Type.Optional(label({ description: 'Use this executor only' })),
  credentials: Type.Optional(
    Type.Array(label(), {
      maxItems: 32,
      description: "Named credentials of the config file, laid in order over the project's own",
    }),
  ),
  become: Type.Optional(Type.Boolean({ description: 'Escalate privileges' })),
  become_user: Type.Optional(
    textLike(/^\w[\w.@\\-]{0,127}\$?$/, 'a user name', { description: 'Run as this user; implies become' }),
  ),
  check: Type.Optional(Type.Boolean({ description: 'Report what would change, and change nothing' })),
  diff: Type.Optional(Type.Boolean({ description: 'Report changes to files as diffs' })),
  verbosity: Type.Optional(Type.Integer({ minimum: 0, maximum: 4, description: "As Ansible's -v to -vvvv" })),
  forks: Type.Optional(
    Type.Integer({ minimum: 1, maximum: 1000, description: 'How many hosts to work on at once' }),
  ),
  // Ansible would evaluate a template in it.
  start_at_task: Type.Optional(
    textLike(/^[^{\p{Cc}]+$/u, 'the name of a task, with * in place of any "{{ }}"', {
      maxLength: 1024,
      description: 'Leave out the tasks before the one with this name',
    }),
  ),
  force_handlers: Type.Optional(
    Type.Boolean({ description: 'Run notified handlers on hosts that fail, too' }),
  ),
}

export type RunOptions = Static<TObject<typeof RUN_OPTIONS>>

/** The one declaration of an operation, from which its routes, OpenAPI entry and dispatch follow. */
export interface Operation<Params extends TProperties = TProperties, Args = unknown> {
  paths: readonly string[]
  summary: string
  params: Params
  options: readonly (keyof RunOptions)[]
  /** The parameter that a token's `allow` can confine. */
  subject?: string
  /** Whether it can alter a host. */
  changes(params: Static<TObject<Params>>): boolean
  /** Present if it answers with one entry a host, which GET can wait for: that entry's empty fields. */
  single?: Record<string, unknown>
  /** Whether a job holds its hosts against other exclusive jobs. */
  exclusive: boolean
  /** Whether it decides for all its hosts together, and so cannot run in slices. */
  indivisible?: boolean
  /** Turns the caller's parameters into the executor's, and throws for those that no schema can refuse. */
  toArgs(params: Static<TObject<Params>>): Args
  /** Fields that a job's `operate_args` shows beside those that were sent. */
  shown?(params: Static<TObject<Params>>): Record<string, unknown>
}

export function operation<Params extends TProperties, Args>(declaration: Operation<Params, Args>) {
  return declaration
}
