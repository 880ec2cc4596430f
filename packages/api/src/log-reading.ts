import { setTimeout as sleep } from 'node:timers/promises'
import { hostsOf, JobState, matchHosts } from '@exed/core'
import { matchPattern } from '@exed/core/targets'
import {
  describeProgress,
  endOfRun,
  Log,
  type LogEvent,
  type LogOptions,
  passagesOf,
  TextWriter,
} from '@exed/log'
import { type JobRecord, persist, type StoredEvent } from '@exed/store'
import type { FastifyReply } from 'fastify'
import { liveSightOf } from './access/authorise.js'
import type { Context } from './context.js'
import { withTicks } from './http/streaming.js'
import { feedFor } from './job-streams.js'

const TICK_MS = 250

interface Wishes extends Pick<LogOptions, 'only' | 'verbose'> {
  follow?: boolean
  host?: string
  color?: boolean
}

type Filter = Awaited<ReturnType<typeof hostFilter>>

function logEventOf({ id, type, host, at, data }: StoredEvent): LogEvent {
  const value = JSON.parse(data) as object
  return { id, type, host, at, ...(type === 'output' ? value : { [type]: value }) } as LogEvent
}

/** The inventory knows the groups. A host that it lacks, or no longer has, is matched by its name. */
async function hostFilter({ projects }: Context, { job }: JobRecord, pattern: string) {
  const { listed, chosen } = (await projects.find(job.project)?.use(async ({ executors: { inventory } }) => ({
    listed: new Set(await inventory.match('all')),
    chosen: new Set(await matchPattern(inventory, pattern, 'host')),
  }))) ?? { listed: new Set<string>(), chosen: new Set<string>() }
  async function learn(hosts: string[]): Promise<void> {
    const strangers = [...new Set(hosts)].filter((host) => !listed.has(host))
    for (const host of strangers) listed.add(host)
    // A caller's regular expression could hold up this process.
    if (strangers.length === 0 || pattern.includes('~')) return
    for (const host of await matchHosts(pattern, { hosts: strangers, groups: [], membersOf: async () => [] }))
      chosen.add(host)
  }
  await learn([...job.targets, ...Object.keys(job.hosts)])
  return { learn, shows: (host: string) => chosen.has(host) }
}

/** One caller's reading of a log. */
export class Reading {
  private readonly writer: TextWriter
  private live?: Log

  constructor(
    private readonly context: Context,
    private readonly reply: FastifyReply,
    private readonly wishes: Wishes,
  ) {
    this.writer = new TextWriter(wishes.color ?? false)
  }

  async filterFor(record: JobRecord): Promise<Filter | undefined> {
    const { host } = this.wishes
    return host === undefined ? undefined : hostFilter(this.context, record, host)
  }

  heartbeat(): string {
    return this.progressLine(this.live) || '\n'
  }

  async *ofJob(record: JobRecord, filter: Filter | undefined, signal: AbortSignal): AsyncGenerator<string> {
    const { context, writer } = this
    const { follow, only, verbose } = this.wishes
    const { job, lastEvent } = record
    const log = new Log(job, { only, verbose, shows: filter?.shows })
    const isLive = follow === true && job.state === JobState.running
    this.live = isLive ? log : undefined
    const pages = isLive
      ? withTicks(feedFor(context, this.reply, record)(0, signal), TICK_MS)
      : context.store.feed.stored(job.jid, job.outputs_dropped ? 0 : lastEvent)
    let heardAt = performance.now()
    for await (const events of pages) {
      if (!events) {
        yield writer.write(log.tick(performance.now() - heardAt))
        continue
      }
      await filter?.learn(events.map((event) => event.host))
      yield writer.write(events.flatMap((event) => log.take(logEventOf(event))))
      heardAt = performance.now()
    }
    this.live = undefined
    signal.throwIfAborted()
    const last = isLive ? (await context.store.jobs.get(job.jid)).job : job
    yield (
      writer.write(last.state === JobState.running ? log.peek() : log.flush()) +
      (last.phase === 'running' ? this.progressLine(log) : '') +
      writer.write(log.ending(last))
    )
  }

  async *ofRun({ jid }: JobRecord, signal: AbortSignal): AsyncGenerator<string> {
    const { context, writer } = this
    const { jobs } = context.store
    const maySee = liveSightOf(context, this.reply.request)
    const read = async () => (await persist(() => (signal.throwIfAborted(), jobs.get(jid)))).job
    const pause = this.wishes.follow ? () => sleep(TICK_MS, undefined, { signal }) : undefined
    for await (const passage of passagesOf(read, pause)) {
      yield writer.write(passage.blocks)
      if (!passage.jid) continue
      const [step] = await jobs.getMany([passage.jid])
      if (step && (await maySee(hostsOf(step.job), step.job.project)))
        yield* step.progress ? this.ofRun(step, signal) : this.ofJob(step, await this.filterFor(step), signal)
      else yield writer.write([{ kind: 'result', label: `there is no job ${passage.jid}`, tone: 'dim' }])
    }
    // No event lies beyond this id, so it waits for the end.
    if (pause) await context.store.feed.follow(jid, Number.MAX_SAFE_INTEGER, signal).next()
    yield writer.write(endOfRun(await read()))
  }

  private progressLine(log?: Log): string {
    const progress = log?.progress()
    if (!progress) return ''
    return this.writer.write([
      { kind: 'result', label: `… ${describeProgress(progress, Date.now())}`, tone: 'dim' },
    ])
  }
}
