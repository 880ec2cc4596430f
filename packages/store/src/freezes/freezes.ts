import { key } from '../keys.js'
import type { Parts } from '../parts.js'
import { unlessDamaged } from '../redis/replies.js'
import { type Freeze, periodAfter } from './freeze.js'

/** How long a request waits for Redis before it goes by the last reading. */
const PATIENCE_MS = 300

export interface FoundFreeze {
  /** Absent if its record cannot be read. */
  freeze?: Freeze
  /** For a change that rests on this reading. Empty if there is none of that name. */
  asRead: string
}

export class Freezes {
  private last: Freeze[] = []
  /** By their definitions, so that each is checked and reported once. */
  private decoded = new Map<string, Freeze | undefined>()

  constructor(private readonly parts: Parts) {}

  async all(): Promise<Freeze[]> {
    const stored = Object.entries(await this.parts.connection.use((redis) => redis.hgetall(key.freezes)))
    this.decoded = new Map(stored.map(([name, definition]) => [definition, this.decode(name, definition)]))
    const sound = [...this.decoded.values()].filter((freeze) => freeze !== undefined)
    return (this.last = sound.toSorted((a, b) => a.name.localeCompare(b.name)))
  }

  /** While Redis is away or slow, those that were last read. A GET has to work without it. */
  async known(): Promise<Freeze[]> {
    let timer: NodeJS.Timeout | undefined
    // After a stall of this process, timers come before the answer that is already there.
    const overdue = new Promise((resolve) => (timer = setTimeout(() => setImmediate(resolve), PATIENCE_MS)))
    await Promise.race([this.all().catch(() => {}), overdue])
    clearTimeout(timer)
    return this.last
  }

  async get(name: string): Promise<FoundFreeze> {
    const definition = await this.parts.connection.use((redis) => redis.hget(key.freezes, name))
    return { freeze: definition ? this.decode(name, definition) : undefined, asRead: definition ?? '' }
  }

  /** Stores it in place of `earlier`, or with none removes that. False if `earlier` is no longer what is there. */
  async change(name: string, earlier: FoundFreeze, freeze?: Freeze): Promise<boolean> {
    const args = [name, earlier.asRead, freeze ? JSON.stringify(freeze) : '']
    if (!(await this.parts.replication.ifPossible('freezes/change', args))) return false
    this.last = [...this.last.filter((other) => other.name !== name), ...(freeze ? [freeze] : [])]
    return true
  }

  private decode(name: string, definition: string): Freeze | undefined {
    if (this.decoded.has(definition)) return this.decoded.get(definition)
    const freeze = unlessDamaged(() => {
      const parsed = JSON.parse(definition) as Freeze
      periodAfter(parsed, Date.now())
      return parsed.name === name ? parsed : undefined
    })
    if (!freeze)
      this.parts.log.error(
        { freeze: name },
        'its record in Redis cannot be read, so it stops nothing; put it anew',
      )
    return freeze
  }
}
