import { setMaxListeners } from 'node:events'
import { isDeepStrictEqual } from 'node:util'
import { ANSIBLE, type Config } from '@exed/config'
import { DEFAULT_PROJECT, type ExecutorPlugin, ExedError, messageOf } from '@exed/core'
import { repeat } from '@exed/core/service'
import { type Loaded, planExecutors } from '@exed/plugins'
import type { ErrandCount, Store } from '@exed/store'
import { suggestion } from '@exed/validation'
import pMap from 'p-map'
import type { Logger } from 'pino'
import { packerFor } from './lending.js'
import { Project } from './project.js'
import type { Surroundings } from './surroundings.js'

const FIRST_FETCHES_AT_ONCE = 4
/** A request may have found a project just before it was retired, and not have opened it yet. */
const RETIRED_MS = 30_000

/** The default project, unless the config has others and says nothing of it. */
function mainOf(all: Project[], { source }: Config): Project | undefined {
  const [first] = all
  const unmentioned = first!.plan.provider.plugin.name === ANSIBLE && !source.has(ANSIBLE)
  return unmentioned && all.length > 1 ? undefined : first
}

const settingsOf = ({ config, plan }: Project) => [
  config,
  [plan.provider, ...plan.wanted].map(({ settings }) => settings),
]

/** The projects of the config. */
export class Projects {
  all: Project[]
  /** Those that a reload has replaced or removed, and that may still have work. */
  private readonly retired = new Set<Project>()
  private readonly fetching = new Map<Project, () => void>()
  private readonly closing = new AbortController()
  private readonly surroundings: Surroundings

  constructor(
    config: Config,
    private readonly plugins: Loaded<ExecutorPlugin>[],
    log: Logger,
  ) {
    setMaxListeners(0, this.closing.signal)
    this.surroundings = {
      config,
      source: config.source,
      log,
      closing: this.closing.signal,
      serving: false,
      tenants: () => this.inUse,
    }
    this.all = this.madeFrom(config)
  }

  get main(): Project | undefined {
    return mainOf(this.all, this.surroundings.config)
  }

  /** Without a default project of which the config says nothing. */
  get inUse(): Project[] {
    return this.main ? this.all : this.all.slice(1)
  }

  find(name = DEFAULT_PROJECT): Project | undefined {
    return this.all.find((project) => project.name === name.toLowerCase())
  }

  /** `mayKnow` keeps other names out of the suggestion. */
  get(name = DEFAULT_PROJECT, mayKnow: (name: string) => boolean = () => true): Project {
    const project = this.find(name)
    if (project) return project
    const known = this.all.map((other) => other.name).filter(mayKnow)
    throw new ExedError('no_such_project', `there is no project "${name}"${suggestion(name, known)}`)
  }

  /** Begins the work in the background. */
  start(): void {
    this.surroundings.serving = true
    for (const executors of this.all.flatMap(({ running }) => running)) executors.start()
    this.begin(this.all)
  }

  /**
   * Throws if the config's projects cannot be had. Otherwise it changes nothing until `commit`, and then only the
   * projects that differ. What a sandbox hides follows from the whole config, hence `renewSandboxes`.
   */
  async prepare(config: Config, renewSandboxes: boolean) {
    const all = this.madeFrom(config).map((made) => {
      const present = this.find(made.name)
      const isSame = present && isDeepStrictEqual(settingsOf(present), settingsOf(made))
      return isSame && !(renewSandboxes && made.config.sandbox) ? present : made
    })
    const main = mainOf(all, config)
    // As at the start. A sandbox can be laid out only by the config that is in force.
    if (main && main !== this.main && !main.follower && !main.config.sandbox) await main.openAtStart()
    const commit = () => {
      const before = this.all
      this.all = all
      for (const project of before) if (!all.includes(project)) this.retire(project)
      this.begin(all.filter((project) => !before.includes(project)))
    }
    return { inUse: main ? all : all.slice(1), commit }
  }

  /** Does what another process has asked of all. */
  hear({ errand, project }: ErrandCount): void {
    const own = this.find(project)
    if (!own) return
    if (errand === 'refresh') return own.refresh()
    // Its requirements follow before its next run.
    own.git.noteSync()
    void own.follower?.sync()
  }

  /** Sets the way to a commit that its repository does not give. */
  borrowBy(borrow: Surroundings['borrow']): void {
    this.surroundings.borrow = borrow
  }

  /** Hears what other processes have fetched or refreshed, and trades commits with them. Returns the function that stops it. */
  join({ projects: board }: Store): () => void {
    const { log } = this.surroundings
    this.borrowBy((project, wish) => board.borrow(project, wish))
    const stops = [
      repeat(1000, log, async () => {
        for (const announcement of await board.announcements(this.all.map(({ name }) => name)))
          this.hear(announcement)
      }),
    ]
    const lend = async () => {
      if (!this.all.some(({ follower }) => follower)) return
      for (const { project, commit } of await board.wanted()) {
        const mirror = this.find(project)?.follower?.mirror
        const pack = mirror && (await packerFor(mirror, commit))
        if (!pack) continue
        await board
          .lend(project, commit, pack)
          .catch((error: unknown) =>
            log.warn(
              { project, commit },
              `a commit could not be lent to another process: ${messageOf(error)}`,
            ),
          )
      }
    }
    stops.push(repeat(1000, log, lend))
    return () => stops.forEach((stop) => stop())
  }

  /** The built-in executors of all projects count the one pool that they share. */
  openLinks(): number {
    return Math.max(
      0,
      ...this.all.flatMap(({ running }) => running.map((executors) => executors.openLinks())),
    )
  }

  async close(): Promise<void> {
    this.closing.abort(new Error('the server is shutting down'))
    for (const stop of this.fetching.values()) stop()
    await Promise.all([...this.all, ...this.retired].map((project) => project.close()))
  }

  private madeFrom({ projects, source }: Config): Project[] {
    return projects.map(
      (project) => new Project(project, planExecutors(source, project, this.plugins), this.surroundings),
    )
  }

  private begin(projects: Project[]): void {
    const { main } = this
    if (main && projects.includes(main) && !main.follower?.mirror.remote.isAbsent) main.warmUp()
    void pMap(projects, (project) => this.keepFetching(project), { concurrency: FIRST_FETCHES_AT_ONCE })
  }

  /** Its jobs go on in the workspaces that they hold. */
  private retire(project: Project): void {
    project.isRetired = true
    this.retired.add(project)
    this.fetching.get(project)?.()
    this.fetching.delete(project)
    const timer = setInterval(() => {
      if (!project.isIdle) return
      clearInterval(timer)
      void project.close().finally(() => this.retired.delete(project))
    }, RETIRED_MS).unref()
  }

  /** Resolves after the first fetch, or sooner if that is slow. */
  private keepFetching(project: Project): Promise<void> {
    const { follower, config, isRetired } = project
    if (!follower || isRetired || this.closing.signal.aborted) return Promise.resolve()
    return new Promise((resolve) => {
      setTimeout(resolve, 2000).unref()
      const fetch = () => follower.sync().then(resolve)
      if (config.sync_interval === 0) void fetch()
      else this.fetching.set(project, repeat(config.sync_interval * 1000, this.surroundings.log, fetch))
    })
  }
}
