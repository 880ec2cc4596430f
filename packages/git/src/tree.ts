import { mkdir, mkdtemp, readdir, rm, stat, utimes, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { git } from './git.js'
import type { Mirror } from './mirror.js'
import { submodulesOf } from './submodules.js'

const TOUCH_MS = 60_000
const ORPHAN_MS = 3_600_000

const remove = (path: string) => rm(path, { recursive: true, force: true, maxRetries: 3 })

/** A checkout of one commit, which belongs to one process and is never moved to another commit. */
export class Tree {
  readonly path: string
  private readonly keepAlive: NodeJS.Timeout

  private constructor(private readonly holder: string) {
    this.path = join(holder, 'tree')
    const touch = () => void utimes(holder, new Date(), new Date()).catch(() => {})
    this.keepAlive = setInterval(touch, TOUCH_MS).unref()
  }

  /** `trees` is the directory of them all. */
  static async checkOut(mirror: Mirror, commit: string, trees: string): Promise<Tree> {
    await mkdir(trees, { recursive: true, mode: 0o700 })
    const tree = new Tree(await mkdtemp(join(trees, `${commit.slice(0, 12)}-`)))
    await fill(tree.path, mirror, commit).catch(async (error: unknown) => {
      await tree.remove()
      throw error
    })
    return tree
  }

  /** Leaving out what the repository ignores. */
  async wasChanged(): Promise<boolean> {
    return git(this.path, ['status', '--porcelain']).then(Boolean, () => true)
  }

  remove(): Promise<void> {
    clearInterval(this.keepAlive)
    return remove(this.holder)
  }
}

/** A repository of its own, since playbooks ask git about the directory that they are in. */
async function fill(path: string, mirror: Mirror, commit: string): Promise<void> {
  await mkdir(path, { recursive: true })
  await git(path, ['init', '--quiet', '--template='])
  await writeFile(join(path, '.git/objects/info/alternates'), `${join(mirror.directory, 'objects')}\n`)
  await mkdir(join(path, '.git/info'), { recursive: true })
  await writeFile(join(path, '.git/info/exclude'), '__pycache__/\n*.retry\n')
  await git(path, ['checkout', '--quiet', '--detach', commit])
  for (const submodule of await submodulesOf(mirror.directory, commit, ''))
    await fill(join(path, submodule.path), mirror, submodule.commit)
}

/** Removes what processes that were killed have left. */
export async function removeOrphanedTrees(trees: string): Promise<void> {
  for (const name of await readdir(trees).catch(() => [])) {
    const touched = (await stat(join(trees, name)).catch(() => undefined))?.mtimeMs ?? Infinity
    if (Date.now() - touched > ORPHAN_MS) await remove(join(trees, name)).catch(() => {})
  }
}
