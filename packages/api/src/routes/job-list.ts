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
import { contains, milliseconds, partOf, refuseListOfHosts, TimeFilter } from '../http/filters.js'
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
    host_contains: partOf("a target's name"),
    actor_contains: partOf("the actor's name"),
    subject: Type.Optional(
      Type.String({
        maxLength: 256,
        description: 'Words of what it ran, such as its playbook or command, in any letter case',
      }),
    ),
    since: TimeFilter,
    until: TimeFilter,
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

type Item = string | Job

interface Page {
  items: Item[]
  next?: string
}

interface Listing {
  filter: JobFilter
  detail: boolean
  dialect: Dialect
  /** Present if the store cannot tell alone which jobs are wanted. */
  matches?: (job: Job) => boolean
  /** Present if the caller is confined to some hosts. */
  maySee?: ReturnType<typeof sightOf>
}

const whatRan = ({ operate, operate_args }: Job) =>
  [operate, ...Object.values(operate_args).filter((value) => typeof value === 'string')].join(' ')

export function jobListRoute(app: App, context: Context): void {
  const { store, closing } = context

  /** Without those that only the API can tell to be unwanted or hidden. */
  async function itemsFor({ detail, dialect, matches, maySee }: Listing, jids: string[]) {
    if (!detail && !matches && !maySee) return new Map<string, Item>(jids.map((jid) => [jid, jid]))
    const jobs = (await store.jobs.getMany(jids))
      .map(({ job }) => job)
      .filter((job) => matches?.(job) ?? true)
    const seen = maySee && (await Promise.all(jobs.map((job) => maySee(hostsOf(job), job.project))))
    const shown = jobs.filter((_, index) => seen?.[index] ?? true)
    return new Map<string, Item>(shown.map((job) => [job.jid, detail ? dialect.job(job) : job.jid]))
  }

  /** It looks one job ahead, so that neither the cursor nor its absence tells anything of jobs that are not shown. */
  async function readPage(listing: Listing, limit: number, cursor?: string): Promise<Page> {
    const found: { item: Item; after: string }[] = []
    const isSieved = Boolean(listing.matches ?? listing.maySee)
    do {
      const wanted = isSieved ? INNER_PAGE : Math.min(limit + 1 - found.length, INNER_PAGE + 1)
      const { jids, cursors, next } = await store.jobs.list(listing.filter, wanted, cursor)
      const items = await itemsFor(listing, jids)
      for (const [index, jid] of jids.entries())
        if (items.has(jid)) found.push({ item: items.get(jid)!, after: cursors[index]! })
      cursor = next
    } while (cursor && found.length <= limit)
    const items = found.slice(0, limit).map(({ item }) => item)
    return { items, next: found.length > limit ? found[limit - 1]!.after : undefined }
  }

  app.get('/jobs', { schema, config: { role: 'viewer' } }, async (request, reply) => {
    const {
      detail = false,
      limit,
      cursor,
      project,
      since,
      until,
      subject = '',
      actor_contains,
      host_contains,
      ...exact
    } = request.query
    refuseListOfHosts(host_contains)
    const words = subject.split(/\s+/).filter(Boolean)
    const texts = [...words, actor_contains, host_contains].flatMap((text) => text || [])
    const listing = {
      filter: {
        ...exact,
        projects: listedProjects(context, request, project),
        since: milliseconds('since', since),
        until: milliseconds('until', until),
        texts,
      },
      matches:
        texts.length > 0
          ? (job: Job) =>
              words.every((word) => contains(whatRan(job), word)) &&
              contains(job.actor, actor_contains) &&
              (!host_contains || job.targets.some((host) => contains(host, host_contains)))
          : undefined,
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
