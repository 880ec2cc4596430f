// Questions about an operator's own checkout, which is only ever read.
import { existsSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { git, succeeds } from './git.js'

const TIMEOUT_MS = 10_000

export interface CheckoutState {
  commit: string
  branch?: string
  changed: boolean
}

function topOf(directory: string): string | undefined {
  if (existsSync(join(directory, '.git'))) return directory
  return directory === dirname(directory) ? undefined : topOf(dirname(directory))
}

/** Undefined if git tracks nothing in the directory. Changes to the paths in `except` do not count. */
export async function inspectCheckout(
  directory: string,
  except: string[],
): Promise<CheckoutState | undefined> {
  const top = topOf(directory)
  if (!top) return undefined
  // Another user often owns it, and its playbooks are trusted with more than its git config is.
  const options = { settings: [`safe.directory=${top}`], timeoutMs: TIMEOUT_MS }
  const ask = (...args: string[]) => git(directory, ['--no-optional-locks', ...args], options).catch(() => '')
  const excluded = except
    .map((path) => relative(directory, path))
    .filter((path) => path && !path.startsWith('..'))
    .map((path) => `:(exclude,literal)${path}`)
  const [status, tracked] = await Promise.all([
    ask(
      'status',
      '--porcelain=v2',
      '--branch',
      '--no-ahead-behind',
      '--',
      '.',
      ...excluded,
      ':(exclude,glob)**/__pycache__/**',
    ),
    top === directory || ask('ls-tree', 'HEAD'),
  ])
  const commit = /^# branch\.oid (\w{40,})$/m.exec(status)?.[1]
  if (!commit || !tracked) return undefined
  return {
    commit,
    branch: /^# branch\.head (?!\(detached\))(.*)$/m.exec(status)?.[1],
    changed: /^[^#\n]/m.test(status),
  }
}

export function isIgnored(directory: string, path: string): Promise<boolean> {
  return succeeds(git(directory, ['check-ignore', '--quiet', '--no-index', '--', path]))
}
