import { choice, Type } from '@exed/core'
import { readableJob } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'
import { stream } from '../job-streams.js'
import { Reading } from '../log-reading.js'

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

export function jobLogRoute(app: App, context: Context): void {
  app.get('/jobs/:jid/log', { schema, config: { role: 'viewer' } }, async (request, reply) => {
    const record = await readableJob(context, request)
    const reading = new Reading(context, reply, request.query)
    // A pattern that is wrong has to be refused before the answer begins.
    const filter = await reading.filterFor(record)
    reply.header('x-content-type-options', 'nosniff')
    await stream(
      context,
      reply,
      'text/plain; charset=utf-8',
      () => reading.heartbeat(),
      (signal) => (record.job.steps ? reading.ofRun(record, signal) : reading.ofJob(record, filter, signal)),
    )
    return reply
  })
}
