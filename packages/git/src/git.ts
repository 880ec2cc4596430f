import { redactUrls, type Sandbox } from '@exed/core'
import { childEnvironment } from '@exed/core/launcher'
import { capture, type Limits } from '@exed/core/programs'

const TIMEOUT_MS = 900_000

/** The machine's git config must not make a tree differ from its commit, nor leave work in the background. */
const SETTINGS = [
  'core.hooksPath=/dev/null',
  'core.autocrlf=false',
  'core.fsmonitor=false',
  'gc.autoDetach=false',
  'maintenance.autoDetach=false',
  'fetch.recurseSubmodules=false',
  'submodule.recurse=false',
]

/** Set when EXEd is started from a hook. They would point git at another repository. */
const OF_ANOTHER_REPOSITORY = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|QUARANTINE_PATH)$/

export function ownEnvironment(sandbox?: Sandbox): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(childEnvironment(sandbox)).filter(([name]) => !OF_ANOTHER_REPOSITORY.test(name)),
  )
}

export interface GitOptions extends Limits {
  settings?: string[]
  env?: NodeJS.ProcessEnv
  /** For a repository whose config the project could have written, and which can name programs there. */
  sandbox?: Sandbox
}

/** Returns what it printed, or throws what it complained of. */
export async function git(
  directory: string,
  args: string[],
  { settings = [], env, sandbox, timeoutMs = TIMEOUT_MS, ...limits }: GitOptions = {},
): Promise<string> {
  const { code, stdout, stderr } = await capture(
    ['git', '-C', directory, ...[...SETTINGS, ...settings].flatMap((setting) => ['-c', setting]), ...args],
    { sandbox, env: { ...ownEnvironment(sandbox), ...env, LC_ALL: 'C', GIT_LFS_SKIP_SMUDGE: '1' } },
    { timeoutMs, ...limits },
  ).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ENOENT' ? new Error('git is not installed, or not on the PATH') : error
  })
  if (code === 0) return stdout
  const complaint = stderr.split('Please make sure you have')[0]!.replace(/^(fatal|error): |^hint: .*/gm, '')
  throw new Error(
    redactUrls(complaint).replace(/\s+/g, ' ').trim().slice(0, 1000) || `git ${args[0]} exited with ${code}`,
  )
}

export const succeeds = (command: Promise<unknown>) =>
  command.then(
    () => true,
    () => false,
  )
