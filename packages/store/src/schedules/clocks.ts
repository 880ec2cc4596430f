// BullMQ's job schedulers, which keep the time of the schedules.
import { setTimeout as sleep } from 'node:timers/promises'
import { DEFAULT_PROJECT } from '@exed/core'
import { repeat } from '@exed/core/service'
import { isRunbook } from '@exed/core/work'
import { listWorkers } from '../claims/workers.js'
import { key } from '../keys.js'
import { consume } from '../offers/consume.js'
import type { Parts } from '../parts.js'
import { persist } from '../redis/persist.js'
import { clockQueues, hasClocks, requiredBy, setOf } from '../versions/index.js'
import type { FoundSchedule, Schedule } from './schedule.js'
import { isFalseAlarm, patternOf } from './times.js'

const RECONCILE_MS = 15_000
const LOOK_MS = 1000
const PASS_ON_MS = 100

const hasAll = (features: string[], wanted: string[]) => wanted.every((one) => features.includes(one))

interface Records {
  get(name: string): Promise<FoundSchedule | undefined>
  all(): Promise<FoundSchedule[]>
}

/** `at` is the time at which it was due. It is called again for as long as it fails for an outage. */
type Fire = (schedule: Schedule, at: number) => Promise<void>

export class Clocks {
  constructor(
    private readonly parts: Parts,
    private readonly records: Records,
  ) {}

  /** Takes firings, which may come twice. Returns the function that stops it. */
  serve(hasProjects: boolean, fire: Fire): () => Promise<void> {
    const { connection, log } = this.parts
    const { always, onDemand } = clockQueues(hasProjects, this.parts.features)
    let isStopped = false
    const stops: (() => void | Promise<void>)[] = always.map((queue) => this.serveQueue(queue, fire))
    for (const queue of onDemand) {
      const stopLooking = repeat(LOOK_MS, log, async () => {
        if (!(await connection.use((redis) => redis.exists(key.scheduleSet(queue)))) || isStopped) return
        stopLooking()
        stops.push(this.serveQueue(queue, fire))
      })
      stops.push(stopLooking)
    }
    return async () => {
      isStopped = true
      await Promise.all(stops.map(async (stop) => stop()))
    }
  }

  /** Sets a schedule's clock by its record, and again if another request has changed that meanwhile. */
  async follow(name: string, leftSets: string[]): Promise<void> {
    for (const set of leftSets) await this.stop(set, name)
    let followed: string | undefined
    for (
      let found;
      (found = await this.records.get(name)) && found.asRead !== followed;
      followed = found.asRead
    )
      await this.start(found.schedule)
  }

  private serveQueue(queue: string, fire: Fire): () => Promise<void> {
    const { connection, log } = this.parts
    const stopReconciling = repeat(RECONCILE_MS, log, () => this.reconcile(queue))
    const stopTaking = consume(connection, queue, 4, log, ({ name, id }) =>
      persist(async () => {
        const { schedule } = (await this.records.get(name)) ?? {}
        // A scheduler's job bears the time at which it is due at the end of its id.
        const at = Number(id.split(':').at(-1))
        if (!schedule || schedule.paused || (await isFalseAlarm(schedule, at))) return
        if (await this.isForAnother(schedule)) return sleep(PASS_ON_MS, 'later' as const)
        return fire(schedule, at)
      }),
    )
    return () => {
      stopReconciling()
      return stopTaking()
    }
  }

  /** A runbook's file is read at each firing, so that is best left to a worker that knows more. */
  private async isForAnother({ work, stepsRequire = [] }: Schedule): Promise<boolean> {
    const own = this.parts.features
    const needed = [...requiredBy(work), ...stepsRequire]
    const isAble = hasAll(own, needed)
    if (isAble && !isRunbook(work)) return false
    const isBetter = (other: string[]) =>
      isAble ? hasAll(other, own) && !hasAll(own, other) : hasAll(other, needed)
    // One that dials out has a token, and fires nothing.
    return (await listWorkers(this.parts)).some(
      ({ alive, token, projects, features = [] }) =>
        alive &&
        !token &&
        (projects?.includes(work.project ?? DEFAULT_PROJECT) ?? true) &&
        isBetter(features),
    )
  }

  /** Brings the clocks into line with the records, after a crash between the two. */
  private async reconcile(queue: string): Promise<void> {
    const clocks = await this.parts.delivery.use(queue, (own) => own.getJobSchedulers())
    const schedules = (await this.records.all()).flatMap(({ schedule }) =>
      setOf(schedule) === queue ? schedule : [],
    )
    for (const schedule of schedules) {
      const clock = clocks.find((one) => one.key === schedule.name)
      const stalled = (clock?.next ?? 0) < Date.now() - 60_000
      if (clock?.pattern !== patternOf(schedule) || clock.tz !== schedule.tz || stalled)
        await this.follow(schedule.name, [])
    }
    for (const clock of clocks)
      if (!schedules.some(({ name }) => name === clock.key)) await this.stop(queue, clock.key)
  }

  private async start(schedule: Schedule): Promise<void> {
    const { name, tz, paused } = schedule
    if (paused) return
    const template = { name, opts: { removeOnComplete: true, removeOnFail: true } }
    await this.parts.delivery.use(setOf(schedule), (queue) =>
      queue.upsertJobScheduler(name, { pattern: patternOf(schedule), tz }, template),
    )
  }

  private async stop(set: string, name: string): Promise<void> {
    if (hasClocks(set)) await this.parts.delivery.use(set, (queue) => queue.removeJobScheduler(name))
  }
}
