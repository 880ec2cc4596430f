import {
  choice,
  ExedError,
  type Job,
  JobSchema,
  OPERATION_NAMES,
  PHASES,
  ProjectFields,
  stringifyExact,
  textLike,
  Type,
} from '@exed/core'
import { listedProjects, sightOf } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { contains, milliseconds, partOf, refuseListOfHosts, TimeFilter } from '../http/filters.js'
import { only } from '../http/input.js'
import { linkNextPage } from '../http/paging.js'
import { sendStream, untilClosed } from '../http/streaming.js'
import { INNER_PAGE, readPage } from '../job-pages.js'

const LARGEST_PAGE = 1000
const PAGE_OF_SEARCH = 50

const schema = {
  operationId: 'listJobs',
  summary: 'List jobs, newest first',
  tags: ['jobs'],
  querystring: only({
    detail: Type.Optional(
      Type.Boolean({ description: 'Give jobs instead of jids, as a search does by itself' }),
    ),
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
    text: Type.Optional(
      Type.String({
        minLength: 1,
        maxLength: 256,
        description: 'A part of a line of its output, in any letter case. Each job found has matches',
      }),
    ),
    since: TimeFilter,
    until: TimeFilter,
    prefix: Type.Optional(textLike(/^[\da-f-]{1,36}$/, 'the start of a jid')),
    limit: Type.Optional(
      Type.Integer({ minimum: 1, maximum: LARGEST_PAGE, description: 'All, if absent; 50 in a search' }),
    ),
    cursor: Type.Optional(textLike(/^\d{1,15}$/, 'the cursor from a Link header')),
  }),
  response: {
    200: Type.Array(Type.Union([Type.String(), JobSchema]), {
      description: 'The next page is in the Link header. If this one was cut short, Exed-Incomplete says why',
    }),
  },
}

const whatRan = ({ operate, operate_args }: Job) =>
  [operate, ...Object.values(operate_args).filter((value) => typeof value === 'string')].join(' ')

export function jobListRoute(app: App, context: Context): void {
  const { store, closing } = context

  app.get('/jobs', { schema, config: { role: 'viewer' } }, async (request, reply) => {
    const {
      text: output,
      detail = output !== undefined,
      limit = output === undefined ? undefined : PAGE_OF_SEARCH,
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
    if (/[\r\n]/.test(output ?? ''))
      throw new ExedError('bad_parameter', 'text is sought within one line, and so cannot have a line break')
    const words = subject.split(/\s+/).filter(Boolean)
    const texts = [...words, actor_contains, host_contains].flatMap((text) => text || [])
    const listing = {
      filter: {
        ...exact,
        projects: listedProjects(context, request, project),
        since: milliseconds('since', since),
        until: milliseconds('until', until),
        texts,
        output,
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
    const first = await readPage(store, listing, limit ?? INNER_PAGE, cursor)
    if (limit) linkNextPage(reply, first.next, first.incomplete)
    if (limit ?? !first.next) return first.items

    // Asking for the oldest brings the 503, if there is to be one, before any of the answer is sent.
    if (store.history.problem !== undefined) await store.jobs.list(listing.filter, 1, '1')

    // Classic clients expect every job, which may be more than is wise to hold at once.
    async function* everyPage() {
      yield stringifyExact(first.items).slice(0, -1)
      for (let page = first; page.next;) {
        page = await readPage(store, listing, INNER_PAGE, page.next)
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
