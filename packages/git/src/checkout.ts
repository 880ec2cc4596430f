// Questions about an operator's own checkout, which is only ever read.
import { existsSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import type { Sandbox } from '@exed/core'
import { MEBIBYTE, readStart } from '@exed/core/files'
import { plainFilesIn, pointersAmong } from '@exed/core/lfs'
import { git, succeeds } from './git.js'

const TIMEOUT_MS = 10_000
/** A changed, an unmerged and an untracked file have so many fields before their path. */
const CHANGE = /^(?:1(?: \S+){7}|u(?: \S+){9}|\?) ([^]+)/
/** A submodule whose commit is another, in the index or where it is checked out. */
const MOVED = /^1 (?:[^.]. S|.. SC)/
const ATTRIBUTES = '.gitattributes'

export interface CheckoutState {
  commit: string
  branch?: string
  changed: boolean
  /** The files that differ from the commit, by their whole paths. */
  changes: { path: string; isTracked: boolean; isAtOtherCommit?: true }[]
}

export function topOf(directory: string): string | undefined {
  if (existsSync(join(directory, '.git'))) return directory
  return directory === dirname(directory) ? undefined : topOf(dirname(directory))
}

/** Undefined if git tracks nothing in the directory. Changes to the paths in `except` do not count. */
export async function inspectCheckout(
  directory: string,
  except: string[],
  sandbox?: Sandbox,
): Promise<CheckoutState | undefined> {
  const top = topOf(directory)
  if (!top) return undefined
  // Another user often owns it, and its playbooks are trusted with more than its git config is.
  const options = { settings: [`safe.directory=${top}`], timeoutMs: TIMEOUT_MS, sandbox }
  const ask = (...args: string[]) => git(directory, ['--no-optional-locks', ...args], options).catch(() => '')
  const excluded = except
    .map((path) => relative(directory, path))
    .filter((path) => path && !path.startsWith('..'))
    .map((path) => `:(exclude,literal)${path}`)
  const [status, tracked] = await Promise.all([
    ask(
      'status',
      '--porcelain=v2',
      '-z',
      '--no-renames',
      '--untracked-files=all',
      '--branch',
      '--no-ahead-behind',
      '--',
      '.',
      ...excluded,
      ':(exclude,glob)**/__pycache__/**',
    ),
    top === directory || ask('ls-tree', 'HEAD'),
  ])
  const records = status.split('\0').filter(Boolean)
  const headers = records.filter((record) => record.startsWith('# ')).join('\n')
  const commit = /^# branch\.oid (\w{40,})$/m.exec(headers)?.[1]
  if (!commit || !tracked) return undefined
  const changes = records.flatMap((record) => {
    const path = CHANGE.exec(record)?.[1]
    const moved = MOVED.test(record) && { isAtOtherCommit: true as const }
    return path ? { path: join(top, path), isTracked: !record.startsWith('?'), ...moved } : []
  })
  return {
    commit,
    branch: /^# branch\.head (?!\(detached\))(.*)$/m.exec(headers)?.[1],
    changed: changes.length > 0,
    changes,
  }
}

export async function tagsOfCheckout(directory: string, sandbox?: Sandbox): Promise<string[]> {
  const top = topOf(directory)
  if (!top) throw new Error('the project follows no repository, and its workdir is no git checkout')
  const options = { settings: [`safe.directory=${top}`], timeoutMs: TIMEOUT_MS, sandbox }
  const listing = await git(top, ['for-each-ref', '--format=%(refname:strip=2)', 'refs/tags'], options)
  return listing.split('\n').filter(Boolean)
}

/** The files that should have come from Git LFS and are still pointers, by their paths from the top of the checkout. */
export async function pointersIn(directory: string, sandbox?: Sandbox): Promise<string[]> {
  const top = topOf(directory)
  // Its submodules belong to whoever it does.
  const options = { settings: ['safe.directory=*'], timeoutMs: TIMEOUT_MS, sandbox }
  const listing = top && (await git(top, ['ls-files', '-z', '--recurse-submodules'], options).catch(() => ''))
  const tracked = listing ? listing.split('\0') : []
  if (top && tracked.some((path) => basename(path) === ATTRIBUTES && mentionsLfs(join(top, path))))
    return pointersAmong(top, tracked)
  // A copy of a checkout, as in an image or an archive.
  if (!mentionsLfs(join(directory, ATTRIBUTES))) return []
  return pointersAmong(directory, await plainFilesIn(directory))
}

function mentionsLfs(attributes: string): boolean {
  try {
    return readStart(attributes, MEBIBYTE).includes('filter=lfs')
  } catch {
    return false
  }
}

export function isIgnored(directory: string, path: string): Promise<boolean> {
  return succeeds(git(directory, ['check-ignore', '--quiet', '--no-index', '--', path]))
}
