// Finds a repository's inventories, by the layouts that are in use.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { statIfThere, textOf } from './fingerprint.js'

const HOMES = ['inventories', 'inventory', 'environments', 'envs', 'env', 'hosts']
const REHEARSAL =
  /^(dev(el(op(ment)?)?)?|test(ing)?|qa|uat|stag(e|ing)|pre-?prod|sandbox|local|vagrant)([-_.\d]|$)/i
const PRODUCTION = /^(prod(uction)?|live)([-_.\d]|$)/i
const GENERIC = /^(hosts|inventory)$/i
const AFFIXES =
  /\.(ini|ya?ml|json|toml|py|sh|inv)$|^(hosts|inventory)[-_.](?!(ini|ya?ml|json|toml|py|sh)$)|[-_.](hosts|inventory)(?=\.\w+$|$)/gi

export interface FoundInventory {
  /** Absent for one that is only called "hosts" or "inventory". */
  name?: string
  /** From the top of the repository. */
  sources: string[]
}

export const isRehearsal = (name: string) => REHEARSAL.test(name)
export const isProduction = (name: string) => PRODUCTION.test(name)
const isEnvironment = (name: string) => isRehearsal(name) || isProduction(name)
const isDirectory = (path: string) => statIfThere(path)?.isDirectory() ?? false
const stemOf = (file: string) => file.replace(AFFIXES, '')

function namesIn(directory: string): string[] {
  const names = isDirectory(directory) ? readdirSync(directory) : []
  return names.filter((name) => !/^\.|^(group_vars|host_vars|vars_plugins)$/.test(name)).toSorted()
}

function looksLikeInventory(path: string): boolean {
  if (!statIfThere(path)?.isFile() || /\/(README|LICENSE|Makefile)[^/]*$/i.test(path)) return false
  const text = textOf(path)
  if (text.startsWith('#!')) return text.includes('--list') || /_meta|"hosts"/.test(text)
  if (/\.(ya?ml|json)$/.test(path) || /^(---|[\w-]+:\s*)$/m.test(text))
    return !/^-\s/m.test(text) && /^plugin\s*:|^\s+(hosts|children)\s*:|"(hosts|children)"\s*:/m.test(text)
  if (
    !/\/[^./]+$|[./](ini|inv|hosts|inventory)$|\/(hosts|inventory)\.(?!md$|txt$|example$|sample$)\w+$/.test(
      path,
    )
  )
    return false
  // Other programs' INI files have settings where an inventory has hosts.
  const outsideVariables = text.replace(/^\[.*:vars\].*(\n(?!\[).*)*/gm, '')
  return /^[\w[]/m.test(text) && !/^[\w.-]+\s*=/m.test(outsideVariables)
}

/** The directory itself, if Ansible would read just these files in it. Before 2.19 it passes over *.ini there. */
function sourcesIn(top: string, directory: string): string[] {
  const names = namesIn(join(top, directory)).filter((name) => !/\.(md|txt|rst)$/.test(name))
  const files = names.filter((name) => looksLikeInventory(join(top, directory, name)))
  const whole =
    files.length > 0 && files.length === names.length && !files.some((name) => name.endsWith('.ini'))
  return whole ? [directory] : files.map((name) => join(directory, name))
}

function inHome(top: string, home: string): FoundInventory[] {
  const names = namesIn(join(top, home))
  const directories = names
    .map((name) => ({ name, sources: sourcesIn(top, join(home, name)) }))
    .filter(({ sources }) => sources.length > 0)
  const files = names.filter((name) => looksLikeInventory(join(top, home, name)))
  const apart =
    directories.length > 0 ||
    files.some((name) => isEnvironment(stemOf(name))) ||
    (home.endsWith('ies') && files.length > 1)
  if (!apart) return files.length > 0 ? [{ sources: sourcesIn(top, home) }] : []
  return [...directories, ...files.map((name) => ofFile(join(home, name), name))]
}

function ofFile(path: string, file: string): FoundInventory {
  return { name: GENERIC.test(stemOf(file)) ? undefined : stemOf(file), sources: [path] }
}

export function findInventories(top: string): FoundInventory[] {
  return namesIn(top).flatMap((name): FoundInventory[] => {
    if (isDirectory(join(top, name))) {
      if (statIfThere(join(top, name, 'pyvenv.cfg'))) return []
      if (HOMES.includes(name)) return inHome(top, name)
      const sources = isEnvironment(name) && !name.startsWith('test') ? sourcesIn(top, name) : []
      return sources.length > 0 ? [{ name, sources }] : []
    }
    const likely = /hosts|inventory|\.(ini|inv)$|aws_ec2\./i.test(name) || isEnvironment(stemOf(name))
    return likely && looksLikeInventory(join(top, name)) ? [ofFile(name, name)] : []
  })
}
