import { setTimeout as sleep } from 'node:timers/promises'
import { DEFAULT_PROJECT } from '@exed/core'
import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'

/** How long a process has to offer a commit, and then to pack it. */
const [OFFER_MS, PACK_MS] = [5000, 120_000]
const POLL_MS = 200

export type Errand = 'refresh' | 'sync'

const counterOf = (errand: Errand, project: string) =>
  errand === 'refresh' && project === DEFAULT_PROJECT ? key.defaultRefreshes : key.errands(project, errand)

/** What the processes ask of each other about projects. */
export class ProjectBoard {
  private readonly seen = new Map<string, number>()

  constructor(private readonly connection: Connection) {}

  /** Asks the other processes to do what this one has just done. Without Redis they do it in their own time. */
  async announce(errand: Errand, project: string): Promise<void> {
    const counter = counterOf(errand, project)
    const count = await this.connection.use((redis) => redis.incr(counter)).catch(() => 0)
    if (this.seen.get(counter) === count - 1) this.seen.set(counter, count)
  }

  /** What others have announced since the last call. */
  async announcements(projects: string[]): Promise<{ errand: Errand; project: string }[]> {
    const possible = projects.flatMap((project) =>
      (['refresh', 'sync'] as const).map((errand) => ({
        errand,
        project,
        counter: counterOf(errand, project),
      })),
    )
    const counts = await this.connection.use((redis) => redis.mget(possible.map(({ counter }) => counter)))
    return possible.filter(({ counter }, index) => {
      const [last, count] = [this.seen.get(counter), Number(counts[index])]
      this.seen.set(counter, count)
      return last !== undefined && last !== count
    })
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
