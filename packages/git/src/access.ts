import { rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { decodeUrlPart, type Sandbox, sh } from '@exed/core'
import { Credential, refuseInvisible, refuseMangledKey } from '@exed/core/credentials'
import { childEnvironment } from '@exed/core/launcher'
import { makeScratch } from '@exed/core/scratch'
import { type DeployKey, keyChooser } from './deploy-keys.js'

const GIVE_LOGIN = `!f() { printf 'username=%s\\npassword=%s\\n' "$EXED_GIT_USER" "$EXED_GIT_PASSWORD"; }; f`
const NEVER_PROMPT = { GIT_TERMINAL_PROMPT: '0', SSH_ASKPASS_REQUIRE: 'never' }
const GIVE_UP_ON_SILENCE = ['http.lowSpeedLimit=1', 'http.lowSpeedTime=60']
const WITH_LOGIN = /^(https?:\/\/)([^/:]*)(?::([^/]*))?@(.*)$/i

export const withoutLogin = (url: string) => url.replace(WITH_LOGIN, '$1$4')

export interface Logins {
  /** Its login, if it has one, serves for all repositories on the same server. */
  repository?: string
  /** For every repository that has none of its own. */
  key?: string
  /** It holds USER:PASSWORD, in place of a login in the URL. */
  loginFile?: string
  deployKeys: DeployKey[]
}

/** The ways in which git logs in for a project, whether EXEd runs it or ansible-galaxy does. */
export class Access {
  constructor(private readonly logins: Logins) {}

  /** Gives `action` the environment `base` with the logins and `settings` in it. Nothing goes into an argument. */
  async with<T>(
    base: NodeJS.ProcessEnv,
    settings: string[],
    action: (env: NodeJS.ProcessEnv) => Promise<T>,
    sandbox?: Sandbox,
  ): Promise<T> {
    const { key, deployKeys } = this.logins
    const https = httpsLogin(await this.urlWithLogin())
    // The way in which git hands its own -c to the programs that it starts. Every release reads it.
    const parameters = [...GIVE_UP_ON_SILENCE, ...https.settings, ...settings].map(
      (setting) => `'${setting.replaceAll("'", `'\\''`)}'`,
    )
    const env = {
      ...base,
      ...NEVER_PROMPT,
      ...https.env,
      GIT_CONFIG_PARAMETERS: [base.GIT_CONFIG_PARAMETERS, ...parameters].filter(Boolean).join(' '),
    }
    if (!key && deployKeys.length === 0) return action(env)
    const directory = makeScratch(sandbox, tmpdir())
    try {
      return await action({ ...env, ...(await this.sshLogin(base.GIT_SSH_COMMAND ?? 'ssh', directory)) })
    } finally {
      rmSync(directory, { recursive: true, force: true })
    }
  }

  private async urlWithLogin(): Promise<string> {
    const { repository = '', loginFile } = this.logins
    if (!loginFile) return repository
    const text = await new Credential('repository_login_file', loginFile).read(() => ({
      env: childEnvironment(),
    }))
    const [, ...login] = /^([^:\n]*):(.+)$/.exec(text) ?? []
    if (login.length === 0)
      throw new Error(`repository_login_file ${loginFile}: expected one line, USER:PASSWORD`)
    refuseInvisible(`repository_login_file ${loginFile}`, text)
    return withoutLogin(repository).replace(
      /^https?:\/\//i,
      (scheme) => `${scheme}${login.map(encodeURIComponent).join(':')}@`,
    )
  }

  private async sshLogin(ssh: string, directory: string): Promise<Record<string, string>> {
    let copies = 0
    async function commandFor(setting: string, path: string): Promise<string> {
      const text = await new Credential(setting, path).read(() => ({ env: childEnvironment() }))
      refuseMangledKey(`${setting} ${path}`, text)
      // A copy, because ssh refuses a key that others may read, or that has Windows line ends.
      const copy = join(directory, `key${++copies}`)
      writeFileSync(copy, `${text}\n`, { mode: 0o600 })
      return `${ssh} ${sh`-i ${copy} -o IdentitiesOnly=yes -o ControlPath=none`}`
    }
    const { key, deployKeys } = this.logins
    const usual = key ? await commandFor('repository_key', key) : ssh
    if (deployKeys.length === 0) return { GIT_SSH_COMMAND: usual }
    const commands = new Map<string, string>()
    for (const { repository, path } of deployKeys)
      commands.set(repository, await commandFor('deploy_keys', path))
    const chooser = join(directory, 'ssh')
    writeFileSync(chooser, keyChooser(commands, usual))
    return { GIT_SSH_COMMAND: sh`sh ${chooser}`, GIT_SSH_VARIANT: 'ssh' }
  }
}

function httpsLogin(url: string): { settings: string[]; env?: Record<string, string> } {
  const [, scheme, user = '', password, rest = ''] = WITH_LOGIN.exec(url) ?? []
  if (!scheme) return { settings: [] }
  const section = `credential.${scheme}${rest.split('/')[0]}`
  const env = { EXED_GIT_USER: decodeUrlPart(user), EXED_GIT_PASSWORD: decodeUrlPart(password ?? '') }
  // With no password, the machine's own helpers are asked for that user's. If they have none, the name is a token.
  const first = password === undefined ? `${section}.username=${env.EXED_GIT_USER}` : `${section}.helper=`
  return { settings: [first, `${section}.helper=${GIVE_LOGIN}`], env }
}
