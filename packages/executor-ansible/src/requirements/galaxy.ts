import { existsSync } from 'node:fs'
import { mkdir, readdir, rename, rm } from 'node:fs/promises'
import { dirname, join, relative } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { redactUrls } from '@exed/core'
import { withGitLogin } from '@exed/core/credentials'
import { capture } from '@exed/core/programs'
import { lock } from 'proper-lockfile'
import { errorIn, warningsIn } from '../engine/complaints.js'
import { statIfThere } from '../project/fingerprint.js'
import type { Project } from '../project/project.js'

const TIMEOUT_MS = 900_000
const UNUSED_MS = 30 * 86_400_000

const remove = (path: string) => rm(path, { recursive: true, force: true })

export interface Order {
  project: Project
  files: string[]
  /** It exists only once it is complete. */
  directory: string
  env: NodeJS.ProcessEnv
  signal: AbortSignal
}

/** Does nothing if another project or process gets there first. */
export async function install(order: Order): Promise<void> {
  const { directory, signal } = order
  await mkdir(dirname(directory), { recursive: true, mode: 0o700 })
  const unlock = await takeTurn(directory, signal)
  const draft = `${directory}.${process.pid}`
  try {
    if (existsSync(directory)) return
    await remove(draft)
    await mkdir(draft)
    for (const file of order.files) await runGalaxy(order, file, draft)
    await rename(draft, directory)
    await removeUnused(dirname(directory))
  } finally {
    await remove(draft)
    await unlock().catch(() => {})
  }
}

async function takeTurn(directory: string, signal: AbortSignal): Promise<() => Promise<void>> {
  for (;;) {
    try {
      // Two at once would only waste work.
      return await lock(directory, { realpath: false, onCompromised: () => {} })
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error
      await sleep(200, undefined, { signal })
    }
  }
}

async function runGalaxy({ project, env, signal }: Order, file: string, into: string): Promise<void> {
  const targets = {
    ANSIBLE_ROLES_PATH: join(into, 'roles'),
    ANSIBLE_COLLECTIONS_PATH: join(into, 'collections'),
    ANSIBLE_GALAXY_IGNORE_ERRORS: 'false',
  }
  const { code, stdout, stderr } = await withGitLogin(project.place.repositoryKey, (login) =>
    capture(
      ['ansible-galaxy', 'install', '-r', file],
      { cwd: project.workdir, env: { ...env, ...login, ...targets } },
      { timeoutMs: TIMEOUT_MS, signal },
    ),
  )
  if (code === 0) return
  // For a role the error says only that something failed, and a warning says what.
  const reasons = [...warningsIn(stderr).filter((text) => /NOT installed/.test(text)), errorIn(stderr)]
  const why =
    reasons
      .join(' ')
      .replace(/- you can use --ignore-errors.*/, '')
      .trim() || stdout.trim().split('\n').at(-1)
  throw new Error(
    `${relative(project.workdir, file)} cannot be installed: ${redactUrls(why!).slice(0, 1500)}`,
  )
}

async function removeUnused(home: string): Promise<void> {
  for (const name of await readdir(home)) {
    const stats = statIfThere(join(home, name))
    if (stats?.isDirectory() && Date.now() - stats.mtimeMs > UNUSED_MS) await remove(join(home, name))
  }
}
