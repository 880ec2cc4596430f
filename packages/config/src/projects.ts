import { isAbsolute, normalize } from 'node:path'
import { DEFAULT_PROJECT, type Setting, setting, type SettingValues } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { type DeployKey, NO_REPOSITORY, sshRepository } from '@exed/git'
import { names, path, shaped } from './sections.js'
import type { ConfigSource } from './source.js'

/** The section of the default project, and the executor whose keys every project's section has. */
export const ANSIBLE = 'ansible'

const NAME = /^\w[\w.-]{0,63}$/
const EXPECTED_NAME = 'a name of up to 64 letters, digits, ".", "_" and "-"'

const optional = <T>(given: Setting<T>): Setting<T | undefined> => ({ ...given, fallback: undefined })

const patterns: Setting<string[]> = {
  expected: 'patterns with commas between them',
  parse: (text) => text.split(/[\s,]+/).filter(Boolean),
  fallback: [],
}

const deployKeys: Setting<DeployKey[]> = {
  expected: 'an ssh URL, a blank and the path of its key, with commas between such pairs',
  parse(text) {
    const keys = text.split(',').map((pair) => {
      const [, url = '', file = ''] = /^(\S+)\s+(.+)$/.exec(pair.trim()) ?? []
      return { repository: sshRepository(url), path: path(undefined).parse(file) }
    })
    return keys.every(({ repository }) => repository) ? (keys as DeployKey[]) : undefined
  },
  fallback: [],
}

const paths: Setting<string[]> = {
  expected: 'paths with commas between them',
  parse: (text) =>
    text
      .split(/[,\n]/)
      .flatMap((item) => item.trim() || [])
      .map((item) => path(undefined).parse(item)!),
  fallback: [],
}

const variables: Setting<string[]> = {
  expected: "the names of variables with commas between them, and none of EXEd's settings or its token",
  parse(text) {
    const given = patterns.parse(text)!
    const isFit = (name: string) => /^[A-Za-z_]\w*$/.test(name) && !/^EXED_(AUTH_|RUNNER_|TOKEN$)/.test(name)
    return given.every(isFit) ? given : undefined
  },
  fallback: [],
}

export const PROJECT_SETTINGS = {
  repository: { ...shaped(/^[^-]/, 'a git URL, or the path of a repository'), secret: true },
  ref: shaped(/^[^\s-]\S*$/, 'one branch, tag or commit'),
  refs: patterns,
  repository_key: path(undefined),
  repository_login_file: path(undefined),
  deploy_keys: deployKeys,
  lfs_skip: patterns,
  sync_interval: setting.duration(60),
  fetch_before_job: optional(setting.duration(0)),
  idle_timeout: optional(setting.duration(0)),
  workdir: setting.text('.'),
  executor: optional(names('')),
  pool: shaped(NAME, EXPECTED_NAME),
  fleet: shaped(NAME, EXPECTED_NAME),
  runbooks: path(undefined),
  runbooks_from: names(''),
  sandbox: setting.boolean(false),
  sandbox_read: paths,
  sandbox_write: paths,
  sandbox_env: variables,
}

export type ProjectConfig = Omit<SettingValues<typeof PROJECT_SETTINGS>, 'executor' | 'fleet'> & {
  name: string
  section: string
  executor: string[]
  /** The section that names its executors. */
  executorSection: string
  fleet: string
}

const isInside = (workdir: string) => !isAbsolute(workdir) && !/^(\.\.(\/|$)|~)/.test(normalize(workdir))

/** For a worker that dials out, where the API follows a repository of which its own section says nothing. */
export function takeCommitsFromApi(project: ProjectConfig): void {
  if (!project.repository && isInside(project.workdir)) project.repository = NO_REPOSITORY
}

/** The default project comes first. `executor` is that of [runner]. */
export function readProjects(source: ConfigSource, executor: string[]): ProjectConfig[] {
  const sections = source.sectionNames().filter((section) => section.startsWith('project.'))
  return [ANSIBLE, ...sections].map((section) => {
    const name = section === ANSIBLE ? DEFAULT_PROJECT : section.slice('project.'.length)
    const problem = (what: string) => new StartupError(`${source.file}: [${section}]: ${what}`)
    if (!NAME.test(name)) throw problem(`expected ${EXPECTED_NAME}`)
    if (name === DEFAULT_PROJECT && section !== ANSIBLE) throw problem('the default project is [ansible]')
    const values = source.section(section, PROJECT_SETTINGS)
    const { repository, workdir } = values
    if (!repository && (values.ref || values.refs.length > 0)) throw problem('ref and refs need a repository')
    if (!values.sandbox && [values.sandbox_read, values.sandbox_write, values.sandbox_env].flat().length > 0)
      throw problem('sandbox_read, sandbox_write and sandbox_env need sandbox = true')
    if (repository && !isInside(workdir))
      throw problem('with a repository, workdir is a directory inside it, such as ansible')
    return {
      ...values,
      name,
      section,
      executor: values.executor ?? executor,
      executorSection: values.executor ? section : 'runner',
      fleet: values.fleet?.toLowerCase() ?? name,
    }
  })
}
