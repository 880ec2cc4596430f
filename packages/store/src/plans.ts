import { DEFAULT_PROJECT, type DriftView, ExedError } from '@exed/core'
import type { Connection } from './connection.js'
import type { Schedule, Schedules } from './schedules.js'

/** `jid` is empty for an operation that was run by GET. */
export function stalePlan(jid: string, host: string): ExedError {
  const toucher = jid ? `job ${jid}` : 'an operation run by GET'
  const message = `the plan is stale: ${toucher} has touched ${host} since it was made; make a new plan`
  return new ExedError('stale_plan', message, { jid: jid || undefined, host })
}

/** What dry runs have found, and what makes that out of date. */
export class Plans {
  constructor(
    private readonly connection: Connection,
    private readonly schedules: Schedules,
  ) {}

  /** For an operation that has no job. It works without Redis, and so this may be lost. */
  async touch(fleet: string, hosts: string[]): Promise<void> {
    await this.connection.script('touch', [fleet, JSON.stringify(hosts)]).catch(() => {})
  }

  /** Each schedule that is a dry run, with the hosts that it would change. */
  async drift(): Promise<{ schedule: Schedule; marks: DriftView[] }[]> {
    const watching = (await this.schedules.all()).filter(({ schedule }) => schedule.work.options.check)
    return Promise.all(
      watching.map(async ({ schedule }) => {
        const { name, work } = schedule
        const stored = await this.connection.use((redis) => redis.hgetall(`exed:drift:${name}`))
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
