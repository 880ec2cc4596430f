import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'
import { childEnvironment } from '@exed/link'
import { PYTHON_DIRECTORY } from '../assets.js'
import type { Project } from '../project/project.js'
import { capture, type Place } from './capture.js'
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
}

const NO_COLOUR = { ANSIBLE_NOCOLOR: '1', ANSIBLE_FORCE_COLOR: '0' }
/** The supervisor points these at the run's own directory. */
const SET_FOR_EACH_RUN = ['TMPDIR', 'ANSIBLE_LOCAL_TEMP']

export class AnsibleMissing extends Error {}

export function findProgram(name: string): string | undefined {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((directory) => join(directory, name))
    .find((path) => existsSync(path))
}

/** The files that decide how Ansible behaves from its start. */
export function installationFiles(project: Project): string[] {
  const chosen = process.env.ANSIBLE_CONFIG ? [project.path(process.env.ANSIBLE_CONFIG)] : []
  return [
    ...chosen.flatMap((path) => [path, join(path, 'ansible.cfg')]).filter((path) => !existsSync(`${path}/`)),
    join(project.workdir, 'ansible.cfg'),
    join(homedir(), '.ansible.cfg'),
    '/etc/ansible/ansible.cfg',
    findProgram('ansible-playbook') ?? '',
  ]
}

export async function inspectInstallation(project: Project): Promise<Installation> {
  if (!existsSync(project.workdir)) throw new Error(`the workdir ${project.workdir} does not exist`)
  if (!findProgram('ansible-playbook'))
    throw new AnsibleMissing('Ansible is not installed, or not on the PATH')

  const place = {
    cwd: project.workdir,
    env: { ...childEnvironment(), ...NO_COLOUR } as Place['env'],
  }
  const ask = () =>
    Promise.all([
      capture(['ansible', '--version'], place),
      capture(['ansible-config', 'dump', '--format=json'], {
        ...place,
        env: { ...place.env, ANSIBLE_VERBOSITY: '0' },
      }),
    ])
  let [about, dump] = await ask()
  if (about.code !== 0 && /locale|encoding/i.test(about.stderr)) {
    place.env.LC_ALL = process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8'
    ;[about, dump] = await ask()
  }
  const failed = [about, dump].find(({ code }) => code !== 0)
  if (failed) throw new Error(`Ansible does not start: ${errorIn(failed.stderr)}`)

  const rows = JSON.parse(dump.stdout.slice(dump.stdout.indexOf('['))) as {
    name?: string
    value?: unknown
    origin?: string
  }[]
  const listOf = (name: string) => (rows.find((row) => row.name === name)?.value ?? []) as string[]
  const settings = overrides(listOf, project.settings.accelerate)
  Object.assign(place.env, settings)
  const replaced = [...Object.keys({ ...NO_COLOUR, ...settings }), ...SET_FOR_EACH_RUN]
  // Every ssh that Ansible starts has to see this one, or on a desktop it would open a dialog.
  const { DISPLAY, WAYLAND_DISPLAY, SSH_ASKPASS_REQUIRE } = process.env
  if (DISPLAY || WAYLAND_DISPLAY || SSH_ASKPASS_REQUIRE) place.env.SSH_ASKPASS_REQUIRE = 'never'
  return {
    version: /\[core ([^\]]+)\]/.exec(about.stdout)?.[1] ?? 'unknown',
    python: /^\s*python version = .*\((\/.*)\)\s*$/m.exec(about.stdout)?.[1] ?? 'python3',
    location: /module location = (.*)/.exec(about.stdout)?.[1] ?? '',
    inventorySources: listOf('DEFAULT_HOST_LIST'),
    forks: rows.find(({ name, origin }) => name === 'DEFAULT_FORKS' && origin !== 'default')?.value as
      number | undefined,
    rolesPath: listOf('DEFAULT_ROLES_PATH'),
    collectionRoots: listOf('COLLECTIONS_PATHS').map((path) => join(path, 'ansible_collections')),
    place,
    restore: Object.fromEntries(replaced.map((name) => [name, process.env[name] ?? null])),
  }
}

function overrides(listOf: (name: string) => string[], accelerate: boolean): Place['env'] {
  const own = (kind: string) => join(PYTHON_DIRECTORY, kind)
  return {
    ANSIBLE_STDOUT_CALLBACK: 'exed',
    ANSIBLE_CALLBACK_PLUGINS: [own('callback'), ...listOf('DEFAULT_CALLBACK_PLUGIN_PATH')].join(':'),
    // Last, so that an operator's own ssh plugin wins.
    ...(accelerate && {
      ANSIBLE_CONNECTION_PLUGINS: [...listOf('DEFAULT_CONNECTION_PLUGIN_PATH'), own('connection')].join(':'),
    }),
    ANSIBLE_INVENTORY_PLUGINS: [...listOf('DEFAULT_INVENTORY_PLUGIN_PATH'), own('inventory')].join(':'),
    ANSIBLE_INVENTORY_ENABLED: ['exed_text', ...listOf('INVENTORY_ENABLED')].join(','),
    // Ansible would otherwise warn, carry on with no hosts, and exit 0.
    ANSIBLE_INVENTORY_UNPARSED_FAILED: 'true',
    ANSIBLE_INVENTORY_ANY_UNPARSED_IS_FAILED: 'true',
    ANSIBLE_MODULE_STRICT_UTF8_RESPONSE: process.env.ANSIBLE_MODULE_STRICT_UTF8_RESPONSE ?? 'false',
    // Its stderr is read for warnings and errors, so nothing else may go there.
    ANSIBLE_DISPLAY_FAILED_STDERR: 'false',
    ANSIBLE_VERBOSE_TO_STDERR: 'false',
  }
}
