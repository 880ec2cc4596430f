import type { Client } from '@exed/client'
import { fromText, isFailure, type Schema } from '@exed/client/format'
import type { GetOperation, OperationName, ProjectChoice } from '@exed/core'
import { connect } from './connect.js'
import { playOptions } from './play-flags.js'
import { EXIT, printJson, UsageError } from './terminal.js'
import { type StartFlags, startOf } from './times.js'
import { readExtraVariables, readSecrets, readVariables } from './variables.js'
import { watchOrDetach, type WatchOptions } from './watch.js'

export interface Flags extends WatchOptions, ProjectChoice, StartFlags {
  askBecomePass?: boolean
  detach?: boolean
  plan?: boolean
  env?: string[]
  timeout?: string
  check?: boolean
  diff?: boolean
  become?: boolean
  becomeUser?: string
  executor?: string
  credentials?: string[]
  pool?: string
  slices?: string
  queue?: boolean
  notify?: string[]
  secret?: string[]
  extraVars?: string[]
  tags?: string[]
  skipTags?: string[]
  filter?: string[]
  graceful?: boolean
  enabled?: boolean
  rollback?: boolean
  type?: string
  name?: string
  query?: boolean
}

function runOptions({ timeout, check, diff, become, becomeUser, executor }: Flags) {
  if (timeout !== undefined && !/^\d+(\.\d+)?$/.test(timeout))
    throw new UsageError('--timeout takes a number of seconds')
  return { timeout: timeout && Number(timeout), check, diff, become, become_user: becomeUser, executor }
}

/** What is no number goes as text, and the server says what it expects. */
const count = (text?: string) => text && fromText(text, { type: 'integer' })

async function submit(
  operation: OperationName,
  hosts: string | undefined,
  flags: Flags,
  fields: object,
  client = connect(flags),
): Promise<void> {
  const { pool, notify, queue, secret } = flags
  const job = { pool, notify, on_conflict: queue && 'queue', secret_vars: await readSecrets(secret) }
  const [start, asksToApply] = [startOf(flags), flags.plan && !flags.detach]
  const jid = await client.submit(operation, {
    targets: hosts === undefined ? undefined : [hosts],
    ...runOptions(flags),
    ...(flags.plan && { check: true, diff: ['task', 'release'].includes(operation) ? undefined : true }),
    ...job,
    // They are for the change, which with a plan comes later.
    ...(!asksToApply && start),
    credentials: flags.credentials?.flatMap((list) => list.split(',').map((name) => name.trim())),
    slices: count(flags.slices),
    become_password:
      flags.askBecomePass && (await (await import('./ask.js')).askPassword('BECOME password: ')),
    ...fields,
  } as never)
  if (asksToApply) await (await import('./plan.js')).planAndAsk(client, jid, flags, start)
  else await watchOrDetach(client, jid, flags)
}

/** What only reads needs no job, and so works without Redis or a worker. */
async function read(operation: GetOperation, hosts: string, flags: Flags, fields: object): Promise<void> {
  const { detach, pool, notify, slices, askBecomePass, runAt, credentials } = flags
  if (detach || pool || notify || slices || askBecomePass || runAt || credentials)
    return submit(operation, hosts, flags, fields)
  const entries = await connect(flags).run(operation, {
    target: [hosts],
    ...runOptions(flags),
    ...fields,
  } as never)
  const statuses = Object.values(entries).map(({ status }) => status)
  if (statuses.some(isFailure)) process.exitCode = EXIT.failed
  if (flags.json) return printJson(entries)
  const { printEntries } = await import('./display.js')
  printEntries(operation, entries)
}

async function pluginOptions(client: Client, kind: 'task' | 'release', type: string, { extraVars }: Flags) {
  const plugin = (await client.plugins(kind)).find((candidate) => candidate.type === type)
  return readVariables(extraVars, (plugin?.options ?? {}) as Schema)
}

const SERVICE_STATES: Record<string, string> = {
  start: 'started',
  stop: 'stopped',
  restart: 'restarted',
  reload: 'restarted',
}

export const ACTIONS = {
  ping: (hosts: string, flags: Flags) => read('ping', hosts, flags, {}),

  facts: (hosts: string, flags: Flags) => read('facter', hosts, flags, { filter: flags.filter }),

  // The words are joined for the host's shell, as ssh does.
  run: async (hosts: string, words: string[], flags: Flags) =>
    submit('execute', hosts, flags, { cmd: words.join(' '), env: await readVariables(flags.env) }),

  service(hosts: string, name: string, action: string, flags: Flags) {
    const graceful = action === 'reload' || flags.graceful
    return submit('service', hosts, flags, {
      name,
      state: SERVICE_STATES[action] ?? action,
      graceful,
      enabled: flags.enabled,
    })
  },

  module: async (hosts: string, module: string, args: string[], flags: Flags) =>
    submit('module', hosts, flags, {
      module,
      args: await readVariables([...(flags.extraVars ?? []), ...args]),
    }),

  deploy: async (hosts: string, role: string, flags: Flags) =>
    submit('deploy', hosts, flags, {
      role,
      partial: flags.tags,
      extra_vars: await readExtraVariables(flags.extraVars),
      ...playOptions(flags),
    }),

  async playbook(hosts: string, playbook: string, flags: Flags) {
    const extra_vars = await readExtraVariables(flags.extraVars)
    return submit('playbook', hosts, flags, {
      playbook: playbook.replace(/^(\.\/+)+/, ''),
      ...playOptions(flags),
      tags: flags.tags,
      skip_tags: flags.skipTags,
      extra_vars,
    })
  },

  async release(hosts: string, appname: string, given: string | undefined, flags: Flags) {
    const client = connect(flags)
    const { type: apptype = 'common', rollback } = flags
    const revision = given ?? (rollback ? 'previous' : '?')
    const extra_opts = await pluginOptions(client, 'release', apptype, flags)
    return submit('release', hosts, flags, { appname, apptype, revision, rollback, extra_opts }, client)
  },

  async runbook(runbook: string, flags: Flags) {
    const client = connect(flags)
    const inputs = await (
      await import('./inputs.js')
    ).readInputs(client, runbook, flags.extraVars, flags.secret)
    return submit('runbook', undefined, { ...flags, secret: undefined }, { runbook, inputs }, client)
  },

  async task(hosts: string, tasktype: string, flags: Flags) {
    const client = connect(flags)
    const taskopts = await pluginOptions(client, 'task', tasktype, flags)
    return submit(
      'task',
      hosts,
      flags,
      { tasktype, taskname: flags.name, query: flags.query, taskopts },
      client,
    )
  },
}
