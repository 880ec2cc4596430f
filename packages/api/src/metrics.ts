import { may } from '@exed/access'
import { DEFAULT_PROJECT, type Principal } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import type { Backlog, Store } from '@exed/store'
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client'
import { maySeeSchedule } from './access/schedules.js'
import { visibleDrift } from './drift.js'

/** The bounds of the job histograms, in seconds. The scripts in Redis count by the same ones. */
const JOB_BUCKETS = ['0.01', '0.1', '1', '10', '60', '300', '1800', '+Inf']

/** What this process counts itself. Jobs are counted in Redis, since they end in the workers. */
export class Metrics {
  private readonly registry = new Registry()
  private readonly registers = [this.registry]

  readonly requests = new Histogram({
    name: 'exed_http_request_duration_seconds',
    help: 'HTTP requests and how long they took',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
    registers: this.registers,
  })

  readonly operations = new Counter({
    name: 'exed_operations_total',
    help: 'GET operations by outcome',
    labelNames: ['operate', 'outcome'],
    registers: this.registers,
  })

  private readonly links = new Gauge({
    name: 'exed_links_open',
    help: 'Held SSH connections of this process',
    registers: this.registers,
  })

  constructor(
    private readonly runtime: Runtime,
    private readonly store: Store,
  ) {
    collectDefaultMetrics({ register: this.registry })
  }

  get contentType(): string {
    return this.registry.contentType
  }

  async render(principal: Principal): Promise<string> {
    this.links.set(this.runtime.projects.openLinks())
    const [shared, backlog] = await Promise.all([
      this.fromRedis(principal).catch(() => undefined),
      this.store.history.backlog().catch(() => undefined),
    ])
    const up = family('exed_redis_up', 'gauge', 'Whether Redis is usable', [
      ['', shared && !this.store.health.refusal ? 1 : 0],
    ])
    return [
      (await this.registry.metrics()).trimEnd(),
      ...up,
      ...this.ofRepositories(principal),
      ...this.ofHistory(backlog),
      ...(shared ?? []),
      '',
    ].join('\n')
  }

  private ofHistory(backlog?: Backlog): string[] {
    const { history } = this.store
    const gauge = (name: string, help: string, value?: number) =>
      value === undefined ? [] : family(`exed_history_${name}`, 'gauge', help, [['', value]])
    const isUp = history.hasDatabase ? Number(history.problem === undefined) : undefined
    return [
      ...gauge('up', 'Whether the history database is usable', isUp),
      ...gauge('waiting_jobs', 'Ended jobs that it has not confirmed', backlog?.jobs),
      ...gauge('waiting_audit_records', 'Audit records that it has not confirmed', backlog?.auditRecords),
      ...gauge('lag_seconds', 'The age of the oldest of those', backlog?.seconds),
    ]
  }

  private ofRepositories(principal: Principal): string[] {
    const followed = this.runtime.projects.all.flatMap(({ name, follower }) =>
      follower && may(principal, { project: name }) ? { label: `{project="${name}"}`, follower } : [],
    )
    return [
      ...family(
        'exed_project_up_to_date',
        'gauge',
        "Whether this process's last fetch of the project worked",
        followed.map(({ label, follower }) => [label, follower.error || !follower.state.commit ? 0 : 1]),
      ),
      ...family(
        'exed_project_synced_timestamp_seconds',
        'gauge',
        'When its last good fetch was',
        followed.map(({ label, follower }) => [label, follower.state.syncedAt ?? 0]),
      ),
    ]
  }

  private async fromRedis(principal: Principal): Promise<string[]> {
    const [{ stats, depths }, workers, checks, schedules] = await Promise.all([
      this.store.jobs.counts(),
      this.store.workers(),
      // An inventory that cannot be read must not look like an outage of Redis.
      visibleDrift(this.runtime, this.store, principal).catch(() => []),
      this.store.schedules.all(),
    ])
    const rows = Object.entries(stats).map(
      ([field, value]) => [...field.split(':'), value] as [string, string, string, string],
    )
    const alive = workers.filter((worker) => worker.alive)

    function histogram(kind: string): Sample[] {
      const operations = new Set(rows.filter(([name]) => name === kind).map(([, operate]) => operate))
      return [...operations].flatMap((operate): Sample[] => {
        const value = (part: string) => Number(stats[`${kind}:${operate}:${part}`] ?? 0)
        let count = 0
        const buckets = JOB_BUCKETS.map((bound): Sample => [
          `_bucket{operate="${operate}",le="${bound}"}`,
          (count += value(bound)),
        ])
        return [
          ...buckets,
          [`_sum{operate="${operate}"}`, value('ms') / 1000],
          [`_count{operate="${operate}"}`, count],
        ]
      })
    }

    const ended = rows
      .filter(([kind]) => kind === 'ended')
      .map(([, operate, phase, count]): Sample => [
        `{operate="${operate}",outcome="${phase}"}`,
        Number(count),
      ])
    const ofProjects = rows
      .filter(([kind, project]) => kind === 'project' && may(principal, { project }))
      .map(([, project, phase, count]): Sample => [
        `{project="${project}",outcome="${phase}"}`,
        Number(count),
      ])
    const failing = schedules
      .filter(({ schedule }) => !schedule.paused && maySeeSchedule(principal, schedule))
      .map(({ schedule: { name, work }, last }): Sample => [
        labels({ project: work.project ?? DEFAULT_PROJECT, schedule: name }),
        last?.outcome === 'failed' ? 1 : 0,
      ])
    return [
      ...family('exed_jobs_total', 'counter', 'Jobs that have ended, by outcome', ended),
      ...family('exed_project_jobs_total', 'counter', 'The same, by project', ofProjects),
      ...family(
        'exed_queue_depth',
        'gauge',
        'Jobs that have not ended',
        depths.map(([phase, depth]) => [`{phase="${phase}"}`, depth]),
      ),
      ...family('exed_job_wait_seconds', 'histogram', 'From acceptance to start', histogram('wait')),
      ...family('exed_job_duration_seconds', 'histogram', 'From start to end', histogram('duration')),
      ...family(
        'exed_drifted_hosts',
        'gauge',
        'Hosts that a scheduled dry run would change',
        checks.map(({ project, schedule, marks }) => [labels({ project, schedule }), marks.length]),
      ),
      ...family(
        'exed_host_drifted',
        'gauge',
        'Each of those hosts',
        checks
          .flatMap(({ marks }) => marks)
          .map(({ project, schedule, host }) => [labels({ project, schedule, host }), 1]),
      ),
      ...family(
        'exed_schedule_failing',
        'gauge',
        "Whether a schedule's last firing could not make its job",
        failing,
      ),
      ...family('exed_workers', 'gauge', 'Workers that are alive', [['', alive.length]]),
      ...family('exed_worker_links_open', 'gauge', 'Held SSH connections of all workers', [
        ['', alive.reduce((sum, { links }) => sum + links, 0)],
      ]),
    ]
  }
}

type Sample = [suffix: string, value: number]

function labels(values: Record<string, string>): string {
  const quoted = (text: string) => text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')
  return `{${Object.entries(values)
    .map(([name, text]) => `${name}="${quoted(text)}"`)
    .join(',')}}`
}

function family(name: string, type: string, help: string, samples: Sample[]): string[] {
  return [
    `# HELP ${name} ${help}`,
    `# TYPE ${name} ${type}`,
    ...samples.map(([suffix, value]) => `${name}${suffix} ${value}`),
  ]
}
