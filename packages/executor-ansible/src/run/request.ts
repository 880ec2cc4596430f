import { availableParallelism } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { checkPlainData, type Run, sh, stringifyExact } from '@exed/core'
import { entriesOf } from '@exed/core/files'
import { LEASE } from '@exed/core/lease'
import { PYTHON_DIRECTORY } from '../assets.js'
import type { Login } from '../credentials/credentials.js'
import type { Installation } from '../engine/installation.js'
import { flagsOf } from '../options.js'
import { exists } from '../project/fingerprint.js'
import { flags, type Project } from '../project/project.js'
import { type Limit, limitArgument, type OnRefresh } from './limit.js'
import { literal } from './literal.js'
import { RunFiles } from './run-files.js'

/** If nobody has chosen. docs/performance.md has the measurement. */
const DEFAULT_FORKS = Math.min(64, 8 * availableParallelism())

export interface Plan {
  /** The path of the operator's playbook, or what to put in a play that runs one task. */
  playbook: string | ((directory: string) => object)
  /** The play to run as if that path had it. */
  standIn?: object
  vars?: Record<string, unknown>
  /** Those of `vars` that Ansible may evaluate. */
  templates?: string[]
  tags?: string[]
  skipTags?: string[]
  /** Whether a play of ours may use the operator's own modules. */
  operatorsModules?: boolean
  /** The run's hosts by name, if absent. */
  limit?: Limit
  /** Without it, a playbook that reads the inventory again gains no host. */
  onRefresh?: OnRefresh
  /** The module of its one task, if that must not run on the controller. */
  hostModule?: string
  /** Only for a step of ours that changes nothing. */
  withoutForks?: boolean
  /** How old the answers of programs that give credentials may be. */
  loginAgeMs?: number
}

export interface Site {
  project: Project
  installation: Installation
  login: Login
  forks?: number
  /** The run's private directory, and its name at the broker. */
  directory: string
  id: string
  /** Where the connection plugin finds the links, if Ansible is accelerated. */
  linkSocket?: string
}

/** What a supervisor is asked. Callers' variables go into private files, because arguments show in the process list. */
export function prepareRequest(site: Site, run: Run, plan: Plan) {
  const { project, installation, login, directory } = site
  const { limit = { names: run.hosts } } = plan
  const own = new RunFiles(directory)
  // Checked here too, for what a task plugin passes on from its own caller.
  checkPlainData('vars', plan.vars)
  if ([plan.tags, plan.skipTags, run.startAtTask].join().includes('{'))
    throw new Error('a tag or the name of a task cannot have "{" in it')

  const generated = typeof plan.playbook !== 'string'
  const links = neighbours(
    typeof plan.playbook === 'string' ? dirname(plan.playbook) : project.workdir,
    project,
  )
  let playbook: string
  if (typeof plan.playbook === 'string')
    playbook = plan.standIn ? standIn(plan.playbook, plan.standIn, own) : plan.playbook
  else {
    Object.assign(own.links, links)
    const play = { hosts: 'all', gather_facts: false, ...plan.playbook(directory) }
    playbook = own.add('play.json', stringifyExact([play]))
  }

  // For one task the caller's choice beats the inventory's, which only an extra variable does. For a
  // playbook it is --become, so that a task's own "become: false" holds; but "no" has no flag.
  const forced = generated || run.become === false
  const become = { become: run.become, 'become-user': run.becomeUser }
  const variables = Object.entries(plan.vars ?? {})
  const isTemplate = ([name]: [string, unknown]) => plan.templates?.includes(name)
  const data = {
    ...Object.fromEntries(variables.filter((pair) => !isTemplate(pair))),
    // A caller who could replace a server's address would be sent its password.
    ...project.named?.variables,
    ...project.named?.files,
    ...(forced && { ansible_become: run.become, ansible_become_user: run.becomeUser }),
  }
  const vars = {
    ...(literal(project.named?.defaults ?? {}) as object),
    ...Object.fromEntries(variables.filter(isTemplate)),
    ...(literal(data) as object),
  }
  const common = [
    'ansible-playbook',
    ...project.inventoryArguments(),
    ...flags({ 'become-user': project.named?.becomeUser, 'become-method': project.named?.becomeMethod }),
    ...flags(forced ? {} : become),
    ...flags({
      user: project.named?.remoteUser,
      'private-key': login.keyFile,
      'connection-password-file': passwordFile(own, 'ssh-password', login.password),
      'become-password-file': passwordFile(
        own,
        'become-password',
        run.becomePassword ?? login.becomePassword,
      ),
      'extra-vars': `@${own.add('vars.json', stringifyExact(vars))}`,
    }),
  ]
  const options = flags({
    forks: run.forks ?? site.forks ?? installation.forks ?? DEFAULT_FORKS,
    limit: limitArgument(limit, (text) => own.add('hosts', text)),
    'module-path':
      plan.operatorsModules &&
      [project.workdir, project.playbooks].map((home) => join(home, 'library')).join(':'),
    check: run.check,
    diff: run.diff,
    tags: plan.tags?.join(','),
    'skip-tags': plan.skipTags?.join(','),
    ...flagsOf(run),
  })
  const verbosity = Array<string>(run.verbosity ?? 0).fill('-v')
  const settings = {
    id: site.id,
    // Room for base64, and for the runtime to see that a text is over the limit.
    longestText: 2 * run.maxOutput + 8192,
    restore: installation.restore,
    realm: project.realm,
    sharesNoLogin: project.named !== undefined,
    agent: login.agent,
    hosts: [],
    fenced: false,
    takesNewcomers: false,
    hostsOfOtherSlices: [],
    tags: [],
    skipsTags: false,
    hasCallersText: false,
  }
  return {
    kind: 'run',
    directory,
    files: own.files,
    links: own.links,
    silenceSeconds: LEASE.silenceMs / 1000,
    argv: [...common, ...options, ...verbosity, playbook],
    settings: {
      ...settings,
      linkSocket: site.linkSocket,
      hosts: run.hosts,
      fenced: limit.fenced ?? false,
      takesNewcomers: plan.onRefresh !== undefined,
      hostsOfOtherSlices: (run.startAtTask && run.reach?.otherSlices) || [],
      hostModule: plan.hostModule,
      tags: plan.tags ?? [],
      skipsTags: Boolean(plan.skipTags?.length),
      hasCallersText: plan.vars !== undefined || project.named !== undefined,
      withoutForks: plan.withoutForks,
      takesShortcuts: site.linkSocket !== undefined,
      basedir: plan.standIn && project.playbooks,
    },
    // Without the links, since this process may be frozen by then.
    stop: { argv: [...common, '--tags=all'], links, settings },
  }
}

/** Ansible strips the blanks around a password in a file, but not around one that a program prints. */
function passwordFile(own: RunFiles, name: string, password?: string): string | undefined {
  if (password === undefined) return undefined
  const path = own.add(name, password)
  return password === password.trim()
    ? path
    : own.add(`${name}.sh`, `#!/bin/sh\n${sh`exec cat ${path}`}\n`, 0o700)
}

/** The operator's directory is not ours to write in, so the play goes among links to all that is there. */
function standIn(path: string, play: object, own: RunFiles): string {
  const home = dirname(path)
  const names = new Set(LOOKED_FOR.filter((name) => exists(join(home, name))))
  // The callback moves the play to the real directory, so the rest is only for an Ansible on which that fails.
  for (const { name } of exists(home) ? entriesOf(home) : []) if (names.add(name).size > MOST_LINKS) break
  names.delete(basename(path))
  for (const name of names) own.links[`playbooks/${name}`] = join(home, name)
  return own.add(`playbooks/${basename(path)}`, JSON.stringify([play]))
}

const VARIABLES = ['group_vars', 'host_vars']
const RESOURCES = [
  'collections',
  'files',
  'templates',
  'module_utils',
  ...['filter', 'lookup', 'vars', 'connection'].map((kind) => `${kind}_plugins`),
]

/** What Ansible looks for beside a playbook while it loads that. */
const LOOKED_FOR = [
  ...RESOURCES,
  ...VARIABLES,
  'roles',
  'library',
  ...['action', 'become', 'cache', 'callback', 'shell', 'strategy', 'test'].map((kind) => `${kind}_plugins`),
]
/** They are made while nothing else is served. */
const MOST_LINKS = 1000

/** What a playbook of ours needs beside it: our plugins, and what Ansible would find beside one in `home`. */
function neighbours(home: string, { playbooks }: Project): Record<string, string> {
  const candidates = [
    ...RESOURCES.map((name) => join(playbooks, name)),
    ...[...RESOURCES, ...VARIABLES].map((name) => join(home, name)),
    ...['library', 'action_plugins'].map((name) => join(PYTHON_DIRECTORY, name)),
  ]
  return Object.fromEntries(candidates.filter((path) => exists(path)).map((path) => [basename(path), path]))
}
