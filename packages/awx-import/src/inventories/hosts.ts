// The hosts and groups that AWX kept in its database. Their variables stand in the inventory's own
// file, and not in group_vars, since only then do a playbook's group_vars win over them as in AWX.
import { stringifyExact } from '@exed/core'
import { type Estate, labelOf } from '../estate.js'
import type { Host, Inventory } from '../export/schema.js'
import { parseVariables, SECRET_ENDING } from '../export/variables.js'
import { type Entry, flagSecrets, inert, md } from '../report.js'
import { Commented, Verbatim, yamlText } from '../text/yaml.js'

/** A line that means the same at any depth, and in any company. */
const SIMPLE_LINE =
  /^ *(#[^\p{C}]*|(- +)?([\w.-]+:( +|$))?([\w/.][\w ./@+=,-]*|'[^'\p{C}]*'|"[^"\\\p{C}]*")? *)$/u
/** In a YAML inventory, Ansible would take these for a range or a port. */
const MISREAD_NAME = /[[\]:]/
const SECRET_KEY = new RegExp(String.raw`\b\w*${SECRET_ENDING}(?=: +(?!["']?\{\{|!vault)\S)`, 'gi')

/** With its comments and its spelling, where that is safe. */
function variablesOf(entry: Entry, owner: string, text: string | null | undefined): object | undefined {
  const lines = (text ?? '')
    .replace(/^---[ \t]*(\r?\n|$)/, '')
    .trimEnd()
    .split(/\r?\n/)
  const isMap = /^[\w.-]+:( |$)/.test(lines.find((line) => !/^ *(#|$)/.test(line)) ?? '')
  if (isMap && lines.every((line) => SIMPLE_LINE.test(line) && !/^(---|\.\.\.)|[\p{Zl}\p{Zp}]/u.test(line)))
    return new Verbatim(lines)
  const variables = parseVariables(text)
  if (!variables)
    entry.differs(md`The variables of ${owner} are no map in YAML or JSON, and are left. Add them by hand.`)
  return variables && Object.keys(variables).length > 0 ? variables : undefined
}

/** AWX gives the members on both sides. */
function membersOf({ related }: Inventory): Map<string, Set<string>> {
  const members = new Map(
    (related?.groups ?? []).map(({ name, related: own }) => [
      name,
      new Set(own?.hosts?.map((host) => host.name!)),
    ]),
  )
  for (const host of related?.hosts ?? [])
    for (const group of host.related?.groups ?? []) members.get(group.name!)?.add(host.name)
  return members
}

function scriptFor(hosts: Host[], members: Map<string, Set<string>>): string {
  const names = hosts.map(({ name }) => name)
  const groups = [...members].map(([group, own]) => [group, names.filter((name) => own.has(name))] as const)
  const hostvars = Object.fromEntries(
    hosts.map(({ name, variables }) => [name, parseVariables(variables) ?? {}]),
  )
  const data = {
    ...Object.fromEntries([['all', names], ...groups.filter(([, own]) => own.length > 0)]),
    _meta: { hostvars },
  }
  return `#!/bin/sh\n# In hosts.yml, Ansible would take these names for ranges or ports.\ncat <<'END'\n${stringifyExact(data)}\nEND\n`
}

/** Returns the paths of what it wrote. */
export function writeHosts(estate: Estate, inventory: Inventory, directory: string): string[] {
  const [entry, members] = [estate.entry(inventory), membersOf(inventory)]
  const [hosts, groups] = [inventory.related?.hosts ?? [], inventory.related?.groups ?? []]
  const disabled = new Set(hosts.flatMap(({ name, enabled }) => (enabled === false ? name : [])))
  const plain = hosts.filter(({ name }) => !MISREAD_NAME.test(name) || disabled.has(name))
  const known = new Set(plain.map(({ name }) => name))
  const described = (description: string | null | undefined, value: unknown, isOff = false) => {
    const comments = [...(description ? [description] : []), ...(isOff ? ['Disabled in AWX.'] : [])]
    return comments.length > 0 ? new Commented(comments, value, isOff) : value
  }
  const mapOf = (entries: (readonly [string, unknown])[]) =>
    entries.length > 0 ? new Map(entries) : undefined
  const groupOf = ({ name, description, variables, related }: (typeof groups)[number]) => {
    const own = [...members.get(name)!].filter((host) => known.has(host))
    const parts = {
      vars: variablesOf(entry, `the group ${name}`, variables),
      hosts: mapOf(own.map((host) => [host, disabled.has(host) ? new Commented([], {}, true) : {}])),
      children: mapOf((related?.children ?? []).map((child) => [child.name!, {}])),
    }
    return [name, described(description, parts)] as const
  }
  const all = {
    vars: variablesOf(entry, 'the inventory', inventory.variables),
    hosts: mapOf(
      plain.map(({ name, description, variables }) => [
        name,
        described(description, variablesOf(entry, `the host ${name}`, variables) ?? {}, disabled.has(name)),
      ]),
    ),
    children: mapOf(groups.map(groupOf)),
  }
  const text = yamlText([`The inventory ${labelOf(inventory.natural_key)}.`], { all }, 4)
  const paths = [`${directory}/hosts.yml`]
  const secrets = text.match(SECRET_KEY) ?? []
  flagSecrets(entry, secrets, paths[0]!)
  estate.files.set(paths[0]!, { text, isPrivate: secrets.length > 0 })
  const misread = hosts.filter(({ name }) => !known.has(name))
  if (misread.length > 0) {
    paths.push(`${directory}/other-hosts.sh`)
    estate.files.set(paths[1]!, { text: scriptFor(misread, members), isPrivate: true, isProgram: true })
  }

  const listed = (names: string[]) => names.map(inert).join(', ')
  if (disabled.size > 0) entry.parts.push(`Disabled, and so commented out: ${listed([...disabled])}`)
  if (hosts.length > disabled.size)
    entry.parts.push(`Hosts: ${listed(hosts.flatMap(({ name }) => (disabled.has(name) ? [] : name)))}`)
  if (groups.length > 0) entry.parts.push(`Groups: ${listed(groups.map(({ name }) => name))}`)
  return paths
}
