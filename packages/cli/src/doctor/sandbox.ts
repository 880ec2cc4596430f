import { statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import type { Finding, Sandbox } from '@exed/core'
import { credentialFiles, ownFiles, type Project, secretsOf } from '@exed/projects'
import type { Runtime } from '@exed/runtime'
import { prove } from '@exed/sandbox'
import { failure, ok, warning } from './findings.js'

export async function proveSandbox({ config }: Runtime, sandbox: Sandbox): Promise<Finding> {
  const files = ownFiles(config).filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
  const leaks = await prove(
    sandbox,
    [config.runner.data_dir, tmpdir()],
    [...files, `/proc/${process.pid}/root${config.source.file}`],
  )
  return leaks.length > 0
    ? failure(
        'sandbox',
        `it can read ${leaks.join(', ')}`,
        'do not rely on it, and check the installed bubblewrap',
      )
    : ok('sandbox', "it cannot read a planted file, nor EXEd's config and keys")
}

/** For a project that has no sandbox, and would be better off with one. */
export function adviseSandbox({ config, projects }: Runtime, project: Project): Finding[] {
  if (project.config.sandbox) return []
  const own = secretsOf(project, config)
  const exposed = projects.inUse.filter((other) =>
    secretsOf(other, config).some((path) => !own.includes(path)),
  )
  const reasons = [
    project.config.refs.length > 0 && "whoever may push to one of its refs can read all of EXEd's secrets",
    exposed.length > 0 &&
      `its code can read the credentials of ${exposed.map(({ name }) => name).join(', ')}`,
    credentialFiles(config).some((path) => !own.includes(path)) &&
      'its code can read the files of the named credentials',
  ]
  const remedy = `set [${project.config.section}] sandbox = true`
  return reasons.flatMap((why) => (why ? warning('sandbox', `it has none, so ${why}`, remedy) : []))
}
