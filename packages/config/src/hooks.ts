import { DEFAULT_PROJECT, setting } from '@exed/core'
import { suggestion } from '@exed/validation'
import type { Forge } from './forges.js'
import type { ProjectConfig } from './projects.js'
import type { ConfigSource } from './source.js'
import { namedSections, signingKeys, signingSecret } from './webhooks.js'

/** A way in for a sender that has no token. */
export interface Hook {
  name: string
  secret: string
  /** The same, as Standard Webhooks reads it. */
  keys: Buffer[]
  project: string
  /** Without one, it only syncs the project. */
  runbook?: string
  /** With one, it plans each pull request there, and heeds no other delivery. */
  forge?: Forge
  /** The seconds after which a sender is told that the work goes on without it. */
  answerWithin: number
  /** What each JSON Pointer leads to has to match one of its patterns. */
  when: [pointer: string, patterns: string[]][]
  inputs: [name: string, pointer: string][]
}

const SETTINGS = {
  secret: signingSecret,
  project: setting.text(DEFAULT_PROJECT),
  runbook: setting.text(),
  pull_requests: setting.text(),
  answer_within: setting.duration(3),
}

export function readHooks(source: ConfigSource, projects: ProjectConfig[], forges: Forge[]): Hook[] {
  return namedSections(source, 'hook').map(({ section, name, problem }) => {
    const { secret, runbook, answer_within: answerWithin, ...values } = source.section(section, SETTINGS)
    const project = values.project.toLowerCase()
    const known = projects.map((other) => other.name)
    if (!secret) throw problem('expected a secret')
    if (!known.includes(project))
      throw problem(`there is no project "${project}"${suggestion(project, known)}`)
    const forge = forges.find((known) => known.name === values.pull_requests?.toLowerCase())
    if (values.pull_requests) {
      const why = whyNoPlans(
        values.pull_requests,
        forge,
        runbook,
        projects.find((one) => one.name === project)!,
      )
      if (why) throw problem(`pull_requests ${why}`)
    }
    const hook: Hook = {
      ...(forge && { forge }),
      name,
      secret,
      keys: signingKeys(secret)!,
      project,
      runbook,
      answerWithin,
      when: [],
      inputs: [],
    }

    for (const { key, text, line } of source.lines(section)) {
      if (Object.hasOwn(SETTINGS, key.toLowerCase())) continue
      const [, kind, rest = ''] = /^(when|input)\.(.+)$/i.exec(key) ?? []
      // A warning would not do: with a misspelt filter, every delivery would start the runbook.
      if (!kind)
        throw problem(
          `line ${line}: expected secret, project, runbook, pull_requests, answer_within, when.POINTER or input.NAME, got "${key}"`,
        )
      const isFilter = kind.toLowerCase() === 'when'
      const pointer = isFilter ? rest : text
      if (!pointer.startsWith('/'))
        throw problem(`line ${line}: expected a JSON Pointer such as /ref, got "${pointer}"`)
      if (isFilter) hook.when.push([pointer, text.split(',').map((pattern) => pattern.trim())])
      else hook.inputs.push([rest, pointer])
    }
    if (!runbook && hook.inputs.length > 0) throw problem('its inputs need a runbook')
    return hook
  })
}

function whyNoPlans(
  name: string,
  forge: Forge | undefined,
  runbook: string | undefined,
  project: ProjectConfig,
) {
  if (!forge) return `names "${name}", but the config has no [forge.${name}]`
  if (!runbook) return 'needs a runbook'
  if (!project.sandbox) return `runs each branch's code, and so needs sandbox = true in [${project.section}]`
  return (
    project.refs.length === 0 &&
    `needs a repository, and refs for the branches to plan, in [${project.section}]`
  )
}
