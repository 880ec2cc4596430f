import { Type } from '@exed/core'
import { matchPattern } from '@exed/runtime'
import type { App, Context } from '../context.js'
import { ErrorSchema } from '../http/errors.js'
import { only } from '../http/input.js'

export function targetRoutes(app: App, { executors }: Context): void {
  const schema = {
    summary: 'List the hosts that a pattern selects',
    tags: ['inventory'],
    querystring: only({
      pattern: Type.Optional(Type.String({ description: 'An Ansible pattern; * by default' })),
    }),
    response: { 200: Type.Array(Type.String(), { description: 'Host names' }), default: ErrorSchema },
  }
  for (const path of ['/target', '/targets']) {
    app.get(path, { schema }, async ({ query }) => [
      ...(await matchPattern(executors.inventory, query.pattern || '*', 'pattern')),
    ])
  }
}
