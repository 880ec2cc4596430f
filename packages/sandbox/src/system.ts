// What a sandbox needs of the machine.
import { existsSync, lstatSync, mkdirSync, readdirSync, readlinkSync, writeFileSync } from 'node:fs'
import { homedir, userInfo } from 'node:os'
import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path'
import { globToRegExp } from '@exed/core'
import { readSmallFile, readStart } from '@exed/core/files'
import { realOf, statOf } from './paths.js'

const DIRECTORIES = [
  '/usr',
  '/bin',
  '/sbin',
  '/lib',
  '/lib32',
  '/lib64',
  '/etc',
  '/opt',
  '/sys',
  '/nix/store',
]
/** Which root could read even with no privilege, or EXEd's account by its group. */
const SECRET_DIRECTORIES = [
  '/etc/exed',
  '/etc/redis',
  '/etc/valkey',
  '/etc/ssl/private',
  '/etc/pki/tls/private',
]
const SECRET_FILES = ['/etc/shadow', '/etc/shadow-', '/etc/gshadow', '/etc/gshadow-', '/etc/krb5.keytab']
const OF_AN_INSTALLATION = ['bin', 'lib', 'lib64', 'libexec', 'ssl', 'pyvenv.cfg']
const SSH = '/etc/ssh'
const MOST_LINKS = 16

const present = (paths: string[]) => paths.filter((path) => existsSync(path))

export function systemPaths() {
  return {
    // That file is often a link into /run.
    reads: present([...DIRECTORIES, '/etc/resolv.conf']),
    hidden: present(SECRET_DIRECTORIES),
    blanked: process.getuid?.() === 0 ? present(SECRET_FILES) : [],
  }
}

/** ssh goes by the account's entry, and all else by $HOME. */
export function homes(): string[] {
  let ofAccount: string | undefined
  try {
    ofAccount = userInfo().homedir
  } catch {
    // A container's user may have no entry.
  }
  const usable = [homedir(), ofAccount].filter((home) => home && isAbsolute(home) && home !== '/')
  return usable.length > 0 ? [...new Set(usable.map((home) => realOf(home!)))] : ['/home/exed']
}

export function onPath(name: string): string | undefined {
  const directories = [...(process.env.PATH ?? '').split(delimiter), '/usr/bin'].filter(isAbsolute)
  return directories.map((directory) => join(directory, name)).find((file) => statOf(file)?.isFile())
}

/** What it takes to run a program that may be in a virtual environment, or installed beside the system. */
export function installationOf(program: string, depth = 0): string[] {
  const file = isAbsolute(program) ? program : onPath(program)
  if (!file || !statOf(file)?.isFile() || depth > MOST_LINKS) return []
  const parts = /^\/(usr\/)?s?bin\//.test(file) ? [] : partsAround(file)
  const next = lstatSync(file).isSymbolicLink()
    ? resolve(realOf(dirname(file)), readlinkSync(file))
    : /^#![ \t]*(?:\/usr\/bin\/env[ \t]+)?(\S+)/.exec(readStart(file, 512).toString())?.[1]
  return [...parts, ...(next ? installationOf(next, depth + 1) : [])]
}

function partsAround(file: string): string[] {
  if (basename(dirname(file)) !== 'bin') return [file]
  return present(OF_AN_INSTALLATION.map((part) => join(dirname(dirname(file)), part)))
}

/**
 * Writes what stands in for /etc/ssh. That has no host keys, and its config includes only copies:
 * ssh refuses to include a file of root's, who is a stranger in the sandbox.
 */
export function copySshConfig(into: string): void {
  let copies = 0
  function copy(from: string, name: string, depth: number): string {
    const text = readSmallFile(from)
      .toString('latin1')
      .replace(/^[ \t]*include[ \t=]+(.*)$/gim, (_, words: string) => {
        const files = depth < MOST_LINKS ? words.trim().split(/\s+/).flatMap(filesMatching) : []
        return files.map((file) => `Include ${copy(file, `included-${++copies}`, depth + 1)}`).join('\n')
      })
    writeFileSync(join(into, name), text, { encoding: 'latin1', mode: 0o644 })
    return join(SSH, name)
  }
  mkdirSync(into)
  if (existsSync(join(SSH, 'ssh_config'))) copy(join(SSH, 'ssh_config'), 'ssh_config', 0)
  // The machine's own are mounted on these.
  for (const file of machinesKnownHosts()) writeFileSync(join(into, basename(file)), '')
}

export const machinesKnownHosts = () => present([join(SSH, 'ssh_known_hosts'), join(SSH, 'ssh_known_hosts2')])

function filesMatching(word: string): string[] {
  const path = resolve(SSH, word.replaceAll('"', ''))
  const pattern = globToRegExp(basename(path))
  const names = statOf(dirname(path))?.isDirectory() ? readdirSync(dirname(path)).toSorted() : []
  const files = names.filter((name) => pattern.test(name)).map((name) => join(dirname(path), name))
  return files.filter((file) => statOf(file)?.isFile())
}
