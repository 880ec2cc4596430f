import { resolve } from 'node:path'
import { ANSIBLE, credentialsFor, type NamedCredential, type ProjectConfig } from '@exed/config'
import { DEFAULT_PROJECT, ExedError, globToRegExp, messageOf, type ProjectView } from '@exed/core'
import { expandHome } from '@exed/core/credentials'
import { erect } from '@exed/core/fences'
import type { UnpinnedFiles, Work } from '@exed/core/work'
import { type CheckoutState, Tree } from '@exed/git'
import type { ExecutorPlan, Executors } from '@exed/plugins'
import { isWithin, realOf } from '@exed/sandbox'
import type { Logger } from 'pino'
import { Concealed } from './concealed.js'
import { Follower, type Revision } from './follower.js'
import { GitPolicy } from './git-policy.js'
import { fetchOrBorrow, packerFor } from './lending.js'
import { assertReadable } from './named-credentials.js'
import { type JobsOwn, openWorkspace } from './open-workspace.js'
import { workdirOf } from './sandbox-policy.js'
import { Sandboxes } from './sandboxes.js'
import type { Surroundings } from './surroundings.js'
import { Workdir } from './workdir.js'
import { type Held, type Lent, type Workspace, Workspaces } from './workspaces.js'

const IDLE_SECONDS = 600
/** For a commit that no ref points to any more. */
const OUTDATED_MS = 5000
const REFRESHES_REMEMBERED = 200

/** Files to run, an inventory, and the credentials to use them. */
export class Project {
  readonly name: string
  readonly concealed = new Concealed()
  readonly follower?: Follower
  readonly git: GitPolicy
  private readonly workspaces: Workspaces
  /** Each is one job's own. */
  private readonly ofJobs = new Set<Workspaces>()
  readonly sandboxes?: Sandboxes
  private readonly log: Logger
  /** Absent if its files come from a repository, or it has none. */
  private readonly workdir?: Workdir
  /** Set once a reload has replaced or removed it. It then keeps no workspace that is not in use. */
  isRetired = false
  private refreshes: string[] = []

  constructor(
    readonly config: ProjectConfig,
    readonly plan: ExecutorPlan,
    private readonly surroundings: Surroundings,
  ) {
    this.name = config.name
    this.log = this.isDefault ? surroundings.log : surroundings.log.child({ project: this.name })
    this.workspaces = new Workspaces({
      open: (commit) => this.open(commit),
      lingerMs: (commit) => this.lingerMs(commit),
    })
    this.git = new GitPolicy(config)
    const others = () => surroundings.tenants().filter((other) => other.config.name !== this.name)
    if (config.sandbox) this.sandboxes = new Sandboxes(surroundings.config, this, others)
    if (config.repository) {
      const { data_dir } = surroundings.config.runner
      this.follower = new Follower(
        config,
        data_dir,
        {
          access: this.git.access,
          confine: this.sandboxes?.forSubmodules,
          skipsLfs: (path) => this.git.skipsLfs(path),
          tryOut: (commit) => this.tryOut(commit),
          dropDamaged: (commit) => this.workspaces.dropDamaged(commit),
        },
        surroundings.closing,
        this.log,
      )
    } else if (plan.provider.plugin.name === ANSIBLE)
      this.workdir = new Workdir(workdirOf(config), surroundings.config, this.sandboxes)
  }

  get isDefault(): boolean {
    return this.name === DEFAULT_PROJECT
  }

  get isIdle(): boolean {
    return this.workspaces.isEmpty && this.ofJobs.size === 0
  }

  /** The executors that it has now. */
  get running(): Executors[] {
    return this.workspaces.opened.map(({ executors }) => executors)
  }

  /** Whether `refs` allows it. */
  listsRef(ref: string): boolean {
    const short = ref.replace(/^refs\/(heads|tags)\//, '')
    return this.config.refs.some((pattern) => [ref, short].some((name) => globToRegExp(pattern).test(name)))
  }

  assertMayChoose(ref: string | undefined): void {
    if (ref === undefined || this.follower?.isOwnRef(ref)) return
    const { refs } = this.config
    if (this.listsRef(ref)) return
    const allowed = this.follower
      ? `has only ${[this.follower.ref, ...refs].join(', ')}`
      : 'follows no repository'
    throw new ExedError(
      'forbidden',
      `the ref "${ref}" is not among the refs of the project ${this.name}, which ${allowed}`,
    )
  }

  /** What a request that is accepted now is to run. */
  async revision(ref?: string): Promise<Revision> {
    this.assertMayChoose(ref)
    const { follower, config } = this
    if (!follower) return { warnings: [] }
    if (ref === undefined) return follower.current()
    if (follower.isOwnRef(ref)) {
      const current = await follower.current()
      // The first fetch may have found another default branch.
      return follower.isOwnRef(ref) ? current : this.revision(ref)
    }
    // A pattern for branches may happen to match the id of a commit.
    return follower.other(ref, config.refs.includes('*') || config.refs.includes(ref))
  }

  /** The same for a new job, which the project may want to be fetched for. */
  async revisionForJob(ref?: string): Promise<Revision> {
    const {
      follower,
      config: { fetch_before_job: seconds },
    } = this
    const age = Date.now() / 1000 - (follower?.state.syncedAt ?? 0)
    if (seconds !== undefined && age >= seconds && (ref === undefined || follower?.isOwnRef(ref)))
      await follower?.sync()
    return this.revision(ref)
  }

  /** With no commit, the current one. */
  hold(pinned?: string): Promise<Held> {
    return this.holdAmong(this.workspaces, this.concealed, pinned)
  }

  /** Throws unless this machine has each of the named credentials of some work. */
  credentialsFor(work: Pick<Work, 'project' | 'options'>): NamedCredential[] {
    const credentials = credentialsFor(this.surroundings.config.credentials, work)
    credentials.forEach(assertReadable)
    return credentials
  }

  /** With named credentials the workspace is the job's own, so that no process, file or login of it serves another. */
  async holdFor(work: Pick<Work, 'project' | 'commit' | 'options'>): Promise<Lent> {
    const [pinned, credentials] = [work.commit, this.credentialsFor(work)]
    if (credentials.length === 0) {
      const held = await this.hold(pinned)
      return { ...held, concealed: this.concealed, release: async (wrote) => held.release(wrote) }
    }
    const concealed = this.concealed.copy()
    const own = new Workspaces({
      open: (commit) => this.open(commit, { credentials, concealed }),
      lingerMs: () => Infinity,
    })
    const release = () => own.close().finally(() => this.ofJobs.delete(own))
    this.ofJobs.add(own)
    try {
      return { ...(await this.holdAmong(own, concealed, pinned)), concealed, release }
    } catch (error) {
      await release()
      throw error
    }
  }

  private async holdAmong(workspaces: Workspaces, concealed: Concealed, pinned?: string): Promise<Held> {
    if (pinned && !this.follower)
      throw new ExedError(
        'project_unavailable',
        `the job is for a commit, but the project ${this.name} follows no repository here`,
      )
    const commit = pinned ?? (await this.revision()).commit
    return workspaces.hold(commit).catch((error: unknown) => {
      const why = concealed.text(messageOf(error))
      throw new ExedError('project_unavailable', `the project ${this.name} cannot be used: ${why}`)
    })
  }

  async use<T>(action: (workspace: Workspace) => Promise<T>, commit?: string): Promise<T> {
    const held = await this.hold(commit)
    try {
      return await action(held)
    } catch (error) {
      // What an inventory plugin complains of may have a credential in it.
      if (error instanceof Error) error.message = this.concealed.text(error.message)
      throw error
    } finally {
      held.release()
    }
  }

  /** The files of a commit whose code must not run, with the executors of the one that it follows. */
  async useFilesOf<T>(commit: string, action: (workspace: Workspace) => Promise<T>): Promise<T> {
    const tree = await Tree.checkOut(this.follower!.mirror, commit, this.follower!.trees)
    const roots = [tree.path, realOf(tree.path)]
    const takeDown = erect((path) => roots.some((root) => isWithin(path, root)))
    return this.use((workspace) => action({ ...workspace, tree })).finally(() =>
      tree.remove().finally(takeDown),
    )
  }

  /** Throws what is wrong with its executors as it is. */
  async openAtStart(): Promise<void> {
    await this.workspaces.hold(undefined).then(
      (held) => held.release(),
      (error: unknown) => {
        // That fails this project alone.
        if (!this.sandboxes?.error) throw error
      },
    )
  }

  /** Starts Ansible, so that the next request does not wait for it. */
  warmUp(commit?: string): void {
    this.use(({ executors }) => executors.inventory.match('all'), commit).catch((error: unknown) => {
      if (!this.surroundings.closing.aborted) this.log.warn(messageOf(error))
    })
  }

  /** Fetches its repository and its requirements now. Returns what went wrong. */
  async sync(): Promise<string | undefined> {
    const { follower } = this
    this.git.noteSync()
    if (follower) await follower.sync()
    else this.refresh()
    if (follower?.error) return follower.error
    return this.use(async ({ executors }) => {
      await executors.prepare()
      const trouble = executors.trouble()
      if (trouble) throw new Error(trouble)
    }).then(() => undefined, messageOf)
  }

  /** What a worker that cannot reach the repository needs in order to have a commit. */
  async lend(commit: string, wish: string): Promise<Buffer | undefined> {
    if (!this.follower || !wish.startsWith(commit)) return undefined
    await this.obtain(this.follower, commit)
    return (await packerFor(this.follower.mirror, wish))?.()
  }

  async refusePointers(): Promise<void> {
    await this.workdir?.refusePointers((path) => this.git.skipsLfs(path))
  }

  refresh(): void {
    for (const { inventory } of this.running) inventory.refresh?.()
  }

  /** Once for each id. So a process that has not yet heard of a runbook's refresh still sees what that found. */
  refreshFor(id: string | undefined): void {
    if (id === undefined || this.refreshes.includes(id)) return
    this.refreshes = [id, ...this.refreshes].slice(0, REFRESHES_REMEMBERED)
    this.refresh()
  }

  async tags(isFresh: boolean): Promise<string[]> {
    if (!this.follower && !this.workdir) throw new Error('the project has no files')
    return this.follower?.tags(isFresh) ?? this.workdir!.tags()
  }

  /** Where its files are, in one of its workspaces. */
  directory({ tree }: Pick<Workspace, 'tree'>): string {
    return resolve(tree?.path ?? '.', expandHome(this.config.workdir))
  }

  /** For a workdir that is a git checkout. */
  async checkout(): Promise<CheckoutState | undefined> {
    return this.workdir?.checkout()
  }

  /** For a workdir: a digest of the files that `checkout` does not pin, and which copy of the workdir that is. */
  async unpinnedFiles(checkout?: CheckoutState): Promise<UnpinnedFiles | undefined> {
    return this.workdir?.unpinnedFiles(checkout)
  }

  async view(): Promise<ProjectView> {
    const { name, follower, config } = this
    const checkout = await this.checkout().catch(() => undefined)
    const error =
      follower?.error ??
      this.sandboxes?.error ??
      this.running.map((executors) => executors.trouble()).find(Boolean)
    return {
      name,
      ref: follower?.ref ?? checkout?.branch ?? null,
      commit: follower?.state.commit ?? checkout?.commit ?? null,
      local_changes: checkout?.changed,
      synced_at: follower?.state.syncedAt ?? null,
      error: error ? this.concealed.text(error) : null,
      refs: config.refs,
      fleet: config.fleet,
    }
  }

  async close(): Promise<void> {
    const all = [this.workspaces, ...this.ofJobs]
    await Promise.all([...all.map((workspaces) => workspaces.close()), this.sandboxes?.close()])
  }

  private async tryOut(commit: string): Promise<void> {
    const { serving } = this.surroundings
    const inUse = serving && (this.isDefault || this.running.length > 0)
    const held = await this.workspaces.hold(commit, inUse).catch((error: unknown) => {
      throw new Error(this.concealed.text(messageOf(error)))
    })
    held.release()
    if (inUse) this.warmUp(commit)
  }

  private async open(commit?: string, job?: JobsOwn): Promise<Workspace> {
    const { follower, surroundings, log } = this
    surroundings.closing.throwIfAborted()
    if (follower) await this.obtain(follower, commit!)
    const openCommits = () => this.workspaces.opened.map((other) => other.commit)
    return openWorkspace(this, { commit, job, openCommits, surroundings, log })
  }

  /** The repository may be down, or may have dropped the commit since the job was accepted. */
  private async obtain(follower: Follower, commit: string): Promise<void> {
    const { mirror } = follower
    if (await mirror.has(commit)) return
    await fetchOrBorrow(mirror, commit, async (wish) => this.surroundings.borrow?.(this.name, wish))
    // Another process is ahead of this one.
    void follower.sync()
  }

  private lingerMs(commit?: string): number {
    if (this.isRetired) return 0
    const seconds = this.config.idle_timeout ?? (this.isDefault ? 0 : IDLE_SECONDS)
    const { commit: current, refs } = this.follower?.state ?? {}
    const idleMs = seconds * 1000 || Infinity
    if (commit === current) return idleMs
    // One that cannot reach the repository does not know which commits are outdated.
    const mayBeWanted = !current || this.follower?.error || Object.values(refs!.commits).includes(commit!)
    return Math.min(idleMs, mayBeWanted ? IDLE_SECONDS * 1000 : OUTDATED_MS)
  }
}
