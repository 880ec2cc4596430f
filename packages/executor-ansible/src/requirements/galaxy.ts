import { existsSync } from 'node:fs'
import { mkdir, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, join, relative } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { redactUrls } from '@exed/core'
import type { Place } from '@exed/core/launcher'
import { inLfs, plainFilesIn, pointersAmong } from '@exed/core/lfs'
import { capture } from '@exed/core/programs'
import { lock } from 'proper-lockfile'
import { errorIn, warningsIn } from '../engine/complaints.js'
import { contentOf } from '../project/fingerprint.js'
import type { Project } from '../project/project.js'
import { removeUnused } from './installations.js'
import { withGitLogins } from './logins.js'
import { cloneWatcher, writeOrigins } from './origins.js'

const TIMEOUT_MS = 900_000
/** Where git-lfs is missing or fails, these leave the pointers, which are then refused by name. */
const WITH_LFS = [
  'filter.lfs.smudge=git-lfs smudge -- %f',
  'filter.lfs.clean=git-lfs clean -- %f',
  'lfs.skipdownloaderrors=true',
]
/** What a role sends to hosts. Archives from Galaxy may well have pointers among their docs and tests. */
const isForHosts = (path: string) =>
  /\/(files|templates)\//.test(path) && !/\/(tests?|molecule|docs)\/(.*\/)?(files|templates)\//.test(path)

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
    await fill(order, draft)
    await rename(draft, directory)
    await removeUnused(dirname(directory))
  } finally {
    await remove(draft)
    await unlock().catch(() => {})
  }
}

async function fill(order: Order, draft: string): Promise<void> {
  const startedAt = Date.now()
  const hooks = join(draft, 'git-hooks')
  const notes = join(hooks, 'notes')
  await mkdir(hooks, { recursive: true })
  await writeFile(join(hooks, 'post-checkout'), cloneWatcher(notes), { mode: 0o700 })
  const settings = [...WITH_LFS, `core.hooksPath=${hooks}`, 'core.logAllRefUpdates=true']
  await withGitLogins(order.project, { env: order.env, settings, into: draft }, async (place) => {
    for (const file of order.files) await runGalaxy(order, place, file, draft)
  })
  writeOrigins(draft, order.files, contentOf(notes).toString(), startedAt)
  await remove(hooks)
  await refusePointers(order.project, draft)
}

async function refusePointers({ place }: Project, directory: string): Promise<void> {
  const paths = await plainFilesIn(directory)
  const needed = paths.filter((path) => isForHosts(path) && !place.git.skipsLfs(path))
  const pointers = await pointersAmong(directory, needed)
  if (pointers.length === 0) return
  const remedy = 'that takes git-lfs and a git source, unless lfs_skip says that jobs do not need it'
  throw new Error(`among the requirements, ${inLfs(pointers)}, and only a pointer came; ${remedy}`)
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

async function runGalaxy(
  { project, signal }: Order,
  { env, sandbox }: Place,
  file: string,
  into: string,
): Promise<void> {
  const targets = {
    ANSIBLE_ROLES_PATH: join(into, 'roles'),
    ANSIBLE_COLLECTIONS_PATH: join(into, 'collections'),
    ANSIBLE_GALAXY_IGNORE_ERRORS: 'false',
  }
  const { code, stdout, stderr } = await capture(
    ['ansible-galaxy', 'install', '-r', file],
    { cwd: project.workdir, sandbox, env: { ...env, ...targets } },
    { timeoutMs: TIMEOUT_MS, signal, mayStall: true },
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
