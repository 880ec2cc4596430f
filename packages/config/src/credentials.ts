import { existsSync } from 'node:fs'
import { DEFAULT_PROJECT, ExedError, type Setting, setting, type SettingValues } from '@exed/core'
import type { Work } from '@exed/core/work'
import { suggestion } from '@exed/validation'
import { names, path } from './sections.js'
import type { ConfigSource } from './source.js'
import { namedSections } from './webhooks.js'

const absolute = (given: string) => path(undefined).parse(given)!

const vaults: Setting<{ id?: string; path: string }[]> = {
  expected: 'a path, or several as ID@PATH with commas between them',
  parse(text) {
    if (existsSync(absolute(text))) return [{ path: absolute(text) }]
    const items = text.split(',').map((item) => /^(?:([^@/]+)@)?(.+)$/.exec(item.trim()))
    return items.includes(null)
      ? undefined
      : items.map((item) => ({ id: item![1], path: absolute(item![2]!) }))
  },
  fallback: [],
}

const userName: Setting<string | undefined> = {
  expected: 'a user name',
  // Ansible would evaluate a template in it.
  parse: (text) => (/^[^-"{\p{C}][^"{\p{C}]*$/u.test(text) ? text : undefined),
  fallback: undefined,
}

export const CREDENTIAL_SETTINGS = {
  projects: names(DEFAULT_PROJECT),
  pull_requests: setting.boolean(false),
  remote_user: userName,
  become_user: userName,
  become_method: { ...userName, expected: 'the name of a become plugin, such as sudo' },
  sshkey: path(undefined),
  sshkey_passphrase_file: path(undefined),
  ssh_password_file: path(undefined),
  become_password_file: path(undefined),
  vault_password_file: vaults,
  environment_file: path(undefined),
  vars_file: path(undefined),
  default_vars_file: path(undefined),
}

export const LOGIN_KEYS = [
  'sshkey',
  'sshkey_passphrase_file',
  'ssh_password_file',
  'become_password_file',
] as const

export type NamedCredential = SettingValues<typeof CREDENTIAL_SETTINGS> & {
  name: string
  /** By the name of the variable that is to hold the path of its copy. */
  files: Record<string, string>
  /** Variables that are no secret. */
  settings: Record<string, string>
}

export function readCredentials(source: ConfigSource, projects: string[]): NamedCredential[] {
  return namedSections(source, 'credential').map(({ section, name, problem }) => {
    const values = source.section(section, CREDENTIAL_SETTINGS)
    if (name.length > 64) throw problem('expected a name of up to 64 characters')
    const unknown = values.projects.find((project) => !projects.includes(project))
    if (unknown) throw problem(`there is no project "${unknown}"${suggestion(unknown, projects)}`)
    const prefixed = source.lines(section).flatMap(({ key, text, line }) => {
      if (Object.hasOwn(CREDENTIAL_SETTINGS, key.toLowerCase())) return []
      const [, kind = '', variable] = /^(file|var)\.(.*)$/i.exec(key) ?? []
      const isFile = kind.toLowerCase() === 'file'
      // A warning would not do: with a misspelt key, a job would log in as someone else.
      if (variable === undefined)
        throw problem(
          `line ${line}: unknown key "${key}"${suggestion(key, Object.keys(CREDENTIAL_SETTINGS))}`,
        )
      if (!/^[A-Za-z_]\w*$/.test(variable) || (isFile && text === ''))
        throw problem(
          `line ${line}: expected ${isFile ? 'file.NAME = PATH' : 'var.NAME = TEXT'}, with a NAME of letters, digits and "_"`,
        )
      return { isFile, variable, text }
    })
    const files = prefixed.flatMap(({ isFile, variable, text }) =>
      isFile ? [[variable, absolute(text)] as const] : [],
    )
    const settings = prefixed.flatMap(({ isFile, variable, text }) =>
      isFile ? [] : [[variable, text] as const],
    )
    return { ...values, name, files: Object.fromEntries(files), settings: Object.fromEntries(settings) }
  })
}

/** Every file that it names, with the key that does. */
export function pathsOf(credential: NamedCredential): [key: string, path: string][] {
  const { vault_password_file, files } = credential
  const single = [...LOGIN_KEYS, 'environment_file', 'vars_file', 'default_vars_file'] as const
  return [
    ...single.flatMap((key): [string, string][] => (credential[key] ? [[key, credential[key]]] : [])),
    ...vault_password_file.map((vault): [string, string] => ['vault_password_file', vault.path]),
    ...Object.entries(files).map(([name, file]): [string, string] => [`file.${name}`, file]),
  ]
}

/** An API needs only the name and the projects of one that its workers have. */
export const isEmpty = (credential: NamedCredential) =>
  pathsOf(credential).length + Object.keys(credential.settings).length === 0 &&
  !(credential.remote_user ?? credential.become_user ?? credential.become_method)

/** Those that some work names, in its order. Throws unless each is there, and is for such work. */
export function credentialsFor(
  known: NamedCredential[],
  {
    options,
    project = DEFAULT_PROJECT,
    pullRequest,
  }: Pick<Work, 'options' | 'project'> & { pullRequest?: unknown },
): NamedCredential[] {
  return (options.credentials ?? []).map((name) => {
    const credential = known.find((other) => other.name === name)
    if (!credential)
      throw new ExedError(
        'bad_parameter',
        `credentials names "${name}", but the config has no [credential.${name}]`,
      )
    if (!credential.projects.includes(project))
      throw new ExedError('forbidden', `the credential ${name} is not for the project ${project}`)
    // The branch writes the runbook, and so would choose its own credentials.
    if (pullRequest && !credential.pull_requests)
      throw new ExedError(
        'forbidden',
        `the plan of a pull request gets the credential ${name} only if that has pull_requests = true`,
      )
    return credential
  })
}
