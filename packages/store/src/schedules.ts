import type { Connection } from './connection.js'
import { plainCron } from './cron.js'
import type { Delivery } from './delivery.js'
import { decodeRequest, encodeRequest, isElsewhere } from './formats.js'
import type { Audience } from './outbox.js'
import type { JobSpec } from './record.js'
import { unmadeJob } from './unmade.js'

/**
 * Each names a set of schedules, and the queue in which their clocks run. Older workers know only
 * the first, and so never fire a schedule on the wrong inventory.
 */
const [PLAIN, ELSEWHERE, RUNBOOKS] = ['schedules', 'schedules+3', 'schedules+runbooks']
/** It has no queue, and no older worker starts the clocks of those in it. */
const PAUSED = 'schedules:paused'
const SETS = [PLAIN, ELSEWHERE, RUNBOOKS, PAUSED]

/** In place of the targets, for an older worker that has a firing from before the schedule was replaced. */
const NO_TARGETS = ['(for-a-newer-EXEd)']

function queueOf({ work, paused }: Schedule): string {
  if (paused) return PAUSED
  if (isElsewhere(work)) return ELSEWHERE
  return work.operate === 'runbook' ? RUNBOOKS : PLAIN
}

export const scheduleQueues = (hasProjects: boolean) => (hasProjects ? [PLAIN, ELSEWHERE] : [PLAIN])

export interface Schedule {
  name: string
  cron: string
  tz: string
  targets: string[]
  work: Omit<JobSpec, 'hosts' | 'actor'>
  owner: string
  /** The pattern to which its owner was confined. */
  scope?: string
  paused?: boolean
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
    const queue = queueOf(schedule)
    const targets = queue !== PLAIN && { targets: NO_TARGETS, projectTargets: schedule.targets }
    const stored = { ...schedule, ...cron, ...targets, work: encodeRequest(schedule.work) }
    const args = [name, JSON.stringify(stored), queue, ...SETS.filter((set) => set !== queue)]
    const [added, left] = await this.connection.script<[number, string[]]>('schedule', args)
    // If these fail, `reconcile` makes up for it.
    for (const other of left) await this.stopClock(other, name).catch(() => {})
    if (queue !== PAUSED) await this.startClock(schedule).catch(() => {})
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
    type Stored = Schedule & { written?: string; projectTargets?: string[] }
    const { written, projectTargets, ...schedule } = JSON.parse(definition) as Stored
    return {
      schedule: {
        ...schedule,
        cron: written ?? schedule.cron,
        targets: projectTargets ?? schedule.targets,
        work: decodeRequest(schedule.work),
      },
      last,
    }
  }

  async all() {
    const names = await this.connection.use((redis) => redis.sunion(SETS.map((set) => `exed:${set}`)))
    return (await Promise.all(names.toSorted().map((name) => this.get(name)))).filter(
      (found) => found !== undefined,
    )
  }

  /** The queue of runbooks' schedules, once there are any. Until then no worker spends a connection on it. */
  async runbookQueue(): Promise<string | undefined> {
    return (await this.connection.use((redis) => redis.exists(`exed:${RUNBOOKS}`))) ? RUNBOOKS : undefined
  }

  async remove(name: string): Promise<void> {
    const queues = await this.connection.script<string[]>('unschedule', [name, ...SETS])
    for (const queue of queues) await this.stopClock(queue, name).catch(() => {})
  }

  /** For a firing that had no job to make. False if it had been dealt with already. */
  async noteSkipped(name: string, firing: number, why: string): Promise<boolean> {
    return (await this.connection.script('fire', [name, firing, 'skipped', why])) === 1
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
    return (await this.connection.script('fire', [name, firing, 'failed', why, job])) === 1
  }

  /** Brings the schedulers into line with the records, after a crash between the two. */
  async reconcile(queueName: string): Promise<void> {
    const clocks = await this.delivery.use(queueName, (queue) => queue.getJobSchedulers())
    const schedules = (await this.all())
      .map(({ schedule }) => schedule)
      .filter((schedule) => queueOf(schedule) === queueName)
    for (const schedule of schedules) {
      const clock = clocks.find(({ key }) => key === schedule.name)
      const stalled = (clock?.next ?? 0) < Date.now() - 60_000
      if (clock?.pattern !== plainCron(schedule.cron) || clock.tz !== schedule.tz || stalled)
        await this.startClock(schedule)
    }
    for (const { key } of clocks)
      if (!schedules.some(({ name }) => name === key)) await this.stopClock(queueName, key)
  }

  private async startClock(schedule: Schedule): Promise<void> {
    const { name, cron, tz } = schedule
    const template = { name, opts: { removeOnComplete: true, removeOnFail: true } }
    await this.delivery.use(queueOf(schedule), (queue) =>
      queue.upsertJobScheduler(name, { pattern: plainCron(cron), tz }, template),
    )
  }

  private async stopClock(queueName: string, name: string): Promise<void> {
    if (queueName !== PAUSED) await this.delivery.use(queueName, (queue) => queue.removeJobScheduler(name))
  }
}
