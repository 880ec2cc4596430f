import { may } from '@exed/access'
import { ExedError, ProjectSchema, Type } from '@exed/core'
import type { Project } from '@exed/projects'
import { audit } from '../access/audit-trail.js'
import { authorisedProject } from '../access/authorise.js'
import type { App, Context } from '../context.js'
import { only } from '../http/input.js'

const COMMON = { tags: ['projects'], querystring: only({}) }

export function projectRoutes(app: App, context: Context): void {
  const list = {
    ...COMMON,
    operationId: 'listProjects',
    summary: 'List the projects',
    response: { 200: Type.Array(ProjectSchema) },
  }
  app.get('/projects', { schema: list, config: { role: 'viewer' } }, ({ principal }) =>
    Promise.all(
      context.projects.all
        .filter(({ name }) => may(principal, { project: name }))
        .map((project) => project.view()),
    ),
  )

  const schema = {
    ...COMMON,
    operationId: 'syncProject',
    summary: "Fetch a project's repository now",
    params: Type.Object({ name: Type.String() }),
    response: { 200: ProjectSchema },
  }
  app.post(
    '/projects/:name/sync',
    { schema, config: { role: 'operator', action: 'sync' } },
    async (request) => {
      const project = authorisedProject(context, request, { project: request.params.name })
      await syncProject(context, project)
      const view = await project.view()
      audit(context, request, 'done', { commit: view.commit ?? undefined })
      return view
    },
  )
}

/** In this process, and soon after in the others. */
export async function syncProject({ store }: Context, project: Project): Promise<void> {
  const failure = await project.sync()
  await store.projects.announce('sync', project.name)
  if (!project.follower) await store.projects.announce('refresh', project.name)
  if (failure)
    throw new ExedError('project_unavailable', `the project ${project.name} is not up to date: ${failure}`)
}
