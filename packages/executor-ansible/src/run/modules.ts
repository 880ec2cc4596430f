// Which module does each simple operation, on each kind of host.
import type { OperationArgs, Run } from '@exed/core'
import { literal } from './literal.js'

const base64 = (text: string) => Buffer.from(text).toString('base64')

/** A device has its own ping and facts. Any other `operation` is refused there, in those words. */
function portable(posix: object, windows: object, device: { operation: string; filter?: unknown }): object {
  const readOnly = ['ping', 'facts'].includes(device.operation)
  return { exed_portable: { posix, windows, device }, vars: { exed_read_only: readOnly } }
}

export function pingTask(): object {
  return portable(
    { module: 'ansible.builtin.ping', args: {} },
    { module: 'ansible.windows.win_ping', args: {} },
    { operation: 'ping' },
  )
}

export function factsTask({ filter }: OperationArgs['facter']): object {
  const posix = { module: 'ansible.builtin.setup', args: literal(filter.length > 0 ? { filter } : {}) }
  return portable(
    posix,
    { module: 'ansible.windows.setup', args: {}, filter: literal(filter) },
    { operation: 'facts', filter: literal(filter) },
  )
}

export function serviceTask(args: OperationArgs['service']): object {
  const { name, state, enabled } = args
  const start_mode = enabled === undefined ? undefined : enabled ? 'auto' : 'manual'
  const windows =
    state === 'reloaded'
      ? { refusal: 'a Windows service cannot be reloaded; leave out graceful' }
      : { module: 'ansible.windows.win_service', args: literal({ name, state, start_mode }) }
  return portable({ module: 'ansible.builtin.service', args: literal(args) }, windows, {
    operation: 'the control of a service',
  })
}

export function commandTask(
  { args, maxOutput }: Run<OperationArgs['execute']>,
  playbookDir: string,
  workdir: string,
): object {
  const host = '{{ inventory_hostname }}'
  const posix = {
    host,
    cmd: base64(args.cmd),
    env: Object.entries(args.env ?? {}).map((pair) => base64(pair.join('='))),
    // One more shows that there was more.
    keep: maxOutput + 1,
    playbook_dir: literal(playbookDir),
    workdir: literal(workdir),
  }
  const env = { ...(literal(args.env) as object), EXED_HOST: host }
  return portable(
    { module: 'exed_command', args: posix },
    { module: 'ansible.windows.win_shell', args: { _raw_params: literal(args.cmd) }, env },
    { operation: 'a command' },
  )
}

/** By `action`, so that a module's name can never be read as one of a task's keywords. */
export function moduleTask({ module, args }: OperationArgs['module']): object {
  const { cmd, ...rest } = args
  const freeForm = /(^|\.)(raw|win_shell|win_command)$/.test(module) && cmd !== undefined
  return { name: module, action: module, args: literal(freeForm ? { ...rest, _raw_params: cmd } : args) }
}
