import { setMaxListeners } from 'node:events'
import { ANSIBLE, type Config } from '@exed/config'
import { DEFAULT_PROJECT, type ExecutorPlugin, ExedError, messageOf } from '@exed/core'
import { repeat } from '@exed/core/service'
import { type Loaded, planExecutors } from '@exed/plugins'
import type { ErrandCount, Store } from '@exed/store'
import { suggestion } from '@exed/validation'
import pMap from 'p-map'
import type { Logger } from 'pino'
import { packerFor } from './lending.js'
import { Project, type Surroundings } from './project.js'

const FIRST_FETCHES_AT_ONCE = 4

/** The projects of the config. */
export class Projects {
  readonly all: Project[]
  private readonly closing = new AbortController()
  private readonly surroundings: Surroundings

  constructor(config: Config, plugins: Loaded<ExecutorPlugin>[], log: Logger) {
    setMaxListeners(0, this.closing.signal)
    this.surroundings = {
      config,
      log,
      closing: this.closing.signal,
      serving: false,
      tenants: () => this.inUse,
    }
    this.all = config.projects.map(
      (project) => new Project(project, planExecutors(config.source, project, plugins), this.surroundings),
    )
  }

  /** The default project, unless the config has others and says nothing of it. */
  get main(): Project | undefined {
    const [first] = this.all
    const unmentioned =
      first!.plan.provider.plugin.name === ANSIBLE && !this.surroundings.config.source.has(ANSIBLE)
    return unmentioned && this.all.length > 1 ? undefined : first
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
    if (!this.main?.follower?.mirror.remote.isAbsent) this.main?.warmUp()
    void pMap(this.all, (project) => this.keepFetching(project), { concurrency: FIRST_FETCHES_AT_ONCE })
  }

  /** Does what another process has asked of all. */
  hear({ errand, project }: ErrandCount): void {
    const own = this.get(project)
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
        for (const news of await board.announcements(this.all.map(({ name }) => name))) this.hear(news)
      }),
    ]
    const lend = async () => {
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
    if (this.all.some(({ follower }) => follower)) stops.push(repeat(1000, log, lend))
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
    await Promise.all(this.all.map((project) => project.close()))
  }

  /** Resolves after the first fetch, or sooner if that is slow. */
  private keepFetching({ follower, config }: Project): Promise<void> {
    const { signal } = this.closing
    if (!follower || signal.aborted) return Promise.resolve()
    return new Promise((resolve) => {
      setTimeout(resolve, 2000).unref()
      const fetch = () => follower.sync().then(resolve)
      if (config.sync_interval === 0) void fetch()
      else signal.addEventListener('abort', repeat(config.sync_interval * 1000, this.surroundings.log, fetch))
    })
  }
}
