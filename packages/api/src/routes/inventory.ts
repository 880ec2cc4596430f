import { hostScope, may } from '@exed/access'
import { warningsAbout } from '@exed/admission'
import { capitalised, type ProjectChoice, ProjectFields, Type } from '@exed/core'
import { matchPattern } from '@exed/core/targets'
import type { Workspace } from '@exed/projects'
import type { FastifyRequest } from 'fastify'
import { audit } from '../access/audit-trail.js'
import { authorisedProject } from '../access/authorise.js'
import { listRunnable } from '../access/subjects.js'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'
import { sendWarnings } from '../http/warnings.js'

const Names = Type.Array(Type.String(), { description: 'Names' })
const config = { role: 'viewer' as const }
const described = (operationId: string, summary: string) => ({
  operationId,
  summary,
  tags: ['inventory'],
  querystring: only(ProjectFields),
})

export function inventoryRoutes(app: App, context: Context): void {
  async function consult<T>(
    request: FastifyRequest,
    question: (workspace: Workspace) => Promise<T>,
  ): Promise<T> {
    const choice = request.query as ProjectChoice
    const project = authorisedProject(context, request, choice)
    return project.use(question, (await project.revision(choice.ref)).commit)
  }

  const select = (request: FastifyRequest, pattern: string) =>
    consult(request, async ({ executors: { inventory } }) => {
      const { principal } = request
      const matched = await matchPattern(inventory, pattern, 'pattern')
      const hosts = matched.filter(await hostScope(inventory, principal))
      const warnings = await warningsAbout(inventory, pattern, principal.hosts)
      return { hosts, warnings, isPartial: hosts.length < matched.length }
    })

  const targets = {
    ...described('listHosts', 'List the hosts that a pattern selects'),
    querystring: only({
      pattern: Type.Optional(Type.String({ description: 'An Ansible pattern; * by default' })),
      ...ProjectFields,
    }),
    response: { 200: Names },
  }
  for (const [path, operationId] of Object.entries({ '/targets': 'listHosts', '/target': 'listHostsAlias' }))
    app.get(path, { schema: { ...targets, operationId }, config }, async (request, reply) => {
      const { hosts, warnings, isPartial } = await select(request, request.query.pattern || '*')
      sendWarnings(reply, warnings)
      // One who can run things would learn as much from a 403.
      if (isPartial && may(request.principal, { role: 'operator' })) reply.header('exed-partial', 'true')
      return hosts
    })

  const groups = {
    ...described('listGroups', "List the groups, each with its hosts and its children's"),
    response: { 200: Type.Record(Type.String(), Names) },
  }
  app.get('/groups', { schema: groups, config }, (request) =>
    consult(request, async ({ executors: { inventory } }) => {
      const inScope = await hostScope(inventory, request.principal)
      const seen = Object.entries((await inventory.groups?.()) ?? {}).map(
        ([group, hosts]) => [group, hosts.filter(inScope)] as const,
      )
      return Object.fromEntries(
        seen.filter(([, hosts]) => hosts.length > 0 || request.principal.hosts === undefined),
      )
    }),
  )

  const refresh = {
    ...described('refreshInventory', 'Read the inventory anew'),
    response: { 200: Type.Object({ hosts: Type.Integer() }) },
  }
  app.post(
    '/inventory/refresh',
    { schema: refresh, config: { role: 'operator', action: 'refresh' } },
    async (request) => {
      const project = authorisedProject(context, request, request.query)
      project.refresh()
      await context.store.projects.announce('refresh', project.name)
      const { hosts } = await select(request, 'all')
      audit(context, request, 'done')
      return { hosts: hosts.length }
    },
  )

  for (const kind of ['playbooks', 'roles'] as const) {
    app.get(
      `/${kind}`,
      {
        schema: {
          ...described(`list${capitalised(kind)}`, `List the ${kind} that can be run`),
          response: { 200: Names },
        },
        config,
      },
      (request) => consult(request, (workspace) => listRunnable(workspace, kind)),
    )
  }
}
