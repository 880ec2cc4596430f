import { isEmpty, type NamedCredential } from '@exed/config'
import type { Finding } from '@exed/core'
import type { Project } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import { failure, ok, warning } from './findings.js'

/** Reads it as a job would, in the first of its projects. It reaches no host. */
async function examine(project: Project, { name }: NamedCredential): Promise<string[]> {
  const work = { project: project.name, options: { credentials: [name] } }
  project.credentialsFor(work)
  // A worker that dials out has no files until it has a job.
  if (project.follower && !project.follower.state.commit) return []
  const lent = await project.holdFor(work)
  try {
    // It throws if no executor of the project could use them.
    lent.executors.for(undefined, work.options)
    const own = lent.executors.all.filter(({ takesCredentials }) => takesCredentials)
    const findings = await Promise.all(own.map(async ({ executor }) => (await executor.diagnose?.()) ?? []))
    return findings.flat().flatMap(({ level, detail }) => (level === 'ok' ? [] : lent.concealed.text(detail)))
  } finally {
    await lent.release()
  }
}

export async function* examineCredentials({ config, projects }: Runtime): AsyncGenerator<Finding> {
  for (const credential of config.credentials) {
    const { name, projects: names } = credential
    const remedy = `correct [credential.${name}], or its files and their permissions`
    if (isEmpty(credential)) {
      yield warning(
        'credential',
        `${name} has nothing in it, so a job that runs here cannot use it`,
        'that is right if only workers with another config use it',
      )
      continue
    }
    try {
      const troubles = await examine(projects.get(names[0]), credential)
      for (const trouble of troubles) yield failure('credential', `${name}: ${trouble}`, remedy)
      if (troubles.length === 0) yield ok('credential', `${name}, for ${names.join(', ')}`)
    } catch (error) {
      yield failure('credential', error, remedy)
    }
  }
}
