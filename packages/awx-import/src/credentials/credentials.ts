// Credentials become sections of the config, with files in secrets/ for a person to fill in.
import { isContainer, sh } from '@exed/core'
import { TO_FILL } from '@exed/core/credentials'
import { type Estate, labelOf, once, toFill } from '../estate.js'
import { type Credential, ENCRYPTED, type Fields, type Injectors } from '../export/schema.js'
import { slugOf } from '../names.js'
import { md } from '../report.js'
import { iniValue, type Section } from '../text/ini.js'
import { yamlText } from '../text/yaml.js'
import { MANAGED } from './managed.js'
import { fileNamedBy, render } from './render.js'

export interface NamedCredential {
  name: string
  projects: Set<string>
  section: Section
}

const VARIABLE = /^[A-Za-z_]\w*$/
/** AWX asks for such a password at each launch. */
const ASKED = 'ASK'

function named(estate: Estate, name: string, description: string, keys: Section['keys']): NamedCredential {
  const section = { name: `credential.${name}`, comments: [description], keys: { projects: [], ...keys } }
  estate.sections.push(section)
  return { name, projects: new Set(), section }
}

/** Returns its name. */
export function usedIn(project: string, { name, projects, section }: NamedCredential): string {
  if (!projects.has(project)) section.keys.projects = [...projects.add(project)]
  return name
}

/** For secrets that lay in a template, a node or a schedule. Those that are `weak` give way to any other variable. */
export function credentialOfVariables(
  estate: Estate,
  owner: string,
  wish: string,
  variables: Fields,
  isWeak: boolean,
): NamedCredential {
  const name = estate.names.of('credential', owner, wish)
  const path = estate.secret(`${name}/variables.yml`, yamlText([], variables))
  return named(estate, name, `The secret variables of ${wish}.`, {
    [isWeak ? 'default_vars_file' : 'vars_file']: path,
  })
}

/** With a mark in place of each secret. */
export function inputsOf(estate: Estate, { inputs, credential_type }: Credential): Fields {
  const declared = estate.find('credential_types', credential_type)?.inputs?.fields ?? []
  const isSecret = (id: string, value: unknown) =>
    value === ENCRYPTED || (value === ASKED && /password|unlock/.test(id))
  return Object.fromEntries([
    ...declared.flatMap(({ id, type }) => (type === 'boolean' ? [[id, false]] : [])),
    ...Object.entries(inputs ?? {}).flatMap(([id, value]) =>
      value === '' ? [] : [[id, isSecret(id, value) ? toFill(id) : value]],
    ),
  ]) as Fields
}

type Store = (file: string, text: unknown) => string | undefined

function machineKeys(inputs: Fields, store: Store): Section['keys'] {
  const { username = 'root', become_username, become_method } = inputs as Record<string, string | undefined>
  store('key-cert.pub', inputs.ssh_public_key_data)
  return {
    remote_user: username,
    sshkey: store('key', inputs.ssh_key_data),
    sshkey_passphrase_file: store('key-passphrase', inputs.ssh_key_unlock),
    ssh_password_file: store('password', inputs.password),
    become_user: become_username,
    become_method,
    become_password_file: store('become-password', inputs.become_password),
  }
}

function vaultKeys(
  { vault_id, vault_password = toFill('vault_password') }: Fields,
  store: Store,
): Section['keys'] {
  const path = store('vault-password', vault_password)
  // Ansible tries every password, whatever its id.
  return {
    vault_password_file:
      typeof vault_id === 'string' && /^[\w.-]+$/.test(vault_id) ? `${vault_id}@${path}` : path,
  }
}

function injectedKeys({ env, file, extra_vars }: Injectors, inputs: Fields, store: Store): Section['keys'] {
  const paths = new Map(
    Object.entries(file ?? {}).map(([key, template]) => [
      key,
      store(`file-${slugOf(key.replace(/^template\.?/, '')) || 'main'}`, render(String(template), inputs)),
    ]),
  )
  const rendered = (template: unknown): unknown => {
    if (Array.isArray(template)) return template.map(rendered)
    if (!isContainer(template)) return render(String(template), inputs)
    return Object.fromEntries(
      Object.entries(template).map(([key, inner]) => [render(key, inputs), rendered(inner)]),
    )
  }
  const keys: Section['keys'] = {}
  /** Returns those that are no path of a file. */
  const others = (templates: Fields) =>
    Object.entries(templates).flatMap(([written, template]) => {
      const [name, path] = [render(written, inputs), paths.get(fileNamedBy(String(template)) ?? '')]
      if (!path || !VARIABLE.test(name)) return [[name, rendered(template)] as const]
      keys[`file.${name}`] = path
      return []
    })

  const lines = others(env ?? {}).map(
    ([name, value]) => `${name.replace(/\W/g, '_')}=${sh`${String(value)}`}`,
  )
  const secret = others(extra_vars ?? {}).filter(([name, value]) => {
    const isOpen =
      typeof value === 'string' &&
      !value.includes(TO_FILL) &&
      VARIABLE.test(name) &&
      iniValue(value) !== undefined
    if (isOpen) keys[`var.${name}`] = value
    return !isOpen
  })
  return {
    environment_file: store('environment', lines.join('\n')),
    default_vars_file: store('variables.yml', yamlText([], Object.fromEntries(secret)).trimEnd()),
    ...keys,
  }
}

/** Undefined for one that gives a playbook nothing. */
export const credentialFor = once((estate, credential: Credential): NamedCredential | undefined => {
  const { credential_type: type, user } = credential
  const [entry, inputs, custom] = [
    estate.entry(credential),
    inputsOf(estate, credential),
    estate.find('credential_types', type),
  ]
  const injectors = custom ? (custom.injectors ?? {}) : MANAGED.get(type.name ?? '')?.(inputs)
  if (!injectors && type.kind !== 'ssh' && type.kind !== 'vault') return undefined

  const name = estate.nameOf('credential', credential)
  const store: Store = (file, text) =>
    text
      ? estate.secret(`${name}/${file}`, `${text as string}${file.startsWith('file-') ? '' : '\n'}`)
      : undefined
  const keys = injectors
    ? injectedKeys(injectors, inputs, store)
    : (type.kind === 'ssh' ? machineKeys : vaultKeys)(inputs, store)
  if (Object.values(keys).every((value) => value === undefined)) return undefined

  entry.isAt(`[credential.${name}]`)
  if (custom) estate.entry(custom).isAt(`[credential.${name}]`)
  const hasSecrets = Object.values(keys).some((value) =>
    estate.files.get(String(value).replace(/^.*@/, ''))?.text.includes(TO_FILL),
  )
  if (hasSecrets) entry.differs(`Fill in its files in \`secrets/${name}/\`.`)
  else if (type.kind === 'ssh')
    entry.differs(
      'It has no key or password. If AWX got one from a vault, add `sshkey` or `ssh_password_file`, which may be a program.',
    )
  if (Object.values(credential.inputs ?? {}).includes(ASKED))
    entry.differs(
      'AWX asked for its password at each launch. Once that is in its file, whoever may run its runbooks uses it without knowing it.',
    )
  const unset = (custom?.inputs?.fields ?? []).filter(({ id, secret }) => secret && !(id in inputs))
  if (unset.length > 0)
    entry.differs(
      md`It has no value for ${unset.map(({ id }) => id).join(', ')}. If AWX got that from a vault, add it to its files.`,
    )
  if (user)
    entry.notes.add(
      md`It belonged to ${String(user.username)}. Here only an admin, and a runbook that names it, can use it.`,
    )
  return named(estate, name, `${labelOf(credential.natural_key)}, of the type ${type.name}.`, keys)
})

const WITHOUT_JOBS: Record<string, string> = {
  scm: 'No project that is carried over uses it.',
  galaxy: "Put its server and token into the project's `ansible.cfg` and `environment_file`.",
  registry: 'EXEd pulls no images.',
  token: 'To report on pull requests, see `[forge.NAME]`.',
  external: 'Any file of a credential may be a program that asks that vault.',
}

/** Those that no template uses are for the projects of their organization, where only an admin can name them. */
export function addOtherCredentials(estate: Estate, projectsOf: (organization?: string) => string[]): void {
  for (const credential of estate.all('credentials')) {
    const [made, entry] = [credentialFor(estate, credential), estate.entry(credential)]
    const { kind = '', name = '' } = credential.credential_type
    if (made?.projects.size === 0) {
      for (const project of projectsOf(credential.natural_key.organization?.name)) usedIn(project, made)
      entry.notes.add('No runbook uses it. Delete its section if nobody needs it.')
    } else if (entry.places.size === 0)
      entry.notes.add(
        Object.hasOwn(WITHOUT_JOBS, kind)
          ? WITHOUT_JOBS[kind]!
          : md`Nothing is known of what its type, ${name}, gives to a playbook. Write a \`[credential.NAME]\` if one needs it.`,
      )
  }
  for (const type of estate.all('credential_types'))
    if (estate.entry(type).places.size === 0)
      estate.entry(type).notes.add('No credential gives a playbook anything by it.')
}
