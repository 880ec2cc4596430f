import { createHash } from 'node:crypto'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { ExedError, type Logger, messageOf } from '@exed/core'
import { type Access, COMMIT, type Confine, Mirror, Remote, removeOrphanedTrees, resolveRef } from '@exed/git'
import type { ProjectConfig } from '@exed/config'
import { suggestion } from '@exed/validation'
import { readState, type State, writeState } from './state-file.js'

/** How long a request for another ref waits for a repository that is slow, if that ref is known from before. */
const PATIENCE_MS = 3000

export interface Owner {
  access: Access
  confine?: Confine
  skipsLfs(path: string): boolean
  /** Throws for a commit that cannot be used. */
  tryOut(commit: string): Promise<void>
  /** Gives up the commit's tree if that is no longer whole. Returns whether it did. */
  dropDamaged(commit: string): Promise<boolean>
}

export interface Revision {
  commit?: string
  warnings: string[]
}

/** Keeps track of a project's repository, and says which commit a request is to run. */
export class Follower {
  readonly mirror: Mirror
  readonly trees: string
  state: State
  /** Why the last fetch failed, if it did. */
  error?: string
  private readonly home: string
  private running?: Promise<void>
  private next?: Promise<void>

  constructor(
    private readonly config: ProjectConfig,
    dataDirectory: string,
    private readonly owner: Owner,
    private readonly signal: AbortSignal,
    private readonly log: Logger,
  ) {
    const remote = new Remote(config.repository!, owner.access)
    const digest = createHash('sha256').update(remote.url).digest('hex').slice(0, 8)
    const home = (this.home = join(dataDirectory, 'projects', `${config.name}-${digest}`))
    this.mirror = new Mirror(home, remote, (path) => owner.skipsLfs(path), signal, owner.confine)
    this.trees = join(home, 'trees')
    this.state = readState(home, config.ref ?? 'HEAD')
  }

  /** The name of what it follows. */
  get ref(): string {
    const { commit, head, refs } = this.state
    return this.config.ref ?? (commit ? head : refs.head) ?? 'HEAD'
  }

  isOwnRef(ref: string): boolean {
    return [this.ref, this.state.ref].some((own) => [own, `refs/heads/${own}`].includes(ref))
  }

  /** Never one that is under way, which may have asked before the caller pushed. A failure is in `error`. */
  sync(): Promise<void> {
    if (this.mirror.remote.isAbsent) return Promise.resolve()
    if (!this.running) return (this.running = this.fetch().finally(() => (this.running = undefined)))
    return (this.next ??= this.running.then(() => {
      this.next = undefined
      return this.running ?? this.sync()
    }))
  }

  /** Waits for git only if there has never been a good commit. */
  async current(): Promise<Revision> {
    if (!this.state.commit) await (this.running ?? this.sync())
    const { commit } = this.state
    if (!commit) throw this.unavailable(this.error)
    return { commit, warnings: this.error ? [this.staleNotice(commit, this.error)] : [] }
  }

  /** Another ref, as it is now: it has often been pushed a moment ago. */
  async other(ref: string, mayBeCommit: boolean): Promise<Revision> {
    let known: string | undefined
    try {
      known = resolveRef(this.state.refs, ref)
    } catch {
      // The repository has the last word.
    }
    const asking = this.find(ref, mayBeCommit).then(({ commit }) => commit)
    // Its failure may come after the wait is over.
    asking.catch(() => {})
    const fallback = known && (await this.mirror.has(known)) ? known : undefined
    try {
      return { commit: await (fallback ? Promise.race([asking, tooSlow()]) : asking), warnings: [] }
    } catch (error) {
      if (ExedError.is(error)) throw error
      if (!fallback) throw this.unavailable(messageOf(error))
      return { commit: fallback, warnings: [this.staleNotice(fallback, messageOf(error))] }
    }
  }

  /**
   * Fetches the commit of a pull request, which the repository shows at `ref`. Returns whether that branch
   * of its own has it. Throws a 503 only if the repository is away.
   */
  async obtainProposed(commit: string, branch: string, ref: string): Promise<boolean> {
    const { mirror } = this
    const list = () =>
      mirror.listRefs().catch((error: unknown) => {
        throw this.unavailable(messageOf(error))
      })
    const refs = (this.state.refs = await list())
    try {
      await mirror.obtain(commit).catch(() => mirror.fetchRef(ref, commit).then(() => mirror.obtain(commit)))
      const tip = refs.commits[`refs/heads/${branch}`]
      return tip !== undefined && (await mirror.isOnBranch(commit, branch, tip))
    } catch (error) {
      await list()
      throw new ExedError('no_such_ref', `its commit cannot be fetched: ${messageOf(error)}`)
    }
  }

  /** With `isFresh` it asks the repository. If that is away or slow, they are those of its last answer. */
  async tags(isFresh: boolean): Promise<string[]> {
    if (isFresh && !this.mirror.remote.isAbsent) {
      const asking = this.mirror.listRefs().then((refs) => (this.state.refs = refs))
      await Promise.race([asking, tooSlow()]).catch(() => {})
    }
    return Object.keys(this.state.refs.commits).flatMap((ref) => /^refs\/tags\/(.+)/.exec(ref)?.[1] ?? [])
  }

  unavailable(why = 'it has not been fetched'): ExedError {
    return new ExedError('project_unavailable', `the project ${this.config.name} cannot be used: ${why}`)
  }

  private staleNotice(commit: string, why: string): string {
    return `the repository could not be brought up to date, so this is its last good commit, ${commit.slice(0, 12)}: ${why}`
  }

  private async find(ref: string, mayBeCommit: boolean): Promise<{ commit: string; head?: string }> {
    const refs = (this.state.refs = await this.mirror.listRefs())
    const commit =
      resolveRef(refs, ref) ??
      (mayBeCommit && COMMIT.test(ref) ? await this.mirror.findCommit(ref, refs) : undefined)
    if (!commit) {
      const names = Object.keys(refs.commits).map((name) => name.replace(/^refs\/\w+\//, ''))
      const missing =
        ref === 'HEAD' ? 'default branch; set ref' : `branch or tag "${ref}"${suggestion(ref, names)}`
      throw new ExedError('no_such_ref', `the repository has no ${missing}`)
    }
    await this.mirror.obtain(commit)
    return { commit, head: refs.head }
  }

  private async fetch(): Promise<void> {
    const { ref, commit: before } = this.state
    try {
      const wasDamaged = before !== undefined && (await this.owner.dropDamaged(before))
      const isSettled = COMMIT.test(ref) && before?.startsWith(ref.toLowerCase())
      if (isSettled) await this.mirror.obtain(before!)
      const { commit, head } = isSettled ? { commit: before!, head: undefined } : await this.find(ref, true)
      if (commit !== before || wasDamaged) {
        await this.owner.tryOut(commit).catch((error: unknown) => {
          throw new Error(`its commit ${commit.slice(0, 12)} is not usable: ${messageOf(error)}`)
        })
        this.log.info({ commit }, `the project ${this.config.name} is at ${commit.slice(0, 12)}`)
      }
      Object.assign(this.state, { commit, head, syncedAt: Math.floor(Date.now() / 1000) })
      this.error = undefined
      await writeState(this.home, this.state)
    } catch (error) {
      if (this.error !== messageOf(error) && !this.signal.aborted)
        this.log.warn(`the project ${this.config.name} is not up to date: ${messageOf(error)}`)
      this.error = messageOf(error)
    }
    await removeOrphanedTrees(this.trees)
  }
}

async function tooSlow(): Promise<never> {
  await sleep(PATIENCE_MS, undefined, { ref: false })
  throw new Error(`it did not answer within ${PATIENCE_MS / 1000} s`)
}
