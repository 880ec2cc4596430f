import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'
import { LEADS_OUT, leadsOut } from '@exed/core/fences'
import { childEnvironment, type Place } from '@exed/core/launcher'
import { capture, type Captured } from '@exed/core/programs'
import { PYTHON_DIRECTORY } from '../assets.js'
import type { Project } from '../project/project.js'
import { assertAnsibleRunsFrom } from './ansible-path.js'
import { errorIn } from './complaints.js'

/** The installed Ansible, as the operator's settings configure it. */
export interface Installation {
  version: string
  python: string
  /** The directory of its Python package. */
  location: string
  inventorySources: string[]
  rolesPath: string[]
  /** If ansible.cfg or the environment sets them. */
  forks?: number
  /** Where and with which environment to start it. */
  place: Place
  /** What EXEd's settings have replaced in that environment, for steps on the controller to get back. */
  restore: Record<string, string | null>
  /** Ansible notes at its start which of these exist. */
  collectionRoots: string[]
  /** Where Ansible looks for roles and collections, and the sandbox shows nothing. */
  unseenPaths: string[]
}

const NO_COLOUR = { ANSIBLE_NOCOLOR: '1', ANSIBLE_FORCE_COLOR: '0' }
/** The supervisor points these at the run's own directory. */
const SET_FOR_EACH_RUN = ['TMPDIR', 'ANSIBLE_LOCAL_TEMP']

export class AnsibleMissing extends Error {}

/** What an installation is made from, beside the files. */
export interface Setup {
  /** What the project adds to EXEd's environment. */
  variables: Record<string, string>
  /** Where its requirements are installed. */
  requirements?: string
}

export function findProgram(name: string, path = process.env.PATH ?? ''): string | undefined {
  return path
    .split(delimiter)
    .map((directory) => join(directory, name))
    .find((file) => existsSync(file))
}

/** The files that decide how Ansible behaves from its start. */
export function installationFiles(project: Project, variables: Setup['variables']): string[] {
  const config = variables.ANSIBLE_CONFIG ?? process.env.ANSIBLE_CONFIG
  const chosen = config ? [project.path(config)] : []
  return [
    ...chosen.flatMap((path) => [path, join(path, 'ansible.cfg')]).filter((path) => !existsSync(`${path}/`)),
    join(project.workdir, 'ansible.cfg'),
    join(homedir(), '.ansible.cfg'),
    '/etc/ansible/ansible.cfg',
    findProgram('ansible-playbook', variables.PATH) ?? '',
  ]
}

function startingPlace(project: Project, variables: Setup['variables']): Place {
  const { workdir, settings, sandbox } = project
  if (leadsOut(workdir)) throw new Error(`the workdir ${settings.workdir} is ${LEADS_OUT}`)
  if (!existsSync(workdir))
    throw new Error(`the workdir ${project.place.tree ? settings.workdir : workdir} does not exist`)
  if (settings.ansible_path) assertAnsibleRunsFrom(project.secretPath(settings.ansible_path))
  if (!findProgram('ansible-playbook', variables.PATH))
    throw new AnsibleMissing('Ansible is not installed, or not on the PATH')
  return { cwd: workdir, sandbox, env: { ...childEnvironment(sandbox), ...variables, ...NO_COLOUR } }
}

/** Ansible refuses to start in a locale that is missing, or not UTF-8. Returns whether that was the matter. */
function mendLocale({ env }: Place, { code, stderr }: Captured): boolean {
  if (code === 0 || !/locale|encoding/i.test(stderr)) return false
  env.LC_ALL = process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8'
  return true
}

/** For Ansible's other commands, which get none of EXEd's plugins. */
export async function workingEnvironment(project: Project, variables: Setup['variables']): Promise<Place> {
  const place = startingPlace(project, variables)
  mendLocale(place, await capture(['ansible', '--version'], place))
  return place
}

export async function inspectInstallation(
  project: Project,
  { variables, requirements }: Setup,
): Promise<Installation> {
  const place = startingPlace(project, variables)
  // At this verbosity it first prints what --version does, which saves starting Ansible twice.
  const ask = () =>
    capture(['ansible-config', 'dump', '--type=base', '--format=json'], {
      ...place,
      env: { ...place.env, ANSIBLE_VERBOSITY: '2', ANSIBLE_VERBOSE_TO_STDERR: 'false' },
    })
  let dump = await ask()
  if (mendLocale(place, dump)) dump = await ask()
  if (dump.code !== 0) throw new Error(`Ansible does not start: ${errorIn(dump.stderr)}`)

  const start = dump.stdout.search(/^\[\s*\{/m)
  const about = dump.stdout.slice(0, start)
  const rows = JSON.parse(dump.stdout.slice(start)) as {
    name?: string
    value?: unknown
    origin?: string
  }[]
  const listOf = (name: string) => (rows.find((row) => row.name === name)?.value ?? []) as string[]
  const searchPath = (name: string, kind: string) =>
    withRequirements(project, listOf(name), requirements && join(requirements, kind))
  const [roles, collections] = [
    searchPath('DEFAULT_ROLES_PATH', 'roles'),
    searchPath('COLLECTIONS_PATHS', 'collections'),
  ]
  const settings = {
    ...overrides(listOf, project, place.env),
    ...(requirements && {
      ANSIBLE_ROLES_PATH: roles.join(':'),
      ANSIBLE_COLLECTIONS_PATH: collections.join(':'),
    }),
  }
  Object.assign(place.env, settings)
  const replaced = [...Object.keys({ ...NO_COLOUR, ...settings }), ...SET_FOR_EACH_RUN]
  const inherited = childEnvironment(project.sandbox)
  // Every ssh that Ansible starts has to see this one, or on a desktop it would open a dialog.
  const { DISPLAY, WAYLAND_DISPLAY, SSH_ASKPASS_REQUIRE } = place.env
  if (DISPLAY || WAYLAND_DISPLAY || SSH_ASKPASS_REQUIRE) place.env.SSH_ASKPASS_REQUIRE = 'never'
  return {
    version: /\[core ([^\]]+)\]/.exec(about)?.[1] ?? 'unknown',
    python: /^\s*python version = .*\((\/.*)\)\s*$/m.exec(about)?.[1] ?? 'python3',
    location: /module location = (.*)/.exec(about)?.[1] ?? '',
    inventorySources: listOf('DEFAULT_HOST_LIST'),
    forks: rows.find(({ name, origin }) => name === 'DEFAULT_FORKS' && origin !== 'default')?.value as
      number | undefined,
    rolesPath: project.visible(roles),
    unseenPaths: [...roles, ...collections].filter((path) => project.sandbox?.sees(path) === false),
    collectionRoots: collections.map((path) => join(path, 'ansible_collections')),
    place,
    restore: Object.fromEntries(replaced.map((name) => [name, variables[name] ?? inherited[name] ?? null])),
  }
}

/** After the project's own, and before the machine's. A workdir in [ansible] keeps what its operator has installed. */
function withRequirements({ workdir, realm, place }: Project, paths: string[], installed?: string): string[] {
  if (!installed) return paths
  const comesFirst = (path: string) =>
    (!realm && !place.tree) || `${path}/`.startsWith(`${place.tree ?? workdir}/`)
  return [...paths.filter(comesFirst), installed, ...paths.filter((path) => !comesFirst(path))]
}

const showsSecrets = ({ environmentFiles, variables, defaults = {}, files }: NonNullable<Project['named']>) =>
  [environmentFiles, variables, defaults, files].some((some) => Object.keys(some).length > 0)

function overrides(
  listOf: (name: string) => string[],
  { settings, realm, named }: Project,
  env: Place['env'],
): Place['env'] {
  const { accelerate } = settings
  const own = (kind: string) => join(PYTHON_DIRECTORY, kind)
  return {
    ANSIBLE_STDOUT_CALLBACK: 'exed',
    ANSIBLE_CALLBACK_PLUGINS: [own('callback'), ...listOf('DEFAULT_CALLBACK_PLUGIN_PATH')].join(':'),
    // Last, so that an operator's own ssh plugin wins.
    ...((accelerate || named) && {
      ANSIBLE_CONNECTION_PLUGINS: [...listOf('DEFAULT_CONNECTION_PLUGIN_PATH'), own('connection')].join(':'),
    }),
    // Keeps projects' shared connections apart where EXEd's own connection plugin is not in use.
    ...(realm && {
      ANSIBLE_SSH_CONTROL_PATH: `%(directory)s/${createHash('sha256').update(realm).digest('hex').slice(0, 6)}%%C`,
    }),
    ...(named && { ANSIBLE_SSH_CONTROL_PATH: 'none' }),
    // Even gathered facts have the environment in them, and a later job would read them unmasked.
    ...(named && showsSecrets(named) && { ANSIBLE_CACHE_PLUGIN: 'memory' }),
    ANSIBLE_INVENTORY_PLUGINS: [...listOf('DEFAULT_INVENTORY_PLUGIN_PATH'), own('inventory')].join(':'),
    ANSIBLE_INVENTORY_ENABLED: ['exed_text', ...listOf('INVENTORY_ENABLED')].join(','),
    // Ansible would otherwise warn, carry on with no hosts, and exit 0.
    ANSIBLE_INVENTORY_UNPARSED_FAILED: 'true',
    ANSIBLE_INVENTORY_ANY_UNPARSED_IS_FAILED: 'true',
    ANSIBLE_MODULE_STRICT_UTF8_RESPONSE: env.ANSIBLE_MODULE_STRICT_UTF8_RESPONSE ?? 'false',
    // There is no terminal to ask on, and asking would come before the passwords that EXEd gives.
    ANSIBLE_ASK_PASS: 'false',
    ANSIBLE_BECOME_ASK_PASS: 'false',
    ANSIBLE_ASK_VAULT_PASS: 'false',
    // Its stderr is read for warnings and errors, so nothing else may go there.
    ANSIBLE_DISPLAY_FAILED_STDERR: 'false',
    ANSIBLE_VERBOSE_TO_STDERR: 'false',
  }
}
