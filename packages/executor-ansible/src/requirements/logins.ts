import type { Place } from '@exed/core/launcher'
import type { Project } from '../project/project.js'

export interface GitWork {
  env: NodeJS.ProcessEnv
  settings?: string[]
  /** The directory that it fills. */
  into?: string
}

/** Gives `action` a place with the project's logins to git. The sandbox of its jobs never sees those. */
export function withGitLogins<T>(
  { place, sandbox: ofJobs }: Project,
  { env: base, settings = [], into }: GitWork,
  action: (place: Place) => Promise<T>,
): Promise<T> {
  const run = (sandbox?: Place['sandbox']) =>
    place.git.withLogins(base, settings, (env) => action({ env, sandbox }), sandbox)
  return ofJobs ? ofJobs.apart(into, run) : run()
}
