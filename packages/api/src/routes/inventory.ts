import { Type } from '@exed/core'
import { matchPattern } from '@exed/runtime'
import { refreshEverywhere } from '@exed/store'
import { audit } from '../access/audit-trail.js'
import { scopeOf } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { ErrorSchema } from '../http/errors.js'
import { only } from '../http/input.js'

const Names = Type.Array(Type.String(), { description: 'Names' })
const config = { role: 'viewer' as const }
const described = (summary: string) => ({ summary, tags: ['inventory'], querystring: only({}) })

export function inventoryRoutes(app: App, context: Context): void {
  const { inventory, all } = context.executors

  const targets = {
    ...described('List the hosts that a pattern selects'),
    querystring: only({
      pattern: Type.Optional(Type.String({ description: 'An Ansible pattern; * by default' })),
    }),
    response: { 200: Names, default: ErrorSchema },
  }
  for (const path of ['/target', '/targets']) {
    app.get(path, { schema: targets, config }, async (request) => {
      const hosts = await matchPattern(inventory, request.query.pattern || '*', 'pattern')
      return hosts.filter(await scopeOf(context, request))
    })
  }

  const groups = {
    ...described("List the groups, each with its hosts and its children's"),
    response: { 200: Type.Record(Type.String(), Names) },
  }
  app.get('/groups', { schema: groups, config }, async (request) => {
    const inScope = await scopeOf(context, request)
    const seen = Object.entries((await inventory.groups?.()) ?? {}).map(
      ([group, hosts]) => [group, hosts.filter(inScope)] as const,
    )
    return Object.fromEntries(
      seen.filter(([, hosts]) => hosts.length > 0 || request.principal.hosts === undefined),
    )
  })

  const refresh = {
    ...described('Read the inventory anew'),
    response: { 200: Type.Object({ hosts: Type.Integer() }), default: ErrorSchema },
  }
  app.post(
    '/inventory/refresh',
    { schema: refresh, config: { role: 'operator', action: 'refresh' } },
    async (request) => {
      await refreshEverywhere(context.store.connection, inventory)
      const hosts = (await inventory.match('all')).filter(await scopeOf(context, request))
      audit(context, request, 'done')
      return { hosts: hosts.length }
    },
  )

  for (const kind of ['playbooks', 'roles'] as const) {
    app.get(
      `/${kind}`,
      { schema: { ...described(`List the ${kind} that can be run`), response: { 200: Names } }, config },
      async () => {
        const lists = await Promise.all(all.map(async ({ executor }) => (await executor.list?.(kind)) ?? []))
        return [...new Set(lists.flat())].toSorted()
      },
    )
  }
}
