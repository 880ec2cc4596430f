import { Type } from '@exed/core'
import { matchPattern } from '@exed/runtime'
import { scopeOf } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { ErrorSchema } from '../http/errors.js'
import { only } from '../http/input.js'

export function targetRoutes(app: App, context: Context): void {
  const schema = {
    summary: 'List the hosts that a pattern selects',
    tags: ['inventory'],
    querystring: only({
      pattern: Type.Optional(Type.String({ description: 'An Ansible pattern; * by default' })),
    }),
    response: { 200: Type.Array(Type.String(), { description: 'Host names' }), default: ErrorSchema },
  }
  for (const path of ['/target', '/targets']) {
    app.get(path, { schema, config: { role: 'viewer' } }, async (request) => {
      const hosts = await matchPattern(context.executors.inventory, request.query.pattern || '*', 'pattern')
      return hosts.filter(await scopeOf(context, request))
    })
  }
}
