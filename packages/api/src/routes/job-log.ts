import { choice, JobState, matchHosts, Type } from '@exed/core'
import { describeProgress, Log, type LogEvent, TextWriter } from '@exed/log'
import { matchPattern } from '@exed/runtime'
import type { JobRecord, StoredEvent } from '@exed/store'
import { readableJob } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'
import { withTicks } from '../http/streaming.js'
import { feedFor, stream } from '../job-streams.js'

const TICK_MS = 250

const flag = (description: string) => Type.Optional(Type.Boolean({ description }))

const schema = {
  operationId: 'getJobLog',
  summary: "A job's log, as text",
  tags: ['jobs'],
  params: Type.Object({ jid: Type.String() }),
  querystring: only({
    follow: flag('Go on until the job ends'),
    host: Type.Optional(Type.String({ minLength: 1, description: 'Only the hosts of this pattern' })),
    only: Type.Optional(choice(['changed', 'failed'], { description: 'Only such results' })),
    color: flag("With a terminal's colours"),
    verbose: flag('Show all of each result'),
  }),
  response: { 200: { description: 'The log', content: { 'text/plain': { schema: Type.String() } } } },
}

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

export function jobLogRoute(app: App, context: Context): void {
  const { jobs, feed } = context.store
  app.get('/jobs/:jid/log', { schema, config: { role: 'viewer' } }, async (request, reply) => {
    const { follow, host, color = false, ...options } = request.query
    const record = await readableJob(context, request)
    const { job, lastEvent } = record
    const filter = host === undefined ? undefined : await hostFilter(context, record, host)
    const log = new Log(job, { ...options, shows: filter?.shows })
    const writer = new TextWriter(color)
    const isLive = follow === true && job.state === JobState.running
    const standing = (progress = log.progress()) =>
      progress
        ? writer.write([
            { kind: 'result', label: `… ${describeProgress(progress, Date.now())}`, tone: 'dim' },
          ])
        : ''

    reply.header('x-content-type-options', 'nosniff')
    await stream(
      context,
      reply,
      'text/plain; charset=utf-8',
      () => (isLive && standing()) || '\n',
      async function* (signal) {
        const pages = isLive
          ? withTicks(feedFor(context, reply, record)(0, signal), TICK_MS)
          : feed.stored(job.jid, job.outputs_dropped ? 0 : lastEvent)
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
        signal.throwIfAborted()
        const last = isLive ? (await jobs.get(job.jid)).job : job
        const progress = last.phase === 'running' ? log.progress() : undefined
        yield (
          writer.write(last.state === JobState.running ? log.peek() : log.flush()) +
          (progress ? standing(progress) : '') +
          writer.write(log.ending(last))
        )
      },
    )
    return reply
  })
}
