import { resolve } from 'node:path'
import type { Sandbox } from '@exed/core'
import { expandHome } from '@exed/core/credentials'
import { type Access, withoutLogin } from './access.js'
import { git, type GitOptions, ownEnvironment } from './git.js'

const NETWORK = 'git:http:https:ssh'

/** As git decides it: "host:path" has no slash before its colon. */
const isPath = (url: string) => !/^[^/]*:/.test(url)

export const isLocal = (url: string) => isPath(url) || /^file:/i.test(url)

/** In place of a URL, for a worker that gets all commits from its API. */
export const NO_REPOSITORY = 'none:'

/** Where a repository lies, if it is on this machine. */
export const localPathOf = (url: string) =>
  isLocal(url) ? resolve(expandHome(url.replace(/^file:\/\/[^/]*/i, ''))) : undefined

/** Lends `action` a sandbox that may change the directory. */
export type Confine = <T>(directory: string, action: (sandbox: Sandbox) => Promise<T>) => Promise<T>

/** A project's repository, and the way to log in to it. */
export class Remote {
  /** With no password in it, since it is an argument of git's. */
  readonly url: string

  constructor(
    given: string,
    private readonly access: Access,
  ) {
    this.url = isPath(given) ? resolve(expandHome(given)) : withoutLogin(given)
  }

  get isAbsent(): boolean {
    return this.url === NO_REPOSITORY
  }

  /** Runs a git command that reaches this repository, or one of its submodules. */
  async git(directory: string, args: string[], { settings = [], ...options }: GitOptions): Promise<string> {
    if (this.isAbsent) throw new Error('this worker has no repository for it')
    // A repository from elsewhere must not name this machine's files as its submodules.
    const protocols = isLocal(this.url) ? `file:${NETWORK}` : NETWORK
    const run = (env: NodeJS.ProcessEnv) =>
      git(directory, args, { ...options, env: { ...env, GIT_ALLOW_PROTOCOL: protocols }, mayStall: true })
    return this.access.with(ownEnvironment(options.sandbox), settings, run, options.sandbox)
  }
}
