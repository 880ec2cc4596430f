import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { readdir, rename, rm, stat, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Refs } from '@exed/git'

const NAME = 'state.json'
/** Another process may be writing a younger one. */
const ABANDONED_MS = 60_000

/** On disk, so that a process that starts while git is down has a commit to run. */
export interface State {
  ref: string
  refs: Refs
  /** The last good commit of that ref. */
  commit?: string
  /** The repository's default branch when that commit was fetched. It may have another by now. */
  head?: string
  syncedAt?: number
}

export function readState(home: string, ref: string): State {
  try {
    const stored = JSON.parse(readFileSync(join(home, NAME), 'utf8')) as State
    const { commits, head } = stored.refs
    // An earlier EXEd did not note it.
    if (commits[`refs/heads/${head}`] === stored.commit) stored.head ??= head
    if (stored.ref === ref) return stored
  } catch {
    // The next fetch writes it.
  }
  return { ref, refs: { commits: {} } }
}

export async function writeState(home: string, state: State): Promise<void> {
  await removeAbandonedDrafts(home)
  const draft = join(home, `${NAME}.${randomUUID()}`)
  try {
    await writeFile(draft, JSON.stringify(state))
    await rename(draft, join(home, NAME))
  } finally {
    await rm(draft, { force: true })
  }
}

async function removeAbandonedDrafts(home: string): Promise<void> {
  for (const name of (await readdir(home)).filter((file) => file.startsWith(`${NAME}.`))) {
    const written = (await stat(join(home, name)).catch(() => undefined))?.mtimeMs ?? Infinity
    if (Date.now() - written > ABANDONED_MS) await rm(join(home, name), { force: true })
  }
}
