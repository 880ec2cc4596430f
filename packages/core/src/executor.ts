import type { TProperties } from '@sinclair/typebox'
import type { ExecutorEvent } from './entries.js'
import { type Finding, type Logger, type PluginBase, type PluginContext, SDK_VERSION } from './plugin.js'
import type { ProjectPlace } from './project.js'
import type { Sandbox, SandboxNeeds } from './sandbox.js'
import type { Settings, SettingValues } from './settings.js'

/**
 * What an executor is given for each operation. Every string in here is data, never a template.
 * A number among variables or arguments may be an ExactNumber, which `stringifyExact` writes as the caller did.
 */
export interface OperationArgs {
  ping: Record<string, never>
  facter: { filter: string[] }
  service: { name: string; state: 'started' | 'stopped' | 'restarted' | 'reloaded'; enabled?: boolean }
  /** Run by /bin/sh with empty stdin, `env` added to its environment, and EXED_HOST set to the host's name. */
  execute: { cmd: string; env?: Record<string, string> }
  deploy: { role: string; tags: string[]; vars: Record<string, unknown> }
  /** `hostOnly` if the module is open to operators, and so must be refused where it would run on the controller. */
  module: { module: string; args: Record<string, unknown>; hostOnly?: boolean }
  playbook: {
    playbook: string
    tags: string[]
    skipTags: string[]
    vars: Record<string, unknown>
    /** Those of `vars` that a runbook's author wrote, and that are to be evaluated. All others are data. */
    templates?: string[]
  }
}

export type ExecutorOperation = keyof OperationArgs

/** How far a playbook may go beyond its hosts. It takes in further hosts of the inventory only by `admit`. */
export interface Reach {
  /** There is no limit: plays for the controller, and for hosts that the run makes, run too. */
  whole?: boolean
  /** The caller's targets, which may also select hosts that the run makes. */
  patterns?: string[]
  /** "localhost" among its hosts is the controller, which the inventory does not list. */
  controller?: boolean
  /** For a run that is limited to names: the caller's targets, and the pattern to which the caller is confined. */
  onRefresh?: { targets: string[]; scope?: string }
  /** For a slice: the hosts that the job's plays run on in its other slices. */
  otherSlices?: readonly string[]
}

export interface Newcomers {
  /** They are within the caller's targets and limits, and the job now holds them. */
  admitted: string[]
  /** Another job holds them, which has been reported as their failure. */
  refused: string[]
}

/** What every executor is given for a deploy or a playbook. Any further option is one that an executor declares. */
export interface PlayOptions {
  verbosity?: number
  forks?: number
  startAtTask?: string
  forceHandlers?: boolean
}

export interface Run<Args = unknown> extends PlayOptions {
  /** Inventory host names, never patterns. */
  hosts: readonly string[]
  args: Args
  /** Those of the request's options that this executor declares, by their names in the request. */
  options?: Record<string, unknown>
  /** Absent means its hosts and nothing else. */
  reach?: Reach
  /** For a playbook that has read the inventory again, and found these hosts there beside its own. */
  admit?: (hosts: readonly string[]) => Promise<Newcomers>
  /** Given if its results are to be published. Tell it first of what the project's files keep encrypted. */
  conceal?: (values: string[]) => void
  /** Absent leaves the choice to the inventory. */
  become?: boolean
  becomeUser?: string
  /** The caller's answer to sudo, as with ansible-playbook's -K. */
  becomePassword?: string
  check: boolean
  diff: boolean
  /** Bytes of each stream that are worth keeping. */
  maxOutput: number
  /** Once aborted, stop the work, report the hosts that were interrupted, and return. */
  signal: AbortSignal
  log: Logger
}

/** How the system's ssh reaches a host. */
export interface SshRoute {
  /** The program, its options, and last the destination. */
  argv: string[]
  /** Where relative paths in the options start. */
  cwd: string
  /** The words before a command that make it run as another user. */
  become?: string[]
  /** The socket of the ssh-agent to use in place of this process's own; empty for none. */
  agent?: string
  /** The host's Python, if the inventory names one. */
  python?: string
  /** What to answer when ssh asks, with a prompt that has this text in it. */
  password?: { text: string; prompt: string }
  /** What to answer when the sudo in `become` asks. */
  becomePassword?: string
  /** Added to the environment of ssh, and so of its proxy commands. */
  env?: Record<string, string>
  /** Routes of different realms never share a login. */
  realm?: string
  /** If the project has one, ssh must start in it. */
  sandbox?: Sandbox
}

export interface RouteOptions {
  /** Without it, hosts that need a password get no route. */
  passwords?: boolean
  /** Told of a route that took time to work out, ahead of the others. */
  onRoute?: (host: string, route: SshRoute) => void
}

export interface Inventory {
  /** The names of the hosts that a pattern selects; none is not an error. */
  match(pattern: string): Promise<readonly string[]>
  /** What about a pattern is likely not to be what its writer meant. */
  warningsFor?(pattern: string): Promise<string[]>
  /** Each group's hosts, with those of its children. */
  groups?(): Promise<Record<string, string[]>>
  /** The address or name by which each host is reached. Without this, a callback knows hosts only by their names. */
  addresses?(): Promise<Record<string, string>>
  /** Forgets what it has read. */
  refresh?(): void
  /** For those of the run's hosts that plain ssh can serve just as the inventory says. */
  routes?(run: Run, options?: RouteOptions): Promise<Map<string, SshRoute>>
}

export interface Executor {
  /** Only the operations that it has. Throwing fails the hosts that have no verdict yet. */
  operations: {
    [Name in ExecutorOperation]?: (run: Run<OperationArgs[Name]>) => AsyncIterable<ExecutorEvent>
  }
  /** Which of the run's hosts it can serve; the rest go to the next executor. All, if absent. */
  accepts?(operation: ExecutorOperation, run: Run): Promise<readonly string[]>
  inventory?: Inventory
  /** Why it must not be given a request that has secrets, if it must not. */
  refusesSecrets?: string
  /** If the playbook or role that a request names is certainly not there: those that are. */
  lacks?(operation: ExecutorOperation, args: unknown): Promise<string[] | undefined>
  /** Installs what the project's files ask for. A commit for which it throws is not used. */
  prepare?(): Promise<void>
  /** What is wrong with the project, though it can still run. */
  trouble?(): string | undefined
  /** Called once in a process that has begun to serve, for work in the background. */
  start?(): void
  diagnose?(): Promise<Finding[]>
  /** What it could run. */
  list?(kind: 'playbooks' | 'roles'): Promise<string[]>
  /** What the project's own programs get beyond EXEd's environment. */
  environment?(): Promise<Record<string, string>>
  /** How many connections it holds, for /metrics. */
  openLinks?(): number
  close?(): Promise<void>
}

export interface ConcealOptions {
  /** They are masked only to be safe. A stat that has one in it still reaches a runbook's later steps, sealed. */
  unlikelySecrets?: boolean
}

/** What the named credentials of one job come to. Each path is absolute, and that of a secret may be a program that prints it. */
export interface JobCredentials {
  /** No other job has it. */
  id: string
  remoteUser?: string
  /** For steps that become another user, and do not say how. */
  becomeUser?: string
  becomeMethod?: string
  /** In place of the project's keys of the same names. One that is undefined takes the project's away. */
  login: Partial<
    Record<'sshkey' | 'sshkey_passphrase_file' | 'ssh_password_file' | 'become_password_file', string>
  >
  /** Beside the project's own. Of two environment files, the later wins. */
  vaults: { id?: string; path: string }[]
  environmentFiles: string[]
  /** They are data, and are masked already. */
  variables: Record<string, unknown>
  /** Likewise, but any variable of the request wins over them. */
  defaults?: Record<string, unknown>
  /** By the name of a variable, the path of a private copy. */
  files: Record<string, string>
}

export interface ExecutorContext<S extends Settings = Settings> extends PluginContext<S> {
  /** How many hosts to work on at once: `[runner] concurrency`, or else the number of CPUs. */
  concurrency: number
  /** False if the config leaves that open, and so an executor may know better. */
  concurrencyIsSet: boolean
  project: ProjectPlace
  /** If given, the executor is made for one job, and closed at its end. */
  credentials?: JobCredentials
  /** Has these values masked in all that the project's runs report, in place of the last ones of that name. */
  conceal: (name: string, values: string[], options?: ConcealOptions) => void
  /** Reads another section of the config file. */
  section: <Other extends Settings>(name: string, settings: Other) => SettingValues<Other>
  /** The inventory in use, whichever executor provides it. Not usable until `create` has returned. */
  inventory: Inventory
}

export interface ExecutorPlugin<S extends Settings = Settings> extends PluginBase<S> {
  kind: 'executor'
  /** Whether its executor has an `inventory`, which then also serves executors that have none. */
  providesInventory?: boolean
  /** Promises to honour `context.credentials`, and to keep nothing of them beyond `close`. Without it, it gets no job that has any. */
  takesCredentials?: boolean
  /** Options of its own, as schemas by name. Requests may then have them, and only those who declare one get such a request. */
  options?: { [Name in ExecutorOperation]?: TProperties }
  /** Declaring it promises to start nothing outside `project.sandbox`. Without it, a project that has one cannot use the plugin. */
  sandboxNeeds?(settings: SettingValues<S>, place: Omit<ProjectPlace, 'git'>): SandboxNeeds
  /** Called for each project that uses it, and for each commit of that project. */
  create(context: ExecutorContext<S>): Executor | Promise<Executor>
}

export function defineExecutor<S extends Settings>(
  plugin: Omit<ExecutorPlugin<S>, 'kind' | 'sdk'> & { sdk?: number },
): ExecutorPlugin<S> {
  return { kind: 'executor', sdk: SDK_VERSION, ...plugin }
}
