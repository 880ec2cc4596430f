import type { Connection } from './connection.js'
import { plainCron } from './cron.js'
import type { Delivery } from './delivery.js'
import { decodeRequest, encodeRequest } from './formats.js'
import type { JobSpec } from './record.js'

export const SCHEDULE_QUEUE = 'schedules'

export interface Schedule {
  name: string
  cron: string
  tz: string
  targets: string[]
  work: Omit<JobSpec, 'hosts' | 'actor'>
  owner: string
  /** The pattern to which its owner was confined. */
  scope?: string
}

export interface LastRun {
  /** When it was due, in Unix seconds. */
  at: number
  outcome: 'started' | 'skipped' | 'failed'
  /** The last job that the schedule made, which for a skipped firing is the one that was still running. */
  jid?: string
  message?: string
}

/** Our records say which schedules there are. BullMQ's job schedulers only keep their time. */
export class Schedules {
  constructor(
    private readonly connection: Connection,
    private readonly delivery: Delivery,
  ) {}

  /** True if it is new. */
  async put(schedule: Schedule): Promise<boolean> {
    const { name } = schedule
    // `cron` is in the form that every release can read.
    const cron = { cron: plainCron(schedule.cron), written: schedule.cron }
    const stored = { ...schedule, ...cron, work: encodeRequest(schedule.work) }
    const added = await this.connection.script('schedule', [name, JSON.stringify(stored)])
    // If this fails, `reconcile` makes up for it.
    await this.startClock(schedule).catch(() => {})
    return added === 1
  }

  async get(name: string): Promise<{ schedule: Schedule; last?: LastRun } | undefined> {
    const { definition, firing, outcome, jid, message } = await this.connection.use((redis) =>
      redis.hgetall(`exed:schedule:${name}`),
    )
    if (!definition) return undefined
    const last = firing
      ? ({ at: Math.floor(Number(firing) / 1000), outcome, jid, message: message || undefined } as LastRun)
      : undefined
    const { written, ...schedule } = JSON.parse(definition) as Schedule & { written?: string }
    return {
      schedule: { ...schedule, cron: written ?? schedule.cron, work: decodeRequest(schedule.work) },
      last,
    }
  }

  async all() {
    const names = await this.connection.use((redis) => redis.smembers('exed:schedules'))
    return (await Promise.all(names.toSorted().map((name) => this.get(name)))).filter(
      (found) => found !== undefined,
    )
  }

  async remove(name: string): Promise<void> {
    await this.connection.script('unschedule', [name])
    await this.stopClock(name).catch(() => {})
  }

  /** For a firing that made no job. False if it had been dealt with already. */
  async note(name: string, firing: number, outcome: LastRun['outcome'], message: string): Promise<boolean> {
    return (await this.connection.script('fire', [name, firing, outcome, message])) === 1
  }

  /** Brings the schedulers into line with the records, after a crash between the two. */
  async reconcile(): Promise<void> {
    const clocks = await this.delivery.use(SCHEDULE_QUEUE, (queue) => queue.getJobSchedulers())
    const schedules = (await this.all()).map(({ schedule }) => schedule)
    for (const schedule of schedules) {
      const clock = clocks.find(({ key }) => key === schedule.name)
      const stalled = (clock?.next ?? 0) < Date.now() - 60_000
      if (clock?.pattern !== plainCron(schedule.cron) || clock.tz !== schedule.tz || stalled)
        await this.startClock(schedule)
    }
    for (const { key } of clocks) if (!schedules.some(({ name }) => name === key)) await this.stopClock(key)
  }

  private async startClock({ name, cron, tz }: Schedule): Promise<void> {
    const template = { name, opts: { removeOnComplete: true, removeOnFail: true } }
    await this.delivery.use(SCHEDULE_QUEUE, (queue) =>
      queue.upsertJobScheduler(name, { pattern: plainCron(cron), tz }, template),
    )
  }

  private async stopClock(name: string): Promise<void> {
    await this.delivery.use(SCHEDULE_QUEUE, (queue) => queue.removeJobScheduler(name))
  }
}
