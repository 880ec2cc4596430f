import { existsSync, symlinkSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { checkPlainData, type Run, type StatusWord } from '@exed/core'
import { PYTHON_DIRECTORY } from '../assets.js'
import type { Engines } from '../engine.js'
import { flags, type Project } from '../project.js'
import { makeScratch, removeScratch } from '../scratch.js'
import { literal } from './literal.js'

const HEARTBEAT_MS = 1000

export type Result = Record<string, unknown>
export type Counts = Record<'ok' | 'changed' | 'failures' | 'unreachable' | 'skipped', number>

export interface Exit {
  event: 'exit'
  code: number
  stderr: string
  /** Why the supervisor stopped the run, if it did. */
  interruption: string | null
  /** The hosts on which a step may still be running, and why. */
  doubts: Record<string, string>
}

export type AnsibleEvent =
  | { event: 'play'; name: string }
  | { event: 'start'; host: string; name: string; tags: unknown[]; preliminary: boolean }
  | { event: 'result'; host: string; name: string; status: StatusWord; ignored: boolean; result: Result }
  | { event: 'stats'; hosts: Record<string, Counts> }
  | { event: 'refusal'; reason: string }
  | Exit

export interface Plan {
  /** The path of the operator's playbook, or what to put in a play that runs one task. */
  playbook: string | ((directory: string) => object)
  vars?: Record<string, unknown>
  tags?: string[]
  skipTags?: string[]
  /** Whether a play of ours may use the operator's own modules. */
  operatorsModules?: boolean
  /** Whether it is in order for a host to be in none of the plays. */
  mayLeaveHostsOut?: boolean
}

export interface Ansible {
  project: Project
  engines: Engines
  forks: number
  /** Where the connection plugin finds the links, if Ansible is accelerated. */
  linkSocket?: string
}

/** Runs ansible-playbook under a supervisor and yields its events, the last of which is "exit". */
export async function* runPlaybook(ansible: Ansible, run: Run, plan: Plan): AsyncGenerator<AnsibleEvent> {
  const wire = await (await ansible.engines.current()).supervisor()
  const heartbeat = setInterval(() => wire.send({}), HEARTBEAT_MS)
  const stop = () => wire.send({ stop: true })
  const directory = makeScratch()
  let handedOver = false
  try {
    const request = prepare(ansible, run, plan, directory)
    run.signal.throwIfAborted()
    wire.send(request)
    handedOver = true
    run.signal.addEventListener('abort', stop)
    for (let event; (event = await wire.receive<AnsibleEvent>());) {
      yield event
      if (event.event === 'exit') return
    }
    handedOver = false
    throw new Error("Ansible's supervisor ended unexpectedly; the work on the hosts may still be running")
  } finally {
    clearInterval(heartbeat)
    run.signal.removeEventListener('abort', stop)
    wire.close()
    // Otherwise the supervisor removes it, once it has stopped what is running.
    if (!handedOver) removeScratch(directory)
  }
}

/** Callers' text goes into private files, because arguments show in the process list. */
function prepare({ project, forks, linkSocket }: Ansible, run: Run, plan: Plan, directory: string) {
  const create = (name: string, content: string) => {
    writeFileSync(join(directory, name), content, { mode: 0o600 })
    return join(directory, name)
  }
  // Checked here too, for what a task plugin passes on from its own caller.
  checkPlainData('vars', plan.vars)
  if ([plan.tags, plan.skipTags].join().includes('{')) throw new Error('a tag cannot have "{" in it')

  const generated = typeof plan.playbook !== 'string'
  const links = neighbours(
    typeof plan.playbook === 'string' ? dirname(plan.playbook) : project.workdir,
    project,
  )
  let playbook: string
  if (typeof plan.playbook === 'string') playbook = plan.playbook
  else {
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(directory, name))
    const play = { hosts: 'all', gather_facts: false, ...plan.playbook(directory) }
    playbook = create('play.json', JSON.stringify([play]))
  }

  // For one task the caller's choice beats the inventory's, which only an extra variable does. For a
  // playbook it is --become, so that a task's own "become: false" holds; but "no" has no flag.
  const forced = generated || run.become === false
  const become = { become: run.become, 'become-user': run.becomeUser }
  const vars = {
    ...plan.vars,
    ...(forced && { ansible_become: run.become, ansible_become_user: run.becomeUser }),
  }
  const common = [
    'ansible-playbook',
    ...project.inventoryArguments(),
    ...flags(forced ? {} : become),
    ...flags({
      'private-key': project.sshkey,
      'extra-vars': `@${create('vars.json', JSON.stringify(literal(vars)))}`,
    }),
  ]
  const options = flags({
    forks,
    limit: `@${create('hosts', run.hosts.join('\n'))}`,
    'module-path':
      plan.operatorsModules &&
      [project.workdir, project.playbooks].map((home) => join(home, 'library')).join(':'),
    check: run.check,
    diff: run.diff,
    tags: plan.tags?.join(','),
    'skip-tags': plan.skipTags?.join(','),
  })
  return {
    kind: 'run',
    directory,
    argv: [...common, ...options, playbook],
    // Room for base64, and for the runtime to see that a text is over the limit.
    env: { EXED_LONGEST_TEXT: String(2 * run.maxOutput + 8192), EXED_LINK_SOCKET: linkSocket },
    shareModules: generated && !plan.operatorsModules,
    stop: { argv: [...common, '--tags=all'], links },
  }
}

const VARIABLES = ['group_vars', 'host_vars']
const RESOURCES = [
  'collections',
  'files',
  'templates',
  'module_utils',
  ...['filter', 'lookup', 'vars', 'connection'].map((kind) => `${kind}_plugins`),
]

/** What a playbook of ours needs beside it: our plugins, and what Ansible would find beside one in `home`. */
function neighbours(home: string, { playbooks }: Project): Record<string, string> {
  const candidates = [
    ...RESOURCES.map((name) => join(playbooks, name)),
    ...[...RESOURCES, ...VARIABLES].map((name) => join(home, name)),
    ...['library', 'action_plugins'].map((name) => join(PYTHON_DIRECTORY, name)),
  ]
  return Object.fromEntries(
    candidates.filter((path) => existsSync(path)).map((path) => [basename(path), path]),
  )
}
