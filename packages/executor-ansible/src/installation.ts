import { existsSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'
import { childEnvironment } from '@exed/link'
import { PYTHON_DIRECTORY } from './assets.js'
import { capture, type Place } from './capture.js'
import { errorIn } from './complaints.js'
import type { Project } from './project.js'

/** The installed Ansible, as the operator's settings configure it. */
export interface Installation {
  version: string
  python: string
  /** The directory of its Python package. */
  location: string
  inventorySources: string[]
  rolesPath: string[]
  /** Where and with which environment to start it. */
  place: Place
}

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
    env: { ...childEnvironment(), ANSIBLE_NOCOLOR: '1', ANSIBLE_FORCE_COLOR: '0' } as Place['env'],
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

  const rows = JSON.parse(dump.stdout.slice(dump.stdout.indexOf('['))) as { name?: string; value?: unknown }[]
  const valueOf = (name: string) => rows.find((row) => row.name === name)?.value
  const listOf = (name: string) => (valueOf(name) ?? []) as string[]
  Object.assign(place.env, overrides(listOf, valueOf('CONFIG_FILE') as string | null))
  if (project.settings.accelerate) {
    // Last, so that an operator's own ssh plugin wins.
    place.env.ANSIBLE_CONNECTION_PLUGINS = [
      ...listOf('DEFAULT_CONNECTION_PLUGIN_PATH'),
      join(PYTHON_DIRECTORY, 'connection'),
    ].join(':')
  }
  return {
    version: /\[core ([^\]]+)\]/.exec(about.stdout)?.[1] ?? 'unknown',
    python: /^\s*python version = .*\((\/.*)\)\s*$/m.exec(about.stdout)?.[1] ?? 'python3',
    location: /module location = (.*)/.exec(about.stdout)?.[1] ?? '',
    inventorySources: listOf('DEFAULT_HOST_LIST'),
    rolesPath: listOf('DEFAULT_ROLES_PATH'),
    place,
  }
}

function overrides(listOf: (name: string) => string[], configFile: string | null): Place['env'] {
  const pipeliningIsSet =
    (process.env.ANSIBLE_PIPELINING ?? process.env.ANSIBLE_SSH_PIPELINING) !== undefined ||
    (configFile && /^\s*pipelining\s*[=:]/im.test(readFileSync(configFile, 'utf8')))
  return {
    ANSIBLE_STDOUT_CALLBACK: 'exed',
    ANSIBLE_CALLBACK_PLUGINS: [
      join(PYTHON_DIRECTORY, 'callback'),
      ...listOf('DEFAULT_CALLBACK_PLUGIN_PATH'),
    ].join(':'),
    // Ansible would otherwise warn, carry on with no hosts, and exit 0.
    ANSIBLE_INVENTORY_UNPARSED_FAILED: 'true',
    ANSIBLE_INVENTORY_ANY_UNPARSED_IS_FAILED: 'true',
    ANSIBLE_MODULE_STRICT_UTF8_RESPONSE: process.env.ANSIBLE_MODULE_STRICT_UTF8_RESPONSE ?? 'false',
    SSH_ASKPASS_REQUIRE: 'never',
    // Without it a step gets a terminal, and one that reads its input waits for ever.
    ...(!pipeliningIsSet && { ANSIBLE_PIPELINING: 'true' }),
  }
}
