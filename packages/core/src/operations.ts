import { type Static, type TObject, Type } from '@sinclair/typebox'
import { type Entry, stepEntry } from './entries.js'
import { ExedError } from './errors.js'
import type { OperationArgs } from './executor.js'
import { type Operation, operation } from './operation.js'
import { choice, label, shellCommand, textLike } from './schema.js'
import { Status } from './status.js'
import type { TaskOrder } from './task.js'
import { checkPlainData, checkVariables, toEnvironment } from './variables.js'

const ALWAYS = ['timeout', 'executor', 'credentials'] as const
const BECOME = [...ALWAYS, 'become', 'become_user'] as const
const ALL = [...BECOME, 'check', 'diff'] as const
const PLAY = [...ALL, 'verbosity', 'forks', 'start_at_task', 'force_handlers'] as const

const SERVICE_STATES = ['started', 'stopped', 'restarted'] as const

const tags = (description: string) => {
  // Tags cannot be marked as data, and Ansible evaluates them when a role reads ansible_run_tags.
  const tag = textLike(/^[^{\p{Cc}]*$/u, 'a tag with no "{" in it', { maxLength: 256 })
  return Type.Optional(Type.Union([tag, Type.Array(tag, { maxItems: 256 })], { description }))
}

function tagList(field: string, given: string | string[] = []): string[] {
  if (given === '') return []
  const list = [given].flat().flatMap((text) => text.split(',').map((tag) => tag.trim()))
  // Dropping a blank tag could turn a partial run into a whole one.
  if (list.includes('')) throw new ExedError('bad_parameter', `${field} has a blank tag`)
  return list
}

const variables = (description: string) =>
  Type.Optional(Type.Record(Type.String(), Type.Unknown(), { description }))

const secretEnvironment = variables(
  'Secrets for the environment of its commands: masked in output, and never shown',
)

const PLAY_VARIABLES = {
  extra_vars: variables('Variables, passed as data and never templated'),
  secret_vars: variables('More variables, which are masked in output and never shown'),
}

function withSecrets<T>(field: string, open: Record<string, T> = {}, secret: Record<string, T> = {}) {
  const twice = Object.keys(secret).find((name) => Object.hasOwn(open, name))
  if (twice) throw new ExedError('bad_parameter', `${twice} is in both ${field} and secret_vars`)
  return { ...open, ...secret }
}

function playVariables({ extra_vars, secret_vars }: Static<TObject<typeof PLAY_VARIABLES>>) {
  checkVariables('extra_vars', extra_vars)
  checkVariables('secret_vars', secret_vars)
  return withSecrets('extra_vars', extra_vars, secret_vars)
}

const RELATIVE_PATH = /^\w[\w.-]*(\/\w[\w.-]*)*$/

export const OPERATIONS = {
  ping: operation({
    paths: ['/ping'],
    summary: 'Check that hosts can be reached and managed',
    params: {},
    options: [...BECOME, 'check'],
    changes: () => false,
    single: {},
    exclusive: false,
    toArgs: (): OperationArgs['ping'] => ({}),
  }),

  facter: operation({
    paths: ['/facter'],
    summary: 'Gather facts about hosts',
    params: {
      filter: Type.Optional(
        Type.Union([Type.String({ minLength: 1 }), Type.Array(Type.String({ minLength: 1 }))], {
          description: 'Only facts whose names match, as in ansible_distribution*',
        }),
      ),
    },
    options: [...BECOME, 'check'],
    changes: () => false,
    single: { facts: {} },
    exclusive: false,
    toArgs: ({ filter = [] }): OperationArgs['facter'] => ({ filter: [filter].flat() }),
  }),

  service: operation({
    paths: ['/service'],
    summary: 'Start, stop or restart a service',
    subject: 'name',
    params: {
      name: textLike(/^\w[\w@.:+-]{0,254}$/, 'a service name of letters, digits and _ @ . : + -'),
      state: choice([0, 1, 2, ...SERVICE_STATES], { description: '0 started, 1 stopped, 2 restarted' }),
      graceful: Type.Optional(Type.Boolean({ description: 'Reload instead of restarting' })),
      enabled: Type.Optional(Type.Boolean({ description: 'Start at boot; untouched if absent' })),
    },
    options: ALL,
    changes: () => true,
    single: {},
    exclusive: false,
    toArgs({ name, state, graceful, enabled }): OperationArgs['service'] {
      const word = typeof state === 'number' ? SERVICE_STATES[state] : state
      return { name, state: word === 'restarted' && graceful ? 'reloaded' : word, enabled }
    },
    shown: ({ graceful = false }) => ({ graceful }),
  }),

  execute: operation({
    paths: ['/execute'],
    summary: 'Run a shell command',
    subject: 'cmd',
    // Linux refuses a single argument beyond 128 KiB.
    params: {
      cmd: shellCommand({ maxLength: 120_000, description: 'Run by /bin/sh with empty stdin' }),
      env: variables('Variables for its environment, passed as data'),
      secret_vars: secretEnvironment,
    },
    options: BECOME,
    changes: () => true,
    single: { rtc: -1, stdout: '', stderr: '' },
    exclusive: false,
    toArgs: ({ cmd, env, secret_vars }): OperationArgs['execute'] => ({
      cmd,
      env:
        (env ?? secret_vars) &&
        withSecrets('env', toEnvironment('env', env), toEnvironment('secret_vars', secret_vars)),
    }),
    shown: ({ cmd }) => ({ command: cmd }),
  }),

  deploy: operation({
    paths: ['/deploy'],
    summary: 'Apply a role',
    subject: 'role',
    params: {
      role: textLike(RELATIVE_PATH, 'the name of a role on the roles path', { maxLength: 255 }),
      partial: tags('Run only the tasks with these tags'),
      ...PLAY_VARIABLES,
    },
    options: PLAY,
    changes: () => true,
    exclusive: true,
    toArgs: ({ role, partial, ...rest }): OperationArgs['deploy'] => ({
      role,
      tags: tagList('partial', partial),
      vars: playVariables(rest),
    }),
    shown: ({ partial = null, extra_vars = {} }) => ({ partial, extra_vars }),
  }),

  module: operation({
    paths: ['/module'],
    summary: "Run an Ansible module, or one of Salt's functions",
    subject: 'module',
    params: {
      module: textLike(/^[A-Za-z_]\w*(\.\w+)*$/, 'the name of a module', { maxLength: 255 }),
      args: variables("The module's arguments, passed as data and never templated"),
      secret_vars: variables('More arguments, which are masked in output and never shown'),
    },
    options: ALL,
    changes: () => true,
    exclusive: false,
    toArgs({ module, args, secret_vars }): OperationArgs['module'] {
      checkPlainData('args', args)
      checkPlainData('secret_vars', secret_vars)
      return { module, args: { ...args, ...secret_vars } }
    },
    shown: ({ args = {} }) => ({ args }),
  }),

  playbook: operation({
    paths: ['/playbook'],
    summary: 'Run a playbook; targets other than ["all"] are its limit',
    subject: 'playbook',
    params: {
      playbook: textLike(
        /^[^-./\p{Cc}][^/\p{Cc}]*(\/[^./\p{Cc}][^/\p{Cc}]*)*\.ya?ml$/u,
        'a .yml file under the playbooks directory',
        { maxLength: 1024 },
      ),
      tags: tags('Run only the tasks with these tags'),
      skip_tags: tags('Leave out the tasks with these tags'),
      ...PLAY_VARIABLES,
    },
    options: PLAY,
    changes: () => true,
    exclusive: true,
    toArgs({ playbook, tags: only, skip_tags, ...rest }): OperationArgs['playbook'] {
      const [given, { runbook_vars: written = {} }] = [playVariables(rest), rest as { runbook_vars?: object }]
      const templates = Object.keys(written).filter((name) => !Object.hasOwn(given, name))
      return {
        playbook,
        tags: tagList('tags', only),
        skipTags: tagList('skip_tags', skip_tags),
        vars: { ...written, ...given },
        ...(templates.length > 0 && { templates }),
      }
    },
    shown: ({ extra_vars = {} }) => ({ extra_vars }),
  }),

  task: operation({
    paths: ['/tasks', '/task'],
    summary: 'Run a task plugin',
    subject: 'tasktype',
    params: {
      tasktype: Type.String({ description: "The plugin's type" }),
      taskname: Type.Optional(Type.String({ maxLength: 255, description: 'A label for this run' })),
      taskopts: variables("The plugin's options"),
      secret_vars: secretEnvironment,
      query: Type.Optional(
        Type.Boolean({ description: 'Report its state on the hosts, and change nothing' }),
      ),
    },
    options: [...BECOME, 'check'],
    // Even a query may run a command of the caller's, as a health check.
    changes: () => true,
    exclusive: true,
    indivisible: true,
    toArgs: ({ tasktype, taskopts, query, secret_vars }): TaskOrder => ({
      type: tasktype,
      action: query ? 'query' : 'run',
      options: taskopts,
      env: toEnvironment('secret_vars', secret_vars),
    }),
    shown: ({ taskopts = {} }) => ({ taskopts }),
  }),

  release: operation({
    paths: ['/release'],
    summary: 'Release an application, roll it back, or report its revision',
    subject: 'appname',
    params: {
      appname: textLike(/^(\.?[^./\p{Cc}]|\.\.[^/\p{Cc}])[^/\p{Cc}]*$/u, 'a name with no "/" in it', {
        maxLength: 255,
      }),
      apptype: Type.Optional(Type.String({ description: "The plugin's type; common by default" })),
      revision: Type.Optional(
        textLike(/^[^\p{Cc}]+$/u, 'a branch, tag or commit', {
          description: '"?" only reports what is live',
        }),
      ),
      rollback: Type.Optional(Type.Boolean({ description: 'Go back to the revision, or to "previous"' })),
      extra_opts: variables("The plugin's options"),
      secret_vars: secretEnvironment,
    },
    options: [...BECOME, 'check'],
    // An environment of the caller's choice can turn a report into something else.
    changes: ({ revision, secret_vars }) => revision !== '?' || secret_vars !== undefined,
    exclusive: true,
    indivisible: true,
    toArgs({ appname, apptype = 'common', revision, rollback, extra_opts, secret_vars }): TaskOrder {
      if (revision === undefined && !rollback) throw new ExedError('bad_parameter', 'revision is required')
      const action = revision === '?' ? 'revision' : rollback ? 'rollback' : 'release'
      const env = toEnvironment('secret_vars', secret_vars)
      return { type: apptype, action, env, options: extra_opts, appname, revision: revision ?? 'previous' }
    },
    shown: ({ apptype = 'common', rollback = false, extra_opts = {} }) => ({ apptype, rollback, extra_opts }),
  }),

  runbook: operation({
    paths: ['/runbook'],
    summary: "Run one of the project's runbooks",
    subject: 'runbook',
    params: {
      runbook: label({ description: 'The name of its file in runbooks/, without ".yml"' }),
      inputs: variables('Values for the inputs that it declares'),
    },
    options: ['timeout', 'credentials', 'check', 'diff'],
    changes: () => true,
    exclusive: true,
    indivisible: true,
    toArgs: (params) => params,
    // The steps' requests are stored among the parameters, so that they are sealed with them.
    shown: ({ inputs = {} }) => ({ inputs, requests: undefined }),
  }),
}

export type OperationName = keyof typeof OPERATIONS
export const OPERATION_NAMES = Object.keys(OPERATIONS) as OperationName[]

/** Those that work on hosts themselves. */
export type StepOperation = Exclude<OperationName, 'runbook'>
export const STEP_OPERATIONS = OPERATION_NAMES.filter((name) => name !== 'runbook') as StepOperation[]

export function operationNamed(name: OperationName): Operation {
  return OPERATIONS[name] as Operation
}

/** An entry in the operation's own shape for a host that gave no result. */
export function failureEntry(name: OperationName, msg: string, status: Status = Status.failed): Entry {
  const { single } = operationNamed(name)
  return single ? { status, ...single, msg } : stepEntry(name, status, { msg })
}
