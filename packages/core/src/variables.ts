import { ExedError } from './errors.js'
import { isContainer, pythonSpelling, stringifyExact } from './json.js'

/** Names that steer Ansible itself: overriding them can redirect a connection or pick other files. */
const RESERVED = new Set([
  '_role',
  '_targets',
  'group_names',
  'groups',
  'hostvars',
  'inventory_dir',
  'inventory_file',
  'inventory_hostname',
  'inventory_hostname_short',
  'omit',
  'play_hosts',
  'playbook_dir',
  'role_name',
  'role_path',
  'vars',
])

/** Ansible reads nothing from it. ansible-rulebook sends its event there. */
const EVENT_VARIABLE = 'ansible_eda'

/** Refuses variables that would be more than data to a role. */
export function checkVariables(field: string, variables: Record<string, unknown> = {}): void {
  for (const name of Object.keys(variables)) {
    if ((/^(ansible|mitogen|_?exed)_/i.test(name) && name !== EVENT_VARIABLE) || RESERVED.has(name)) {
      throw new ExedError('bad_parameter', `${field}.${name} is reserved and cannot be set by a caller`)
    }
    if (!/^[A-Za-z_]\w*$/.test(name)) {
      throw new ExedError(
        'bad_parameter',
        `${field} has the key ${JSON.stringify(name)}, but a variable name is letters, digits and "_"`,
      )
    }
  }
  checkPlainData(field, variables)
}

/** Refuses the keys with which JSON asks Ansible to decrypt or trust a value, and those that it could evaluate. */
export function checkPlainData(field: string, value: unknown): void {
  if (typeof value !== 'object' || value === null) return
  for (const [key, inner] of Object.entries(value)) {
    if (/^_?_ansible_/.test(key)) {
      throw new ExedError('bad_parameter', `${field}.${key} is reserved and cannot be set by a caller`)
    }
    // Only values can be marked as data. A role that loops over the keys would have them templated.
    if (/\{[{%#]|^#jinja2:/.test(key)) {
      throw new ExedError('bad_parameter', `${field} has a key that looks like a template; only values may`)
    }
    checkPlainData(`${field}.${key}`, inner)
  }
}

/** A warning for each number that a template would write otherwise than the caller did, such as the version 1.10. */
export function respelledNumbers(field: string, value: unknown, secret = false): string[] {
  if (isContainer(value))
    return Object.entries(value).flatMap(([key, inner]) => respelledNumbers(`${field}.${key}`, inner, secret))
  if (typeof value !== 'number' && !(value instanceof Number)) return []
  const written = value.toString()
  const read = pythonSpelling(written)
  // Languages differ in how they pad an exponent.
  const unpadded = (text: string) => text.toLowerCase().replace(/e\+?(-?)0*/, 'e$1')
  if (unpadded(read) === unpadded(written)) return []
  return secret
    ? [`${field} is a number whose spelling changes on the way; send it as a string`]
    : [
        `${field} is ${written}, which arrives as the number ${read}; to keep its spelling, send the string "${written}"`,
      ]
}

/** Variables for a command's environment. Values that are not text go as JSON. */
export function toEnvironment(
  field: string,
  variables?: Record<string, unknown>,
): Record<string, string> | undefined {
  if (!variables) return undefined
  checkVariables(field, variables)
  const pairs = Object.entries(variables).map(([name, value]) => {
    const text = typeof value === 'string' ? value : stringifyExact(value)
    if (text.includes('\0'))
      throw new ExedError('bad_parameter', `${field}.${name} has a NUL character in it`)
    return [name, text]
  })
  return Object.fromEntries(pairs) as Record<string, string>
}

/** The same for a step's `vars`. Its author may set those of the connection, but for passwords, which viewers would see. */
export function checkAuthorsVariables(field: string, variables: Record<string, unknown>): void {
  const isTemplate = (value: unknown) => typeof value === 'string' && /^\{\{.*\}\}$/.test(value)
  const password = Object.keys(variables).find(
    (name) => /^ansible_(\w+_)?pass(word|wd|phrase)?$/i.test(name) && !isTemplate(variables[name]),
  )
  if (password)
    throw new ExedError(
      'bad_parameter',
      `${field}.${password} would be shown to viewers; put it in a credential`,
    )
  checkPlainData(field, variables)
  checkVariables(
    field,
    Object.fromEntries(Object.entries(variables).filter(([name]) => !/^ansible_\w+$/.test(name))),
  )
}
