import { QueueEvents } from 'bullmq'
import type { WorkerIdentity } from '../claims/worker-store.js'
import { key } from '../keys.js'
import type { Parts } from '../parts.js'
import { baseOptions } from '../redis/connection.js'
import { queuesOf } from '../versions/index.js'
import { queueName } from './delivery.js'

const PAGE = 500

export type Seeker = Pick<WorkerIdentity, 'pool' | 'features'> & { projects: string[] }

/**
 * Finds offers for workers that dial out. It takes none out of its queue, so an answer that never
 * arrives loses nothing, and a job that one worker may not have stands in nobody's way.
 */
export class Lookout {
  private readonly events = new Map<string, QueueEvents>()

  constructor(private readonly parts: Parts) {}

  /** The oldest tickets that the worker could claim. */
  async ticketsFor(seeker: Seeker, most: number, except: ReadonlySet<string>): Promise<string[]> {
    const queues = queuesOf(seeker.pool, seeker.features)
    const lists = await Promise.all(
      queues.map((queue) => this.search(queueName(queue), seeker, most, except)),
    )
    // One of each queue in turn, so that a full one starves no other.
    return Array.from({ length: most }, (_, place) => lists.flatMap((list) => list[place] ?? []))
      .flat()
      .slice(0, most)
  }

  /** Calls `listener` when there may be new ones. Returns the function that stops it. */
  onOffer({ pool, features }: Seeker, listener: () => void): () => void {
    const sources = queuesOf(pool, features).map((queue) => this.eventsOf(queueName(queue)))
    for (const source of sources) source.on('waiting', listener)
    return () => sources.forEach((source) => source.off('waiting', listener))
  }

  close(): void {
    for (const source of this.events.values()) void source.close().catch(() => {})
  }

  private async search(name: string, seeker: Seeker, most: number, except: ReadonlySet<string>) {
    const { delivery, connection } = this.parts
    const [found, allSpent]: [string[], string[]] = [[], []]
    for (let start = 0; found.length < most; start += PAGE) {
      const tickets = await delivery.use(name, (queue) =>
        queue.getRanges(['wait'], start, start + PAGE - 1, true),
      )
      if (tickets.length === 0) break
      const args = [seeker.features, seeker.projects, tickets].map((list) => JSON.stringify(list))
      const [fitting, spent] = await connection.script<[string[], string[]]>('offers/sift', args)
      found.push(...fitting.filter((ticket) => !except.has(ticket)))
      allSpent.push(...spent)
      if (tickets.length < PAGE) break
    }
    // In a pool that has only such workers, nothing else would take them out.
    await delivery.use(name, (queue) => Promise.all(allSpent.map((ticket) => queue.remove(ticket))))
    return found
  }

  private eventsOf(name: string): QueueEvents {
    let source = this.events.get(name)
    if (!source) {
      const connection = baseOptions(this.parts.connection.address)
      source = new QueueEvents(name, { connection, prefix: key.bullPrefix, skipVersionCheck: true })
      // The shared connection reports outages.
      source.on('error', () => {}).setMaxListeners(0)
      this.events.set(name, source)
    }
    return source
  }
}
