// A step may be of another project, if that allows it and the starter may use both.
import { authorise, authoriseHosts, may } from '@exed/access'
import { ExedError, type Principal } from '@exed/core'
import type { Project } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import type { Progress } from '@exed/store'

/** Without a starter, only the config is asked. */
export function projectOfStep(
  { projects }: Runtime,
  home: Project,
  name: unknown,
  starter?: Principal,
): Project {
  if (name === undefined) return home
  const project = projects.get(
    name as string,
    (known) => starter !== undefined && may(starter, { project: known }),
  )
  if (project === home) return home
  if (starter) authorise(starter, { project: project.name })
  if (project.config.runbooks_from.includes(home.name)) return project
  throw new ExedError(
    'forbidden',
    `the project ${project.name} takes no steps from ${home.name}; set runbooks_from = ${home.name} in [${project.config.section}]`,
  )
}

/** For a retry or an apply, whose caller has been checked only against the run's own project and hosts. */
export async function authoriseStepsElsewhere(
  runtime: Runtime,
  starter: Principal,
  home: Project,
  { steps }: Progress,
  runHosts: string[],
): Promise<void> {
  for (const { project: name, commit, hosts = runHosts, inner } of steps) {
    const project = projectOfStep(runtime, home, name, starter)
    if (project !== home && starter.hosts !== undefined)
      await project.use(({ executors }) => authoriseHosts(starter, executors.inventory, hosts), commit)
    if (inner) await authoriseStepsElsewhere(runtime, starter, project, inner, hosts)
  }
}
