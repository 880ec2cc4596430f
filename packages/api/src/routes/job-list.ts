import { choice, type Job, JobSchema, OPERATION_NAMES, PHASES, textLike, Type } from '@exed/core'
import type { JobFilter } from '@exed/runtime'
import type { App, Context } from '../context.js'
import { ErrorSchema } from '../http/errors.js'
import { only } from '../http/input.js'
import { sendStream, untilClosed } from '../http/streaming.js'

const LARGEST_PAGE = 1000
const INNER_PAGE = 200

const schema = {
  summary: 'List jobs, newest first',
  tags: ['jobs'],
  querystring: only({
    detail: Type.Optional(Type.Boolean({ description: 'Give jobs instead of jids' })),
    state: Type.Optional(choice([0, 1, 2])),
    phase: Type.Optional(choice(PHASES)),
    operate: Type.Optional(choice(OPERATION_NAMES)),
    host: Type.Optional(Type.String({ minLength: 1 })),
    limit: Type.Optional(Type.Integer({ minimum: 1, maximum: LARGEST_PAGE, description: 'All, if absent' })),
    cursor: Type.Optional(textLike(/^\d{1,15}$/, 'the cursor from a Link header')),
  }),
  response: {
    200: Type.Array(Type.Union([Type.String(), JobSchema]), {
      description: 'The next page is in the Link header',
    }),
    default: ErrorSchema,
  },
}

interface Page {
  items: (string | Job)[]
  next?: string
}

export function jobListRoute(app: App, { store, dialect, closing }: Context): void {
  async function readPage(filter: JobFilter, detail: boolean, limit: number, cursor?: string): Promise<Page> {
    const page: Page = { items: [], next: cursor }
    do {
      const { rows, next } = await store.jobs.list(
        filter,
        Math.min(limit - page.items.length, INNER_PAGE),
        page.next,
      )
      const jids = rows.map(({ jid }) => jid)
      page.items.push(
        ...(detail ? (await store.jobs.getMany(jids)).map(({ job }) => dialect.job(job)) : jids),
      )
      page.next = next
    } while (page.next && page.items.length < limit)
    return page
  }

  app.get('/jobs', { schema }, async (request, reply) => {
    const { detail = false, limit, cursor, ...filter } = request.query
    const first = await readPage(filter, detail, limit ?? INNER_PAGE, cursor)
    if (!first.next) return first.items
    if (limit) {
      const query = new URLSearchParams(request.url.split('?')[1])
      query.set('cursor', first.next)
      reply.header('link', `</jobs?${query.toString()}>; rel="next"`)
      return first.items
    }

    // Classic clients expect every job, which may be more than is wise to hold at once.
    async function* everyPage() {
      yield JSON.stringify(first.items).slice(0, -1)
      for (let page = first; page.next;) {
        page = await readPage(filter, detail, INNER_PAGE, page.next)
        yield page.items.map((item) => `,${JSON.stringify(item)}`).join('')
      }
      yield ']'
    }
    await sendStream(reply, everyPage(), {
      type: 'application/json',
      signal: untilClosed(reply, closing).signal,
    })
    return reply
  })
}
