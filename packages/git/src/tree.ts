import { constants, existsSync } from 'node:fs'
import { chmod, copyFile, mkdir, mkdtemp, readdir, rm, stat, utimes, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Sandbox } from '@exed/core'
import { git } from './git.js'
import { contentPath } from './large-files.js'
import type { Mirror } from './mirror.js'
import { initialise } from './repository.js'

const TOUCH_MS = 60_000
const ORPHAN_MS = 3_600_000

const remove = (path: string) => rm(path, { recursive: true, force: true, maxRetries: 3 })

const stampOf = (file: string) =>
  stat(file).then(
    ({ ino, size, ctimeMs }) => `${ino} ${size} ${ctimeMs}`,
    () => undefined,
  )

/** A checkout of one commit, which belongs to one process and is never moved to another commit. */
export class Tree {
  readonly path: string
  private readonly keepAlive: NodeJS.Timeout
  /** Its own, and those of its submodules. */
  private readonly repositories: string[] = []
  /** Git knows only the pointers of LFS files, so changes to those are watched here. */
  private readonly stamps = new Map<string, string | undefined>()

  private constructor(private readonly holder: string) {
    this.path = join(holder, 'tree')
    const touch = () => void utimes(holder, new Date(), new Date()).catch(() => {})
    this.keepAlive = setInterval(touch, TOUCH_MS).unref()
  }

  /** `trees` is the directory of them all. */
  static async checkOut(mirror: Mirror, commit: string, trees: string): Promise<Tree> {
    await mkdir(trees, { recursive: true, mode: 0o700 })
    const tree = new Tree(await mkdtemp(join(trees, `${commit.slice(0, 12)}-`)))
    await tree.fill(mirror, commit).catch(async (error: unknown) => {
      await tree.remove()
      throw error
    })
    return tree
  }

  get isThere(): boolean {
    return existsSync(join(this.path, '.git', 'HEAD'))
  }

  /** Whether files of its commit have been deleted. */
  async hasGaps(sandbox?: Sandbox): Promise<boolean> {
    for (const path of this.repositories)
      if (await lists(path, ['ls-files', '--deleted'], sandbox)) return true
    return false
  }

  /** Leaving out what the repository ignores. */
  async wasChanged(sandbox?: Sandbox): Promise<boolean> {
    for (const [file, stamp] of this.stamps) if ((await stampOf(file)) !== stamp) return true
    return lists(this.path, ['--no-optional-locks', 'status', '--porcelain'], sandbox)
  }

  remove(): Promise<void> {
    clearInterval(this.keepAlive)
    return remove(this.holder)
  }

  private async fill(mirror: Mirror, top: string): Promise<void> {
    const source = mirror.directoryOf(top)
    for (const { commit, prefix, largeFiles } of await mirror.partsOf(top)) {
      const path = join(this.path, prefix)
      await checkOutInto(path, source, commit)
      this.repositories.push(path)
      if (largeFiles.length === 0) continue
      const input = largeFiles.map((file) => `${file.path.slice(prefix.length)}\0`).join('')
      await git(path, ['update-index', '--assume-unchanged', '-z', '--stdin'], { input })
      for (const file of largeFiles) {
        const target = join(this.path, file.path)
        const { mode } = await stat(target)
        await copyFile(contentPath(source, file), target, constants.COPYFILE_FICLONE)
        await chmod(target, mode)
        this.stamps.set(target, await stampOf(target))
      }
    }
  }
}

/** Whether git lists anything, or cannot say. */
const lists = (path: string, args: string[], sandbox?: Sandbox) =>
  git(path, ['--git-dir=.git', ...args], { sandbox }).then(Boolean, () => true)

/** A repository of its own, since playbooks ask git about the directory that they are in. */
async function checkOutInto(path: string, mirror: string, commit: string): Promise<void> {
  await mkdir(path, { recursive: true })
  await initialise(path, commit)
  await writeFile(join(path, '.git/objects/info/alternates'), `${join(mirror, 'objects')}\n`)
  await mkdir(join(path, '.git/info'), { recursive: true })
  await writeFile(join(path, '.git/info/exclude'), '__pycache__/\n*.retry\n')
  await git(path, ['checkout', '--quiet', '--detach', commit])
}

/** Removes what processes that were killed have left. */
export async function removeOrphanedTrees(trees: string): Promise<void> {
  for (const name of await readdir(trees).catch(() => [])) {
    const touched = (await stat(join(trees, name)).catch(() => undefined))?.mtimeMs ?? Infinity
    if (Date.now() - touched > ORPHAN_MS) await remove(join(trees, name)).catch(() => {})
  }
}
