import { type AuditRecord, AuditSchema, DEFAULT_PROJECT, PrincipalSchema, textLike, Type } from '@exed/core'
import { listedProjects, sightOf } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { contains, milliseconds, partOf, refuseListOfHosts, TimeFilter } from '../http/filters.js'
import { only } from '../http/input.js'
import { linkNextPage } from '../http/paging.js'

const text = Type.Optional(Type.String())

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
    schedule: text,
    actor_contains: partOf("the actor's name"),
    host_contains: partOf("a host's name"),
    since: TimeFilter,
    until: TimeFilter,
    limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 1000, default: 100 })),
    cursor: Type.Optional(textLike(/^\d{1,15}-\d{1,15}$/, 'the cursor from a Link header')),
  }),
  response: {
    200: Type.Array(AuditSchema, { description: 'The next page is in the Link header' }),
  },
}

export function auditRoute(app: App, context: Context): void {
  app.get('/audit', { schema, config: { role: 'admin' } }, async (request, reply) => {
    const {
      host,
      actor_contains,
      host_contains,
      since,
      until,
      limit = 100,
      cursor,
      project,
      ...exact
    } = request.query
    refuseListOfHosts(host_contains)
    const maySee = sightOf(context, request)
    const projects = listedProjects(context, request, project)
    const confined = request.principal.hosts !== undefined
    const matches = async (record: AuditRecord) =>
      Object.entries(exact).every(([field, value]) => record[field as keyof AuditRecord] === value) &&
      (host === undefined || record.hosts?.includes(host) === true) &&
      contains(record.actor, actor_contains) &&
      (!host_contains || record.hosts?.some((name) => contains(name, host_contains)) === true) &&
      (projects?.includes(record.project ?? DEFAULT_PROJECT) ?? true) &&
      (record.hosts ? await maySee(record.hosts, record.project) : !confined)
    const before = cursor ?? milliseconds('until', until)?.toString()
    const { records, next, outage } = await context.store.audit.read(
      matches,
      limit,
      before,
      milliseconds('since', since),
      { ...exact, host },
    )
    linkNextPage(reply, next, outage)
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
    const { name, role, hosts, allow, projects, credentials, needs_approval = false } = principal
    return { name, role, hosts, allow, projects, credentials, needs_approval }
  })
}
