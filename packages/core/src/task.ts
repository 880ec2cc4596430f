import type { Static, TObject } from '@sinclair/typebox'
import type { CommandEntry, Entry } from './entries.js'
import type { ExecutorOperation, OperationArgs } from './executor.js'
import { type PluginBase, type PluginContext, SDK_VERSION } from './plugin.js'
import type { Settings } from './settings.js'
import type { Status } from './status.js'

export interface CallOptions {
  /** Reports the call as a step of this name: its start, its live output and its result. */
  step?: string
  /** Says that the command changes nothing, so that its step is ok and not changed. */
  readOnly?: boolean
  /** In seconds. */
  timeout?: number
  /** Overrides the request's. */
  become?: boolean
  becomeUser?: string
  /** For putting things right: it runs even though the job has been cancelled or has timed out. */
  despiteStop?: boolean
}

/** A shell command. Secrets belong in `env`, which stays out of process lists. */
export type Command = string | OperationArgs['execute']

/** Reaches any of the job's hosts. A host that fails is a result, never an exception. */
export interface TaskExecutor {
  /** Runs a command, for real even in a dry run. A function gives each host its own. */
  execute(
    hosts: readonly string[],
    command: Command | ((host: string) => Command),
    options?: CallOptions,
  ): Promise<Map<string, CommandEntry>>

  /** Runs any operation that a configured executor has. */
  run<Name extends ExecutorOperation>(
    operation: Name,
    hosts: readonly string[],
    args: OperationArgs[Name],
    options?: CallOptions,
  ): Promise<Map<string, HostResult>>
}

export interface HostResult {
  status: Status
  entries: Entry[]
}

export interface StepDetails {
  /** A short text: what happened, or why it failed. */
  msg?: string
  result?: Record<string, unknown>
}

export interface TaskReporter {
  /** Announces that a step begins. */
  start(hosts: readonly string[], name: string, result?: Record<string, unknown>): void
  step(host: string, name: string, status: Status, details?: StepDetails): void
  /** The last word on a host. Without one, its steps decide: a failed step fails it. */
  verdict(host: string, status: Status): void
}

export interface TaskContext<
  Options = Record<string, unknown>,
  S extends Settings = Settings,
> extends PluginContext<S> {
  hosts: readonly string[]
  /** Valid, and with their defaults filled in. */
  options: Options
  /** A dry run. Only a plugin with `supportsCheck` is given one. */
  check: boolean
  /** Aborted on cancel and on timeout. */
  signal: AbortSignal
  executor: TaskExecutor
  report: TaskReporter
}

export interface ReleaseContext<
  Options = Record<string, unknown>,
  S extends Settings = Settings,
> extends TaskContext<Options, S> {
  appname: string
  /** For a rollback, "previous" unless the caller named one. */
  revision: string
}

export type ReleaseAction = 'release' | 'rollback' | 'revision'
export type TaskAction = 'run' | 'query' | ReleaseAction

/** What a request asks of a task or release plugin. */
export interface TaskOrder {
  type: string
  action: TaskAction
  options?: Record<string, unknown>
  appname?: string
  revision?: string
  /** Added to the environment of every command that the task runs. */
  env?: Record<string, string>
}

interface TaskBase<O extends TObject, S extends Settings> extends PluginBase<S> {
  /** What callers ask for it by. */
  type: string
  /** Beyond JSON Schema, an option may have `requires: [names]`, `excludes: [names]` and `secret: true`. */
  options: O
  /** For rules that a schema cannot state. What it throws becomes a 400. */
  validate?(options: Static<O>, action: TaskAction): void
  supportsCheck?: boolean
  /** Seconds that it may take to put things right once the signal is aborted. 5 by default. */
  stopGrace?: number
}

export interface TaskPlugin<O extends TObject = TObject, S extends Settings = Settings> extends TaskBase<
  O,
  S
> {
  kind: 'task'
  run(context: TaskContext<Static<O>, S>): Promise<void>
  /** Reports its state on the hosts, and changes nothing. */
  query?(context: TaskContext<Static<O>, S>): Promise<void>
}

export interface ReleasePlugin<O extends TObject = TObject, S extends Settings = Settings> extends TaskBase<
  O,
  S
> {
  kind: 'release'
  release(context: ReleaseContext<Static<O>, S>): Promise<void>
  rollback(context: ReleaseContext<Static<O>, S>): Promise<void>
  /** Reports what is live on the hosts, and changes nothing. */
  revision(context: ReleaseContext<Static<O>, S>): Promise<void>
}

type Definition<P> = Omit<P, 'kind' | 'sdk'> & { sdk?: number }

export function defineTask<O extends TObject, S extends Settings>(
  plugin: Definition<TaskPlugin<O, S>>,
): TaskPlugin<O, S> {
  return { kind: 'task', sdk: SDK_VERSION, ...plugin }
}

export function defineRelease<O extends TObject, S extends Settings>(
  plugin: Definition<ReleasePlugin<O, S>>,
): ReleasePlugin<O, S> {
  return { kind: 'release', sdk: SDK_VERSION, ...plugin }
}
