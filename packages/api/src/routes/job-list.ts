import {
  choice,
  hostsOf,
  type Job,
  JobSchema,
  OPERATION_NAMES,
  PHASES,
  ProjectFields,
  stringifyExact,
  textLike,
  Type,
} from '@exed/core'
import type { JobFilter } from '@exed/store'
import { listedProjects, sightOf } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import type { Dialect } from '../dialect.js'
import { only } from '../http/input.js'
import { linkNextPage } from '../http/paging.js'
import { sendStream, untilClosed } from '../http/streaming.js'

const LARGEST_PAGE = 1000
const INNER_PAGE = 200

const schema = {
  operationId: 'listJobs',
  summary: 'List jobs, newest first',
  tags: ['jobs'],
  querystring: only({
    detail: Type.Optional(Type.Boolean({ description: 'Give jobs instead of jids' })),
    state: Type.Optional(choice([0, 1, 2])),
    phase: Type.Optional(choice(PHASES)),
    operate: Type.Optional(choice(OPERATION_NAMES)),
    project: ProjectFields.project,
    host: Type.Optional(Type.String({ minLength: 1 })),
    prefix: Type.Optional(textLike(/^[\da-f-]{1,36}$/, 'the start of a jid')),
    limit: Type.Optional(Type.Integer({ minimum: 1, maximum: LARGEST_PAGE, description: 'All, if absent' })),
    cursor: Type.Optional(textLike(/^\d{1,15}$/, 'the cursor from a Link header')),
  }),
  response: {
    200: Type.Array(Type.Union([Type.String(), JobSchema]), {
      description: 'The next page is in the Link header',
    }),
  },
}

interface Page {
  items: (string | Job)[]
  next?: string
}

interface Listing {
  filter: JobFilter
  detail: boolean
  dialect: Dialect
  /** Present if the caller is confined to some hosts. */
  maySee?: ReturnType<typeof sightOf>
}

export function jobListRoute(app: App, context: Context): void {
  const { store, closing } = context

  async function itemsFor({ detail, dialect, maySee }: Listing, jids: string[]): Promise<Page['items']> {
    if (!detail && !maySee) return jids
    const jobs = (await store.jobs.getMany(jids)).map(({ job }) => job)
    const seen = maySee && (await Promise.all(jobs.map((job) => maySee(hostsOf(job), job.project))))
    return jobs
      .filter((_, index) => seen?.[index] ?? true)
      .map((job) => (detail ? dialect.job(job) : job.jid))
  }

  async function readPage(listing: Listing, limit: number, cursor?: string): Promise<Page> {
    const page: Page = { items: [], next: cursor }
    do {
      const { jids, next } = await store.jobs.list(
        listing.filter,
        Math.min(limit - page.items.length, INNER_PAGE),
        page.next,
      )
      page.items.push(...(await itemsFor(listing, jids)))
      page.next = next
    } while (page.next && page.items.length < limit)
    return page
  }

  app.get('/jobs', { schema, config: { role: 'viewer' } }, async (request, reply) => {
    const { detail = false, limit, cursor, project, ...filter } = request.query
    const listing = {
      filter: { ...filter, projects: listedProjects(context, request, project) },
      detail,
      dialect: request.dialect,
      maySee: request.principal.hosts ? sightOf(context, request) : undefined,
    }
    const first = await readPage(listing, limit ?? INNER_PAGE, cursor)
    if (limit) linkNextPage(reply, first.next)
    if (limit ?? !first.next) return first.items

    // Classic clients expect every job, which may be more than is wise to hold at once.
    async function* everyPage() {
      yield stringifyExact(first.items).slice(0, -1)
      for (let page = first; page.next;) {
        page = await readPage(listing, INNER_PAGE, page.next)
        yield page.items.map((item) => `,${stringifyExact(item)}`).join('')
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
