import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { git } from './git.js'

export const isSha256 = (commit: string) => commit.length === 64

/** With objects of the same kind as that commit, since one repository cannot hold both. */
export async function initialise(directory: string, commit: string, ...options: string[]): Promise<void> {
  const env = { GIT_DEFAULT_HASH: isSha256(commit) ? 'sha256' : 'sha1' }
  await git(directory, ['init', '--quiet', '--template=', ...options], { env })
}

export const isBareRepository = (directory: string) =>
  ['HEAD', 'objects', 'refs'].every((part) => existsSync(join(directory, part)))

/** In one step, because git would take a directory that is no repository yet for part of one around it. */
export async function ensureBareRepository(directory: string, commit: string): Promise<void> {
  if (isBareRepository(directory)) return
  await mkdir(dirname(directory), { recursive: true, mode: 0o700 })
  const draft = await mkdtemp(`${directory}-`)
  try {
    await initialise(draft, commit, '--bare')
    // What is left of one that was partly deleted.
    if (existsSync(directory) && !isBareRepository(directory))
      await rm(directory, { recursive: true, force: true })
    await rename(draft, directory)
  } catch (error) {
    await rm(draft, { recursive: true, force: true })
    if (!isBareRepository(directory)) throw error
  }
}
