// What a workdir has that no commit pins, as one text that changes when any of it does.
import { createHash } from 'node:crypto'
import { createReadStream, existsSync, lstatSync } from 'node:fs'
import { readdir, stat } from 'node:fs/promises'
import { join, relative } from 'node:path'
import type { Sandbox } from '@exed/core'
import { leadsOut } from '@exed/core/fences'
import { stampOf } from '@exed/core/files'
import { type CheckoutState, inspectCheckout } from '@exed/git'
import pMap from 'p-map'

const MOST_ENTRIES = 50_000
const AT_ONCE = 8

/** A run leaves logs and caches in its workdir, so of the files that git does not track only these count. */
const SOURCE =
  /\.(ya?ml|j2)$|(^|\/)(ansible\.cfg$|(roles|tasks|handlers|templates|files|vars|group_vars|host_vars|library|\w+_plugins)\/)/
/** A run keeps its own copy of its runbook. */
const IRRELEVANT = /^runbooks\/|(^|\/)(__pycache__|node_modules)(\/|$)/

type Change = CheckoutState['changes'][number]

/** Not a link to a checkout, which may lead back up. */
const isSubmodule = (path: string) => existsSync(join(path, '.git')) && !lstatSync(path).isSymbolicLink()

export class WorkdirDigest {
  /** By the stamp of a file. */
  private known = new Map<string, string>()

  /** `own` are the files that EXEd itself writes. */
  constructor(
    private readonly directory: string,
    private readonly own: string[],
  ) {}

  /** Throws if the workdir has too many files to tell. */
  async of(checkout?: CheckoutState, sandbox?: Sandbox): Promise<string> {
    const commits: string[][] = []
    const candidates = checkout
      ? await this.withSubmodules(checkout.changes, commits, sandbox)
      : [{ path: this.directory, isTracked: false }]
    const walk = { entries: 0, seen: new Set<string>() }
    const found: string[] = []
    for (const { path, isTracked } of candidates) {
      const files = await this.filesAt(path, walk)
      const isSource = (file: string) => (isTracked && file === path) || SOURCE.test(this.nameOf(file))
      found.push(...files.filter((file) => isSource(file) && !IRRELEVANT.test(this.nameOf(file))))
    }
    const known = new Map<string, string>()
    const hashes = await pMap(
      found.toSorted(),
      async (file) => [this.nameOf(file), await this.hashOf(file, known)],
      {
        concurrency: AT_ONCE,
      },
    )
    this.known = known
    return createHash('sha256')
      .update(JSON.stringify([...commits, ...hashes]))
      .digest('base64url')
  }

  /** Git names only the directory of a submodule that differs. One that is at another commit is added to `commits`. */
  private async withSubmodules(changes: Change[], commits: string[][], sandbox?: Sandbox): Promise<Change[]> {
    const all: Change[][] = []
    for (const change of changes) {
      const { path, isTracked } = change
      const inner =
        isTracked && isSubmodule(path) ? await inspectCheckout(path, this.own, sandbox) : undefined
      if (inner && change.isAtOtherCommit) commits.push([this.nameOf(path), inner.commit])
      all.push(inner ? await this.withSubmodules(inner.changes, commits, sandbox) : [change])
    }
    return all.flat()
  }

  private nameOf(path: string): string {
    return relative(this.directory, path)
  }

  private async filesAt(path: string, walk: { entries: number; seen: Set<string> }): Promise<string[]> {
    if (this.own.includes(path) || leadsOut(path)) return []
    const stats = await stat(path).catch(() => undefined)
    if (!stats?.isDirectory()) return [path]
    // A link may lead back up.
    const id = `${stats.dev} ${stats.ino}`
    if (walk.seen.has(id) || IRRELEVANT.test(this.nameOf(path))) return []
    walk.seen.add(id)
    const entries = await readdir(path, { withFileTypes: true }).catch(() => [])
    if ((walk.entries += entries.length) > MOST_ENTRIES)
      throw new Error(`the workdir has over ${MOST_ENTRIES} files that git does not track`)
    const files: string[][] = []
    for (const entry of entries.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
      const inner = join(path, entry.name)
      if (entry.name.startsWith('.') || this.own.includes(inner)) continue
      files.push(entry.isFile() ? [inner] : await this.filesAt(inner, walk))
    }
    return files.flat()
  }

  /** Empty for one that is gone, unreadable or no plain file. */
  private async hashOf(file: string, known: Map<string, string>): Promise<string> {
    try {
      const stats = await stat(file)
      if (!stats.isFile()) return ''
      const stamp = stampOf(stats)
      const hash = this.known.get(stamp ?? '') ?? (await contentHash(file))
      if (stamp) known.set(stamp, hash)
      return hash
    } catch {
      return ''
    }
  }
}

async function contentHash(file: string): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer)
  return hash.digest('base64url')
}
