import { createHash, randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, readFile, rename, rm, stat, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { messageOf, redactUrls } from '@exed/core'
import { git, succeeds } from './git.js'
import { parseRefs, type Refs } from './refs.js'
import type { Remote } from './remote.js'
import { submodulesOf } from './submodules.js'

const LISTING_TIMEOUT_MS = 60_000
const LARGEST_BUNDLE = 64 * 2 ** 20
const FETCH = ['fetch', '--quiet', '--no-tags', '--no-write-fetch-head']

/** Says that a commit is here with all its submodules, and keeps it whatever becomes of its branch. */
const keepRef = (commit: string) => `refs/exed/keep/${commit}`
const seenRefs = (url: string) =>
  `refs/exed/seen/${createHash('sha256').update(url).digest('hex').slice(0, 12)}`

/** A bare repository with every commit that was fetched for a project. Several processes may share it. */
export class Mirror {
  private readonly obtaining = new Map<string, Promise<void>>()

  constructor(
    readonly directory: string,
    readonly remote: Remote,
    private readonly signal: AbortSignal,
  ) {}

  async listRefs(): Promise<Refs> {
    const args = ['ls-remote', '--symref', '--', this.remote.url, 'HEAD', 'refs/heads/*', 'refs/tags/*']
    return parseRefs(await this.reach(args, LISTING_TIMEOUT_MS))
  }

  has(commit: string): Promise<boolean> {
    return succeeds(git(this.directory, ['--git-dir=.', 'show-ref', '--verify', '--quiet', keepRef(commit)]))
  }

  /** Fetches a commit and its submodules, unless they are here. */
  obtain(commit: string): Promise<void> {
    const obtaining =
      this.obtaining.get(commit) ??
      this.fetch(this.remote.url, commit).finally(() => this.obtaining.delete(commit))
    this.obtaining.set(commit, obtaining)
    return obtaining
  }

  /** The whole id of a commit on one of the repository's branches or tags, which a fork's is not. */
  async findCommit(start: string): Promise<string | undefined> {
    const { url } = this.remote
    await this.fetchAll(url)
    const commit = await git(this.directory, ['rev-parse', '--verify', `${start}^{commit}`]).then(
      (id) => id.trim(),
      () => undefined,
    )
    const holder =
      commit &&
      (await git(this.directory, ['for-each-ref', '--count=1', '--contains', commit, seenRefs(url)]))
    return holder ? commit : undefined
  }

  /** What another mirror needs in order to have the commit. */
  bundle(commit: string): Promise<Buffer> {
    return this.withBundleFile(async (file) => {
      const refs = (await this.withSubmodules(commit)).map(keepRef)
      await git(this.directory, ['bundle', 'create', '--quiet', file, ...new Set(refs)], {
        signal: this.signal,
      })
      if ((await stat(file)).size > LARGEST_BUNDLE) throw new Error('its history is over 64 MiB')
      return readFile(file)
    })
  }

  unbundle(bundle: Buffer): Promise<void> {
    return this.withBundleFile(async (file) => {
      await writeFile(file, bundle)
      await git(this.directory, [...FETCH, file, `+${keepRef('*')}:${keepRef('*')}`], {
        env: { GIT_ALLOW_PROTOCOL: 'file' },
      })
    })
  }

  private async fetch(url: string, commit: string): Promise<void> {
    if (await this.has(commit)) return
    // Not every server gives out a commit by its id.
    if (!(await succeeds(this.reach([...FETCH, '--', url, commit])))) {
      await this.fetchAll(url)
      if (!(await succeeds(git(this.directory, ['cat-file', '-e', `${commit}^{commit}`]))))
        throw new Error(`${redactUrls(url)} does not have the commit ${commit}`)
    }
    for (const submodule of await submodulesOf(this.directory, commit, url)) {
      await this.fetch(submodule.url, submodule.commit).catch((error: unknown) => {
        throw new Error(`the submodule ${submodule.path}: ${messageOf(error)}`)
      })
    }
    await git(this.directory, ['update-ref', keepRef(commit), commit], {
      settings: ['core.filesRefLockTimeout=10000'],
    })
  }

  private async fetchAll(url: string): Promise<void> {
    const specs = ['heads', 'tags'].map((kind) => `+refs/${kind}/*:${seenRefs(url)}/${kind}/*`)
    const fetch = () => this.reach([...FETCH, '--prune', '--', url, ...specs])
    await fetch().catch((error: unknown) => {
      // Another process has moved the same refs.
      if (/cannot lock ref|unable to update local ref/.test(messageOf(error))) return fetch()
      throw error
    })
  }

  private async withSubmodules(commit: string): Promise<string[]> {
    const all = [commit]
    for (const submodule of await submodulesOf(this.directory, commit, ''))
      all.push(...(await this.withSubmodules(submodule.commit)))
    return all
  }

  private async reach(args: string[], timeoutMs?: number): Promise<string> {
    await this.create()
    return this.remote.git(this.directory, args, { timeoutMs, signal: this.signal })
  }

  private async withBundleFile<T>(action: (file: string) => Promise<T>): Promise<T> {
    await this.create()
    const file = join(this.directory, `${randomUUID()}.bundle`)
    return action(file).finally(() => rm(file, { force: true }))
  }

  /** In one step, because git would take a directory that is no repository yet for part of one around it. */
  private async create(): Promise<void> {
    if (existsSync(this.directory)) return
    await mkdir(dirname(this.directory), { recursive: true, mode: 0o700 })
    const draft = await mkdtemp(`${this.directory}-`)
    try {
      await git(draft, ['init', '--quiet', '--bare', '--template='])
      await rename(draft, this.directory)
    } catch (error) {
      await rm(draft, { recursive: true, force: true })
      if (!existsSync(this.directory)) throw error
    }
  }
}
