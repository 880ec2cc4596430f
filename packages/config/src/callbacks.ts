import { DEFAULT_PROJECT, setting } from '@exed/core'
import { suggestion } from '@exed/validation'
import { path } from './sections.js'
import type { ConfigSource } from './source.js'
import { namedSections } from './webhooks.js'

/** Lets a machine that knows the key have a runbook run on itself. */
export interface Callback {
  name: string
  project: string
  runbook: string
  keyFile: string
}

const SETTINGS = {
  project: setting.text(DEFAULT_PROJECT),
  runbook: setting.text(),
  key_file: path(undefined),
}

export function readCallbacks(source: ConfigSource, projects: string[]): Callback[] {
  return namedSections(source, 'callback').map(({ section, name, problem }) => {
    const { runbook, key_file: keyFile, ...values } = source.section(section, SETTINGS)
    const project = values.project.toLowerCase()
    if (!runbook || !keyFile) throw problem('expected runbook and key_file')
    if (!projects.includes(project))
      throw problem(`there is no project "${project}"${suggestion(project, projects)}`)
    return { name, project, runbook, keyFile }
  })
}
