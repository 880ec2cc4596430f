import {
  type AuditRecord,
  AuditSchema,
  DEFAULT_PROJECT,
  ExedError,
  PrincipalSchema,
  textLike,
  Type,
} from '@exed/core'
import { listedProjects, sightOf } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'
import { linkNextPage } from '../http/paging.js'

const text = Type.Optional(Type.String())
const moment = Type.Optional(
  Type.String({ description: 'Unix seconds, or a time such as 2027-01-31T12:00:00Z' }),
)

const schema = {
  operationId: 'listAuditRecords',
  summary: 'Read the audit trail, newest first',
  tags: ['service'],
  querystring: only({
    actor: text,
    action: text,
    operate: text,
    outcome: text,
    project: text,
    jid: text,
    host: text,
    since: moment,
    until: moment,
    limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 1000, default: 100 })),
    cursor: Type.Optional(textLike(/^\d{1,15}-\d{1,15}$/, 'the cursor from a Link header')),
  }),
  response: {
    200: Type.Array(AuditSchema, { description: 'The next page is in the Link header' }),
  },
}

function milliseconds(field: string, given?: string): number | undefined {
  if (given === undefined) return undefined
  const iso = /^\d{4}-\d\d-\d\d(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/.test(given)
  const time = /^\d{1,11}$/.test(given) ? Number(given) * 1000 : iso ? Date.parse(given) : NaN
  if (time >= 0) return time
  throw new ExedError(
    'bad_parameter',
    `${field} must be Unix seconds, or a time such as 2027-01-31T12:00:00Z`,
  )
}

export function auditRoute(app: App, context: Context): void {
  app.get('/audit', { schema, config: { role: 'admin' } }, async (request, reply) => {
    const { host, since, until, limit = 100, cursor, project, ...exact } = request.query
    const maySee = sightOf(context, request)
    const projects = listedProjects(context, request, project)
    const confined = request.principal.hosts !== undefined
    const matches = async (record: AuditRecord) =>
      Object.entries(exact).every(([field, value]) => record[field as keyof AuditRecord] === value) &&
      (host === undefined || record.hosts?.includes(host) === true) &&
      (projects?.includes(record.project ?? DEFAULT_PROJECT) ?? true) &&
      (record.hosts ? await maySee(record.hosts, record.project) : !confined)
    const before = cursor ?? milliseconds('until', until)?.toString()
    const { records, next } = await context.store.audit.read(
      matches,
      limit,
      before,
      milliseconds('since', since),
    )
    linkNextPage(reply, next)
    return records
  })

  const whoami = {
    operationId: 'whoami',
    summary: 'What the token may do',
    tags: ['service'],
    querystring: only({}),
    response: { 200: PrincipalSchema },
  }
  app.get('/whoami', { schema: whoami, config: { role: 'viewer' } }, async ({ principal }) => {
    const { name, role, hosts, allow, projects, needs_approval = false } = principal
    return { name, role, hosts, allow, projects, needs_approval }
  })
}
