import { setTimeout as sleep } from 'node:timers/promises'
import { DEFAULT_PROJECT } from '@exed/core'
import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import { type Errand, type ErrandCount, Errands } from './errands.js'

/** How long a process has to offer a commit, and then to pack it. */
const [OFFER_MS, PACK_MS] = [5000, 120_000]
const POLL_MS = 200

const counterOf = (errand: Errand, project: string) =>
  errand === 'refresh' && project === DEFAULT_PROJECT ? key.defaultRefreshes : key.errands(project, errand)

/** What the processes ask of each other about projects. */
export class ProjectBoard {
  private readonly errands = new Errands()

  constructor(private readonly connection: Connection) {}

  /** Asks the other processes to do what this one has just done. Without Redis they do it in their own time. */
  async announce(errand: Errand, project: string): Promise<void> {
    const count = await this.connection.use((redis) => redis.incr(counterOf(errand, project))).catch(() => 0)
    this.errands.noteOwn({ errand, project, count })
  }

  /** What others have announced since the last call. */
  async announcements(projects: string[]): Promise<ErrandCount[]> {
    return this.errands.newAmong(await this.counts(projects))
  }

  async counts(projects: string[]): Promise<ErrandCount[]> {
    const possible = projects.flatMap((project) =>
      (['refresh', 'sync'] as const).map((errand) => ({ errand, project })),
    )
    if (possible.length === 0) return []
    const counters = possible.map(({ errand, project }) => counterOf(errand, project))
    const counts = await this.connection.use((redis) => redis.mget(counters))
    return possible.map((one, index) => ({ ...one, count: Number(counts[index]) }))
  }

  /** A git bundle of the commit, from any process that has it. */
  async borrow(project: string, commit: string): Promise<Buffer | undefined> {
    const [wish, place, start] = [`${project} ${commit}`, key.lentCommit(project, commit), performance.now()]
    for (; performance.now() - start < PACK_MS; await sleep(POLL_MS)) {
      const parcel = await this.connection.use((redis) => redis.getBuffer(place))
      if (parcel?.length) return parcel
      if (parcel) continue
      if (performance.now() - start > OFFER_MS) break
      await this.connection.use((redis) =>
        redis.multi().sadd(key.wantedCommits, wish).pexpire(key.wantedCommits, OFFER_MS).exec(),
      )
    }
    return undefined
  }

  async wanted(): Promise<{ project: string; commit: string }[]> {
    const wishes = await this.connection.use((redis) => redis.smembers(key.wantedCommits))
    return wishes.map((wish) => wish.split(' ')).map(([project = '', commit = '']) => ({ project, commit }))
  }

  /** Does nothing if another process was first. An empty parcel says that one is being packed. */
  async lend(project: string, commit: string, pack: () => Promise<Buffer>): Promise<void> {
    const place = key.lentCommit(project, commit)
    if (!(await this.connection.use((redis) => redis.set(place, '', 'PX', PACK_MS, 'NX')))) return
    await this.connection.use((redis) => redis.srem(key.wantedCommits, `${project} ${commit}`))
    try {
      const bundle = await pack()
      await this.connection.use((redis) => redis.set(place, bundle, 'PX', 2 * OFFER_MS))
    } catch (error) {
      await this.connection.use((redis) => redis.del(place))
      throw error
    }
  }
}
