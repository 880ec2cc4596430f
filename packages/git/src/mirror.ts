import { createHash, randomUUID } from 'node:crypto'
import { readFile, rm, stat, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { messageOf, redactUrls, type Sandbox } from '@exed/core'
import { git, succeeds } from './git.js'
import {
  contentPath,
  fetchLargeFiles,
  isHere,
  type LargeFile,
  largeFilesOf,
  storeLargeFiles,
} from './large-files.js'
import { parseRefs, type Refs } from './refs.js'
import type { Confine, Remote } from './remote.js'
import { ensureBareRepository, isBareRepository, isSha256 } from './repository.js'
import { submodulesOf } from './submodules.js'

const LISTING_TIMEOUT_MS = 60_000
const LARGEST_PARCEL = 64 * 2 ** 20
const MOST_REMEMBERED = 32
const FETCH = ['fetch', '--quiet', '--no-tags', '--no-write-fetch-head']

/** Says that a commit is here with all its submodules, and keeps it whatever becomes of its branch. */
const keepRef = (commit: string) => `refs/exed/keep/${commit}`
const seenRefs = (url: string) =>
  `refs/exed/seen/${createHash('sha256').update(url).digest('hex').slice(0, 12)}`

/** A commit of the project, or of a submodule at any depth. */
interface Part {
  commit: string
  url: string
  /** Its place in the tree: empty, or with a slash at the end. */
  prefix: string
  largeFiles: LargeFile[]
}

/** A bare repository with every commit that was fetched for a project. Several processes may share it. */
export class Mirror {
  private readonly obtaining = new Map<string, Promise<void>>()
  private readonly parts = new Map<string, Part[]>()

  /** `skips` tells which LFS files may stay pointers. `confine` is for the repositories that a commit names. */
  constructor(
    private readonly home: string,
    readonly remote: Remote,
    private readonly skips: (path: string) => boolean,
    private readonly signal: AbortSignal,
    private readonly confine?: Confine,
  ) {}

  directoryOf(commit: string): string {
    return join(this.home, isSha256(commit) ? 'mirror-sha256.git' : 'mirror.git')
  }

  async listRefs(): Promise<Refs> {
    const args = ['ls-remote', '--symref', '--', this.remote.url, 'HEAD', 'refs/heads/*', 'refs/tags/*']
    return parseRefs(await this.askRemote(this.remote.url, '', args, LISTING_TIMEOUT_MS))
  }

  /** With all that a tree of it needs. */
  async has(commit: string): Promise<boolean> {
    if (!(await this.hasHistory(commit))) return false
    return (await this.largeFiles(commit)).every((file) => isHere(this.directoryOf(commit), file))
  }

  /** Whether or not its LFS files are here. */
  async hasHistory(commit: string): Promise<boolean> {
    const directory = this.directoryOf(commit)
    const args = ['--git-dir=.', 'show-ref', '--verify', '--quiet', keepRef(commit)]
    return isBareRepository(directory) && succeeds(git(directory, args))
  }

  /** Whether the top of a commit that is here has a file, a folder or a submodule of this name. */
  async hasAtTop(commit: string, name: string): Promise<boolean> {
    const names = await git(this.directoryOf(commit), ['ls-tree', '--name-only', '-z', commit])
    return names.split('\0').includes(name)
  }

  /** Fetches a commit, its submodules and their LFS files, unless they are here. */
  obtain(commit: string): Promise<void> {
    const obtaining =
      this.obtaining.get(commit) ?? this.fetchWhole(commit).finally(() => this.obtaining.delete(commit))
    this.obtaining.set(commit, obtaining)
    return obtaining
  }

  /** For a commit that is on no branch, from a server that gives out none by its id. */
  async fetchRef(ref: string, commit: string): Promise<void> {
    await this.askRemote(this.remote.url, commit, [...FETCH, '--', this.remote.url, ref])
  }

  /** Whether the branch whose last commit is `tip` has this one, which is here. */
  async isOnBranch(commit: string, branch: string, tip: string): Promise<boolean> {
    if (tip === commit) return true
    await this.fetchRef(`refs/heads/${branch}`, commit)
    return succeeds(git(this.directoryOf(commit), ['merge-base', '--is-ancestor', commit, tip]))
  }

  /** The whole id of a commit on one of the repository's branches or tags, which a fork's is not. */
  async findCommit(start: string, { commits }: Refs): Promise<string | undefined> {
    const { url } = this.remote
    const [sample = ''] = Object.values(commits)
    const directory = this.directoryOf(sample)
    await this.fetchAll(url, sample)
    const commit = await git(directory, ['rev-parse', '--verify', `${start}^{commit}`]).then(
      (id) => id.trim(),
      () => undefined,
    )
    const holder =
      commit && (await git(directory, ['for-each-ref', '--count=1', '--contains', commit, seenRefs(url)]))
    return holder ? commit : undefined
  }

  /** Of a commit whose history is here. The commit itself comes first, and a submodule before its own. */
  async partsOf(commit: string): Promise<Part[]> {
    const directory = this.directoryOf(commit)
    const gather = async (own: string, url: string, prefix: string): Promise<Part[]> => {
      const largeFiles = (await largeFilesOf(directory, own, prefix)).filter(({ path }) => !this.skips(path))
      const all = [{ commit: own, url, prefix, largeFiles }]
      for (const submodule of await submodulesOf(directory, own, url))
        all.push(...(await gather(submodule.commit, submodule.url, `${prefix}${submodule.path}/`)))
      return all
    }
    const parts = this.parts.get(commit) ?? (await gather(commit, this.remote.url, ''))
    if (this.parts.size >= MOST_REMEMBERED) this.parts.clear()
    this.parts.set(commit, parts)
    return parts
  }

  /** What another mirror needs in order to have the commit's history. */
  bundle(commit: string): Promise<Buffer> {
    return this.withBundleFile(commit, async (file) => {
      const refs = (await this.partsOf(commit)).map((part) => keepRef(part.commit))
      await git(this.directoryOf(commit), ['bundle', 'create', '--quiet', file, ...new Set(refs)], {
        signal: this.signal,
      })
      if ((await stat(file)).size > LARGEST_PARCEL) throw new Error('its history is over 64 MiB')
      return readFile(file)
    })
  }

  unbundle(commit: string, bundle: Buffer): Promise<void> {
    return this.withBundleFile(commit, async (file) => {
      await writeFile(file, bundle)
      await git(this.directoryOf(commit), [...FETCH, file, `+${keepRef('*')}:${keepRef('*')}`], {
        env: { GIT_ALLOW_PROTOCOL: 'file' },
      })
    })
  }

  /** What it needs beside that. */
  async packLargeFiles(commit: string): Promise<Buffer> {
    const files = await this.largeFiles(commit)
    if (files.reduce((sum, { size }) => sum + size, 0) > LARGEST_PARCEL)
      throw new Error('its LFS files are over 64 MiB')
    const contents: Buffer[] = []
    for (const file of files) contents.push(await readFile(contentPath(this.directoryOf(commit), file)))
    return Buffer.concat(contents)
  }

  async unpackLargeFiles(commit: string, contents: Buffer): Promise<void> {
    await storeLargeFiles(this.directoryOf(commit), await this.largeFiles(commit), contents)
  }

  private async largeFiles(commit: string): Promise<LargeFile[]> {
    return (await this.partsOf(commit)).flatMap(({ largeFiles }) => largeFiles)
  }

  private async fetchWhole(commit: string): Promise<void> {
    const { remote, signal, confine } = this
    await this.fetch(remote.url, commit)
    for (const part of await this.partsOf(commit))
      await fetchLargeFiles(this.directoryOf(commit), part.largeFiles, { ...part, remote, signal, confine })
  }

  private async fetch(url: string, commit: string): Promise<void> {
    if (await this.hasHistory(commit)) return
    const directory = this.directoryOf(commit)
    // Not every server gives out a commit by its id.
    if (!(await succeeds(this.askRemote(url, commit, [...FETCH, '--', url, commit])))) {
      await this.fetchAll(url, commit)
      if (!(await succeeds(git(directory, ['cat-file', '-e', `${commit}^{commit}`]))))
        throw new Error(`${redactUrls(url)} does not have the commit ${commit}`)
    }
    for (const submodule of await submodulesOf(directory, commit, url)) {
      await this.fetch(submodule.url, submodule.commit).catch((error: unknown) => {
        throw new Error(`the submodule ${submodule.path}: ${messageOf(error)}`)
      })
    }
    await git(directory, ['update-ref', keepRef(commit), commit], {
      settings: ['core.filesRefLockTimeout=10000'],
    })
  }

  private async fetchAll(url: string, sample: string): Promise<void> {
    const specs = ['heads', 'tags'].map((kind) => `+refs/${kind}/*:${seenRefs(url)}/${kind}/*`)
    const fetch = () => this.askRemote(url, sample, [...FETCH, '--prune', '--', url, ...specs])
    await fetch().catch((error: unknown) => {
      // Another process has moved the same refs.
      if (/cannot lock ref|unable to update local ref/.test(messageOf(error))) return fetch()
      throw error
    })
  }

  /** `sample` is any commit of that repository, for the kind of its ids. */
  private async askRemote(url: string, sample: string, args: string[], timeoutMs?: number): Promise<string> {
    const directory = this.directoryOf(sample)
    await ensureBareRepository(directory, sample)
    const run = (sandbox?: Sandbox) =>
      this.remote.git(directory, args, { timeoutMs, signal: this.signal, sandbox })
    // With the account's own logins, a submodule could bring another project's files into this one.
    return this.confine && url !== this.remote.url ? this.confine(directory, run) : run()
  }

  private async withBundleFile<T>(commit: string, action: (file: string) => Promise<T>): Promise<T> {
    await ensureBareRepository(this.directoryOf(commit), commit)
    const file = join(this.directoryOf(commit), `${randomUUID()}.bundle`)
    return action(file).finally(() => rm(file, { force: true }))
  }
}
