import { mkdir, readdir, rm, stat, utimes } from 'node:fs/promises'
import { join } from 'node:path'
import type { Config } from '@exed/config'
import { messageOf, type Sandbox } from '@exed/core'
import { type Confine, type Mirror, topOf, type Tree } from '@exed/git'
import { type Extent, installationOf, OpenSandbox } from '@exed/sandbox'
import { extentOf, type Tenant, workdirOf } from './sandbox-policy.js'

const UNUSED_MS = 7 * 86_400_000

/** The files of a commit. */
interface Checkout {
  commit: string
  tree: Tree
  mirror: Mirror
  isFollowed: () => boolean
}

/** Makes the sandboxes of one project: one for each workspace, and others for git. */
export class Sandboxes {
  /** Why the last one could not be made. */
  error?: string
  private readonly home: string
  private ofGit?: Promise<OpenSandbox>

  constructor(
    private readonly config: Config,
    private readonly tenant: Tenant,
    private readonly others: () => Tenant[],
  ) {
    this.home = join(config.runner.data_dir, 'sandboxes', tenant.config.name)
  }

  /** A commit has requirements of its own, since its files have a say in what is installed. */
  async forWorkspace(checkout: Checkout | undefined, openCommits: (string | undefined)[]) {
    const requirementsDirectory = join(this.home, 'requirements', checkout?.commit ?? 'workdir')
    await mkdir(requirementsDirectory, { recursive: true, mode: 0o700 })
    await utimes(requirementsDirectory, new Date(), new Date())
    void this.removeUnusedRequirements(openCommits).catch(() => {})

    const sandbox = await this.open(checkout?.tree.path, (extent) => ({
      ...extent,
      reads: [...extent.reads, requirementsDirectory],
      // The tree's own repository borrows these.
      tools: [
        ...extent.tools,
        ...(checkout ? [join(checkout.mirror.directoryOf(checkout.commit), 'objects')] : []),
      ],
      knownHosts: { file: join(this.home, 'known_hosts'), isTrusted: checkout?.isFollowed ?? (() => true) },
    }))
    return { sandbox, requirementsDirectory }
  }

  /** To ask git about a workdir that is a checkout, or a part of one. Absent if it is neither. */
  async forCheckout(): Promise<Sandbox | undefined> {
    const top = topOf(workdirOf(this.tenant.config))
    if (!top) return undefined
    const last = this.ofGit
    const kept = await last?.catch(() => undefined)
    if (kept && !kept.isOutdated) return kept
    if (this.ofGit === last) {
      // Questions that are under way are short.
      setTimeout(() => void kept?.close(), 15_000).unref()
      this.ofGit = this.open(undefined, (extent) => withGit({ ...extent, reads: [top], writes: [] }))
    }
    return this.ofGit
  }

  readonly forSubmodules: Confine = async (directory, action) => {
    const sandbox = await this.open(undefined, (extent) =>
      withGit({ ...extent, reads: [...extent.reads, ...extent.writes], writes: [directory] }),
    )
    return action(sandbox).finally(() => sandbox.close())
  }

  /** For a check, where there is no commit to make one for. */
  async withoutFiles<T>(action: (sandbox: Sandbox) => Promise<T>): Promise<T> {
    const sandbox = await this.open(undefined, (extent) => extent)
    return action(sandbox).finally(() => sandbox.close())
  }

  async close(): Promise<void> {
    const last = this.ofGit
    this.ofGit = undefined
    await last?.then((sandbox) => sandbox.close()).catch(() => {})
  }

  private async open(tree: string | undefined, complete: (extent: Extent) => Extent): Promise<OpenSandbox> {
    try {
      const sandbox = await OpenSandbox.open(
        complete(extentOf(this.config, this.tenant, this.others(), tree)),
      )
      this.error = undefined
      return sandbox
    } catch (error) {
      this.error = messageOf(error)
      throw error
    }
  }

  private async removeUnusedRequirements(openCommits: (string | undefined)[]): Promise<void> {
    const home = join(this.home, 'requirements')
    for (const commit of (await readdir(home)).filter((name) => !openCommits.includes(name))) {
      if (Date.now() - (await stat(join(home, commit))).mtimeMs > UNUSED_MS)
        await rm(join(home, commit), { recursive: true, force: true })
    }
  }
}

/** In place of the executors' programs and credentials. */
const withGit = (extent: Extent): Extent => ({
  ...extent,
  tools: ['git', 'git-lfs', 'ssh'].flatMap((program) => installationOf(program)),
})
