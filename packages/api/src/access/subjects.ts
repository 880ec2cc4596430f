import { projectsOf, type Subjects } from '@exed/access'
import type { Principal } from '@exed/core'
import type { Project, Workspace } from '@exed/projects'
import { runbookNamesIn } from '@exed/runbooks'
import type { Context } from '../context.js'

export async function listRunnable({ executors }: Workspace, kind: 'playbooks' | 'roles'): Promise<string[]> {
  const lists = await Promise.all(
    executors.all.map(async ({ executor }) => (await executor.list?.(kind)) ?? []),
  )
  return [...new Set(lists.flat())].toSorted()
}

/** The names among which the items of a token's `allow` choose. */
export async function subjectsFor(context: Context, token: Principal): Promise<Subjects> {
  const listers = {
    runbook: (workspace: Workspace, project: Project) =>
      runbookNamesIn(project.directory(workspace), project.config.runbooks),
    playbook: (workspace: Workspace) => listRunnable(workspace, 'playbooks'),
    deploy: (workspace: Workspace) => listRunnable(workspace, 'roles'),
  }
  const projects = context.projects.all.filter(({ name }) => projectsOf(token)?.includes(name) ?? true)
  const subjects: Subjects = {}
  for (const [operation, list] of Object.entries(listers)) {
    if (!token.allow?.some((rule) => rule.startsWith(`${operation}:`))) continue
    const lists = projects.map((project) => project.use((workspace) => list(workspace, project)))
    // A project that cannot be read may well have the name.
    subjects[operation] = (await Promise.all(lists).catch(() => undefined))?.flat()
  }
  return subjects
}
