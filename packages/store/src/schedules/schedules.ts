import type { JobSpec } from '../jobs/spec.js'
import { unmadeJob } from '../jobs/unmade.js'
import { key } from '../keys.js'
import type { Audience } from '../notices/audience.js'
import type { Parts } from '../parts.js'
import { unlessDamaged } from '../redis/replies.js'
import { decodeSchedule, encodeSchedule, SCHEDULE_SETS, setOf } from '../versions/index.js'
import { Clocks } from './clocks.js'
import type { FoundSchedule, LastRun, Schedule } from './schedule.js'

const SETS = Object.values(SCHEDULE_SETS)

/** These records say which schedules there are. The clocks only keep their time. */
export class Schedules {
  readonly clocks: Clocks
  private readonly reportedDamage = new Set<string>()

  constructor(private readonly parts: Parts) {
    this.clocks = new Clocks(parts, this)
  }

  /** Stores it in place of `earlier`. False if that is no longer what is there, and nothing was stored. */
  async put(schedule: Schedule, earlier?: FoundSchedule): Promise<boolean> {
    const [{ name }, set] = [schedule, setOf(schedule)]
    const asRead = earlier?.asRead ?? (await this.damagedDefinition(name))
    const args = [name, asRead, encodeSchedule(schedule), set, ...SETS.filter((other) => other !== set)]
    return this.change(name, 'schedules/put', args)
  }

  /** False as for `put`. */
  remove({ schedule: { name }, asRead }: FoundSchedule): Promise<boolean> {
    return this.change(name, 'schedules/remove', [name, asRead, ...SETS])
  }

  async get(name: string): Promise<FoundSchedule | undefined> {
    const { definition, firing, outcome, jid, message } = await this.parts.connection.use((redis) =>
      redis.hgetall(key.schedule(name)),
    )
    const schedule = definition && this.decode(name, definition)
    if (!schedule) return undefined
    const last = firing
      ? ({ at: Math.floor(Number(firing) / 1000), outcome, jid, message: message || undefined } as LastRun)
      : undefined
    return { schedule, last, asRead: definition }
  }

  async all(): Promise<FoundSchedule[]> {
    const names = await this.parts.connection.use((redis) => redis.sunion(SETS.map(key.scheduleSet)))
    const found = await Promise.all(names.toSorted().map((name) => this.get(name)))
    return found.filter((one) => one !== undefined)
  }

  /** For a firing that had no job to make. False if it had been dealt with already. */
  async noteSkipped(name: string, firing: number, why: string): Promise<boolean> {
    return (await this.parts.connection.script('schedules/note_firing', [name, firing, 'skipped', why])) === 1
  }

  /** The same for one that could not make its job. To notices and metrics it is that job, failed and with no hosts. */
  async noteFailed(
    name: string,
    firing: number,
    why: string,
    spec: JobSpec,
    audience?: Audience,
  ): Promise<boolean> {
    const job = unmadeJob(spec, `the schedule ${name} could not make its job: ${why}`, audience)
    return (
      (await this.parts.connection.script('schedules/note_firing', [name, firing, 'failed', why, job])) === 1
    )
  }

  private async change(name: string, script: string, args: string[]): Promise<boolean> {
    const leftSets = await this.parts.connection.script<string[] | null>(script, args)
    // If this fails, a worker sets the clock right.
    if (leftSets) await this.clocks.follow(name, leftSets).catch(() => {})
    return leftSets !== null
  }

  private decode(name: string, definition: string): Schedule | undefined {
    const schedule = unlessDamaged(() => decodeSchedule(definition))
    if (!schedule && !this.reportedDamage.has(definition)) {
      this.reportedDamage.add(definition)
      this.parts.log.error(
        { schedule: name },
        'its record in Redis cannot be read, so it does not fire; put it anew',
      )
    }
    return schedule
  }

  /** A damaged record counts as no schedule, and may be replaced. */
  private async damagedDefinition(name: string): Promise<string> {
    const definition = await this.parts.connection.use((redis) =>
      redis.hget(key.schedule(name), 'definition'),
    )
    return definition && !this.decode(name, definition) ? definition : ''
  }
}
