import { join } from 'node:path'
import { decodeText, messageOf, sniffEncoding } from '@exed/core'
import { LEADS_OUT, leadsOut } from '@exed/core/fences'
import { capture } from '@exed/core/programs'
import { PYTHON_DIRECTORY } from '../assets.js'
import type { Installation } from '../engine/installation.js'
import { contentOf, filesUnder, statIfThere, textOf } from '../project/fingerprint.js'

const PLUGIN_HEAD = 2 ** 16
const MOST_EXAMINED = 100

/** The files that decide which hosts and groups there are. */
export function sourceFiles(sources: readonly string[]): string[] {
  // One with a comma is a list of hosts.
  const paths = sources.filter((source) => statIfThere(source) ?? !source.includes(','))
  return paths.flatMap((source) => filesUnder(source, ['group_vars', 'host_vars', 'vars_plugins']))
}

/** Whether a file is a script or configures a plugin, and so can give other hosts without being edited. */
export function isDynamic(file: string): boolean {
  const stats = statIfThere(file)
  if (!stats) return false
  if (stats.mode & 0o111) return true
  return (
    /\.(ya?ml|json)$/.test(file) && /^[{ \t]*"?plugin"?\s*:|^\$ANSIBLE_VAULT/m.test(textOf(file, PLUGIN_HEAD))
  )
}

/** What about the way these files were saved keeps Ansible from reading them, which it would not say. */
export function savingFaults(files: readonly string[]): string[] {
  return files.slice(0, MOST_EXAMINED).flatMap((file) => {
    if (leadsOut(file)) return `${file} is ${LEADS_OUT}`
    if (!statIfThere(file)) return `${file} does not exist`
    const bytes = contentOf(file)
    const start = bytes.toString('latin1', 0, 200)
    if (start.startsWith('\xef\xbb\xbf#!'))
      return `${file} is a script with a byte-order mark; save it without one`
    if (sniffEncoding(bytes) !== 'utf-8') return []
    if (/^#!.*\r\n/.test(start)) return `${file} is a script with Windows line ends; save it with LF`
    if (start.startsWith('#!') && !isDynamic(file))
      return `${file} looks like a script, but is not executable`
    try {
      decodeText(bytes)
      return []
    } catch (error) {
      return `${file}: ${messageOf(error)}`
    }
  })
}

/** Puts the file and the line before an INI inventory's error, where Ansible has left them out. */
export async function withIniLine(error: string, { python, place }: Installation): Promise<string> {
  const [all, reason, file] =
    /Failed to parse inventory with 'ini' plugin: Failed to parse inventory: (.*?) Origin: (\/.*?)(?= Completely|$)/.exec(
      error,
    ) ?? []
  if (!all || !statIfThere(file!)) return error
  const { stdout } = await capture([python, join(PYTHON_DIRECTORY, 'main.py'), 'ini-line', file!], place)
  return error.replace(all, () => `${[file, stdout.trim()].filter(Boolean).join(':')}: ${reason}`)
}
