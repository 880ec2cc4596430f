// Some modules read, write or run on the controller, so an operator gets only those that are listed.
import type { Principal } from '@exed/core'
import type { Work } from '@exed/core/work'
import { leavesOf } from '@exed/core/leaves'
import { hasRole } from './caller.js'

/** None of these reads, writes or runs anything on the controller, unless the host is a device. */
const HOST_MODULES = `apt blockinfile command cron dnf file find get_url getent git group hostname lineinfile
  package package_facts ping pip replace service service_facts setup shell slurp stat systemd systemd_service
  sysvinit tempfile user wait_for`.split(/\s+/)

/** After a module's name: it may be used only for commands that start with "show". */
const ONLY_SHOW = ':show'

const PLATFORMS = [
  'arista.eos',
  'cisco.asa',
  'cisco.ios',
  'cisco.iosxr',
  'cisco.nxos',
  'junipernetworks.junos',
  'vyos.vyos',
]
const DEVICE_MODULES = [
  ...PLATFORMS.flatMap((collection) =>
    ['facts', 'ping', `command${ONLY_SHOW}`].map(
      (kind) => `${collection}.${collection.split('.')[1]}_${kind}`,
    ),
  ),
  `ansible.netcommon.cli_command${ONLY_SHOW}`,
  'ansible.netcommon.net_ping',
].flatMap((name) => [name, name.split('.')[2]!])

export const OPERATOR_MODULES = [...HOST_MODULES, ...DEVICE_MODULES].join(' ')

/** One line, whose pipes only filter: "| redirect" and "| save" write files, and ";" starts another command. */
const SHOW =
  /^show( +[\w./:@,*-]+)+( *\| *(include|exclude|begin|section|match|except|grep|count|json|no-more)( +[\w./:@,*^-]+)*)*$/
const ARGUMENTS_OF_SHOW = new Set([
  'command',
  'commands',
  'wait_for',
  'match',
  'retries',
  'interval',
  'display',
])

const DEVICE_PING = new RegExp(`(^|\\.)(net|${PLATFORMS.map((name) => name.split('.')[1]).join('|')})_ping$`)
const PLAIN_WORD = /^[\w.:/-]+$/

const short = (name: string) => name.replace(/^ansible\.(builtin|legacy)\./, '')

/** A worker may have another list than the API that accepted the request, so the usual ones always count. */
export function isForHostsOnly(module: string, listed: string[]): boolean {
  return [...HOST_MODULES, ...listed.map(short)].includes(short(module))
}

/** Why the principal may not run this module, if it may not. */
export function moduleRefusal(
  principal: Principal,
  { operate, params }: Pick<Work, 'operate' | 'params'>,
  listed: string[],
): string | undefined {
  if (operate !== 'module' || (hasRole(principal, 'admin') && !principal.allow)) return undefined
  const module = String(params.module)
  const args = { ...(params.args as object), ...(params.secret_vars as object) }
  // With these, service and package run whichever module they are told to.
  const handOver = ['use', 'use_backend'].find((name) => name in args)
  if (handOver) return `the argument ${handOver} picks another module; name that module instead`
  if (hasRole(principal, 'admin')) return undefined
  // These put their arguments into a line that the device runs.
  if (DEVICE_PING.test(module) && !leavesOf(args).every((word) => PLAIN_WORD.test(word)))
    return `an operator may give ${module} only names, addresses and numbers`
  const isListed = (name: string) => listed.map(short).includes(short(name))
  if (isListed(module)) return undefined
  if (!isListed(module + ONLY_SHOW))
    return `the module ${module} is for admins: it is not in [auth] operator_modules`
  if (!onlyShows(args)) return `an operator may use ${module} only for plain commands that start with "show"`
  return undefined
}

function onlyShows(args: Record<string, unknown>): boolean {
  // Ansible splits a text at its commas where it expects a list.
  const listed = typeof args.commands === 'string' ? args.commands.split(',') : (args.commands ?? [])
  const commands = [args.command ?? [], listed].flat()
  return (
    Object.keys(args).every((name) => ARGUMENTS_OF_SHOW.has(name)) &&
    commands.every((command) => typeof command === 'string' && SHOW.test(command))
  )
}
