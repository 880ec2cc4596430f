import { statSync } from 'node:fs'
import { keyOf, readAllTemplates, templatesOf } from '@exed/awx-api'
import type { Callback } from '@exed/config'
import { type Finding, plural } from '@exed/core'
import type { Runtime } from '@exed/runtime'
import { failure, ok, warning } from './findings.js'

async function examineCallback(runtime: Runtime, callback: Callback): Promise<Finding> {
  const { name, project, runbook, keyFile } = callback
  try {
    keyOf(callback)
    const [template] = await templatesOf(runtime, runtime.projects.get(project), { only: runbook })
    if (template!.runbook.error) throw new Error(template!.runbook.error)
    if (statSync(keyFile).mode & 0o007)
      return warning(
        'callback',
        `${name}: anyone on this machine can read ${keyFile}`,
        `chmod 600 ${keyFile}`,
      )
    return ok('callback', `${name}, at /api/v2/job_templates/${template!.id}/callback/`)
  } catch (error) {
    return failure('callback', error, `correct [callback.${name}], or put its key into its key_file`)
  }
}

/** A project that cannot be read, and a broken runbook, are among the findings of their project. */
export async function* examineAwx(runtime: Runtime): AsyncGenerator<Finding> {
  const { templates } = await readAllTemplates(runtime, runtime.projects.inUse)
  const files = new Map<string, string>()
  for (const { id, kind, project, runbook } of templates) {
    const [file, other] = [`${runbook.name} of ${project.name}`, files.get(`${kind} ${id}`)]
    if (other)
      yield failure(
        'awx',
        `the runbooks ${other} and ${file} have the same number, ${id}`,
        'give one another awx_id',
      )
    files.set(`${kind} ${id}`, file)
  }
  yield ok('awx', `/api/v2/ has ${plural(templates.length, 'template')}`)
  for (const callback of runtime.config.callbacks) yield await examineCallback(runtime, callback)
}
