import { type Static, Type } from '@sinclair/typebox'
import type { Sandbox } from './sandbox.js'
import { label, textLike } from './schema.js'

/** The project of `[ansible]`, and its fleet. */
export const DEFAULT_PROJECT = 'default'

export interface ProjectInfo {
  name: string
  /** Present if the project follows a repository. */
  commit?: string
}

/** What an executor is told. */
export interface ProjectPlace extends ProjectInfo {
  /** Where that commit is checked out. */
  tree?: string
  /** The file or program that has the repository's deploy key. */
  repositoryKey?: string
  /** `[runner] data_dir`, which all projects share. */
  dataDirectory: string
  git: ProjectGit
  /** Present if the project has one. Then every process that its files have a say in must start there. */
  sandbox?: Sandbox
  /** With a sandbox: a directory for this commit's requirements, which the sandbox reads. */
  requirementsDirectory?: string
}

/** For an executor that fetches further repositories, such as roles. Times are in Unix milliseconds. */
export interface ProjectGit {
  /** Gives `action` the environment `base`, with the project's logins and these `name=value` settings for git in it. */
  withLogins<T>(
    base: Record<string, string | undefined>,
    settings: string[],
    action: (env: Record<string, string | undefined>) => Promise<T>,
    sandbox?: Sandbox,
  ): Promise<T>
  /** When a sync was last asked for, or 0. */
  lastSync(): number
  /** A branch that was last looked at before this is due for another look. */
  staleBefore(): number
  /** Whether `lfs_skip` lets that file stay a pointer. */
  skipsLfs(path: string): boolean
}

/** What every operation and listing takes. */
export const ProjectFields = {
  project: Type.Optional(label({ description: 'The project; "default" if absent' })),
  ref: Type.Optional(
    textLike(/^[^\s\p{Cc}~^:?*[\\-][^\s\p{Cc}~^:?*[\\]*$/u, 'a branch, tag or commit', {
      maxLength: 255,
      description: "A branch or tag among the project's refs, in place of its own",
    }),
  ),
}

export interface ProjectChoice {
  project?: string
  ref?: string
}

const orNull = (description: string) => Type.Union([Type.String(), Type.Null()], { description })

export const ProjectSchema = Type.Object(
  {
    name: Type.String(),
    ref: orNull('What it follows'),
    commit: orNull('What a job that is accepted now runs'),
    local_changes: Type.Optional(Type.Boolean({ description: 'For a workdir that is a git checkout' })),
    synced_at: Type.Union([Type.Integer(), Type.Null()], {
      description: 'Its last good fetch, in Unix seconds',
    }),
    error: orNull('Why it is not up to date'),
    refs: Type.Array(Type.String(), { description: 'Patterns of the other refs that callers may choose' }),
    fleet: Type.String(),
  },
  { title: 'Project' },
)

export type ProjectView = Static<typeof ProjectSchema>
