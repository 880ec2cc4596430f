import { randomUUID } from 'node:crypto'
import { DEFAULT_PROJECT, type DriftView } from '@exed/core'
import { LEASE } from '@exed/core/lease'
import { stalePlan } from '../jobs/errors.js'
import type { JobSpec } from '../jobs/spec.js'
import { key } from '../keys.js'
import type { Connection } from '../redis/connection.js'
import type { Schedule } from '../schedules/schedule.js'
import type { Schedules } from '../schedules/schedules.js'
import { FIELD } from '../versions/index.js'

/** What dry runs have found, and what makes that out of date. */
export class Plans {
  constructor(
    private readonly connection: Connection,
    private readonly schedules: Schedules,
  ) {}

  /**
   * For a GET that begins to alter hosts. Returns the function that says that it has ended.
   * A GET works without Redis, so nothing waits for this, and an outage may lose it.
   */
  beginTouching(fleet: string, hosts: string[]): () => void {
    const operation = JSON.stringify({ id: randomUUID(), fleet, hosts })
    const say = (state: string) =>
      void this.connection.script('plans/touch', [operation, state]).catch(() => {})
    const renewing = setInterval(say, LEASE.beatMs, 'under way')
    say('under way')
    return () => {
      clearInterval(renewing)
      say('ended')
    }
  }

  /** Throws if a job that applies a plan would be refused as stale. */
  async assertFresh({ plan, fleet = DEFAULT_PROJECT }: JobSpec, hosts: string[]): Promise<void> {
    const args = [{ [FIELD.changeNumber]: plan?.changeNumber, fleet }, hosts].map((value) =>
      JSON.stringify(value),
    )
    const [host, jid = ''] = await this.connection.script<string[]>('plans/check', args)
    if (host) throw stalePlan(jid, host)
  }

  /** Each schedule that is a dry run, with the hosts that it would change. */
  async drift(): Promise<{ schedule: Schedule; marks: DriftView[] }[]> {
    const watching = (await this.schedules.all()).filter(({ schedule }) => schedule.work.options.check)
    return Promise.all(
      watching.map(async ({ schedule }) => {
        const { name, work } = schedule
        const stored = await this.connection.use((redis) => redis.hgetall(key.drift(name)))
        const marks = Object.entries(stored).map(([host, mark]) => {
          const [since, jid = ''] = mark.split(' ')
          const project = work.project ?? DEFAULT_PROJECT
          return { host, project, schedule: name, jid, since: Math.floor(Number(since) / 1000) }
        })
        return { schedule, marks }
      }),
    )
  }
}
