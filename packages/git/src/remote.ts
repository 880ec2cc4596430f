import { resolve } from 'node:path'
import { decodeUrlPart } from '@exed/core'
import { expandHome, withGitLogin } from '@exed/core/credentials'
import { git, type GitOptions } from './git.js'

const NETWORK = 'git:http:https:ssh'
const GIVE_LOGIN = `!f() { printf 'username=%s\\npassword=%s\\n' "$EXED_GIT_USER" "$EXED_GIT_PASSWORD"; }; f`

/** As git decides it: "host:path" has no slash before its colon. */
const isPath = (url: string) => !/^[^/]*:/.test(url)

/** A project's repository, and the way to log in to it. */
export class Remote {
  /** With no password in it, since it is an argument of git's. */
  readonly url: string
  private readonly login?: { origin: string; env: Record<string, string> }

  constructor(
    given: string,
    private readonly key?: string,
  ) {
    this.url = isPath(given) ? resolve(expandHome(given)) : given
    const [, scheme, user = '', password = '', rest = ''] =
      /^(https?:\/\/)([^/:]*)(?::([^/]*))?@(.*)$/i.exec(given) ?? []
    if (!scheme) return
    this.url = scheme + rest
    const env = { EXED_GIT_USER: decodeUrlPart(user), EXED_GIT_PASSWORD: decodeUrlPart(password) }
    this.login = { origin: scheme + rest.split('/')[0], env }
  }

  /** Runs a git command that reaches this repository, or one of its submodules. */
  git(directory: string, args: string[], options: GitOptions): Promise<string> {
    const helper = `credential.${this.login?.origin}.helper`
    const settings = [
      'http.lowSpeedLimit=1',
      'http.lowSpeedTime=60',
      ...(this.login ? [`${helper}=`, `${helper}=${GIVE_LOGIN}`] : []),
    ]
    // A repository from elsewhere must not name this machine's files as its submodules.
    const protocols = /^(\/|file:)/.test(this.url) ? `file:${NETWORK}` : NETWORK
    return withGitLogin(this.key, (env) =>
      git(directory, args, {
        ...options,
        settings,
        env: { ...env, ...this.login?.env, GIT_ALLOW_PROTOCOL: protocols },
      }),
    )
  }
}
