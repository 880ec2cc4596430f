import { delimiter, dirname } from 'node:path'
import { type ExecutorContext, messageOf, type SshRoute } from '@exed/core'
import { Credential, refuseInvisible, refuseMangledKey } from '@exed/core/credentials'
import { readSmallFile } from '@exed/core/files'
import { childEnvironment, type Place } from '@exed/core/launcher'
import { TooSlow, withinTime } from '@exed/core/timing'
import type { Project } from '../project/project.js'
import { KeyAgent } from './agent.js'
import { parseEnvironment, secretsAmong } from './environment.js'
import { bySensitivity } from './sensitivity.js'

/** How long a program's answer serves where to run it each time would cost more than the work. */
export const ANSWER_LIFE_MS = 60_000
const PARSE_MS = 100

export const CREDENTIAL_KEYS = [
  'sshkey',
  'sshkey_passphrase_file',
  'ssh_password_file',
  'become_password_file',
  'environment_file',
] as const
type Key = (typeof CREDENTIAL_KEYS)[number]

/** What a run logs in with. */
export interface Login {
  keyFile?: string
  agent?: string
  password?: string
  becomePassword?: string
}

/** A project's secrets. Each is masked from the moment at which it is read. */
export class Credentials {
  private readonly known = new Map<string, Credential>()
  private readonly agent: KeyAgent
  /** Those of all environment files, as last read. */
  private variables: Record<string, string> = {}
  private readonly parsed = new Map<Credential, { text: string; variables: Record<string, string> }>()

  constructor(
    private readonly project: Project,
    private readonly conceal: ExecutorContext['conceal'],
  ) {
    this.agent = new KeyAgent(project.sandbox)
  }

  /** What the project adds to EXEd's environment. */
  async environment(): Promise<Record<string, string>> {
    const layers = await Promise.all(this.environmentFiles().map((file, at) => this.variablesOf(file, at)))
    this.variables = Object.assign({}, ...layers, this.project.named?.files) as Record<string, string>
    const { ansible_path } = this.project.settings
    if (!ansible_path) return this.variables
    const rest = this.variables.PATH ?? process.env.PATH
    return { ...this.variables, PATH: this.project.secretPath(ansible_path) + delimiter + rest }
  }

  async login(maxAgeMs = 0): Promise<Login> {
    const [password, becomePassword, passphrase] = await Promise.all([
      this.password('ssh_password_file', maxAgeMs),
      this.password('become_password_file', maxAgeMs),
      this.password('sshkey_passphrase_file', maxAgeMs),
      this.concealVaultPasswords(),
    ])
    return { password, becomePassword, ...(await this.key(passphrase, password, maxAgeMs)) }
  }

  /** A route that Ansible has worked out, with what keeps it to this project. */
  own(route: SshRoute): SshRoute {
    const { realm = '', place, named } = this.project
    // The same words lead elsewhere in a commit that has another ssh config.
    const dependsOnTree = place.tree && / -F ?[^/ ]/.test(route.argv.join(' '))
    return {
      ...route,
      sandbox: place.sandbox,
      env: this.variables,
      realm: named?.id ?? (dependsOnTree ? `${realm} ${place.tree}` : realm),
    }
  }

  forget(): void {
    for (const credential of this.known.values()) credential.forget()
  }

  close(): void {
    this.agent.close()
  }

  /** Those that the config names, for a check. */
  all(): Credential[] {
    const own = CREDENTIAL_KEYS.flatMap((key) => this.named(key) ?? [])
    return [...new Set([...own, ...this.environmentFiles(), ...this.vaults()])]
  }

  read(credential: Credential, maxAgeMs = ANSWER_LIFE_MS): Promise<string> {
    const place = async () => this.placeFor(credential, await this.environment())
    return credential.key === 'environment_file'
      ? this.environment().then(() => '')
      : credential.read(place, maxAgeMs)
  }

  /** The project's, and then those of a job's named credentials. */
  private environmentFiles(): Credential[] {
    const named = this.project.named?.environmentFiles ?? []
    return [
      this.named('environment_file') ?? [],
      named.map((path) => this.at('environment_file', path)),
    ].flat()
  }

  private async variablesOf(file: Credential, layer: number): Promise<Record<string, string>> {
    const text = await file.readLines(() => this.placeFor(file, {}), ANSWER_LIFE_MS)
    try {
      // It may be in a project's tree, and is asked for at each request.
      if (text !== this.parsed.get(file)?.text)
        this.parsed.set(file, {
          text,
          variables: withinTime(PARSE_MS, () => parseEnvironment(text, file.isProgram)),
        })
    } catch (error) {
      const why = error instanceof TooSlow ? `reading it ${error.message}` : messageOf(error)
      throw new Error(`${file.key} ${file.path}, ${why}`, { cause: error })
    }
    const { variables } = this.parsed.get(file)!
    const { secret, other } = bySensitivity(variables)
    this.conceal(`${file.key} ${layer}`, secretsAmong(secret))
    this.conceal(`${file.key} ${layer} settings`, secretsAmong(other), { unlikelySecrets: true })
    return variables
  }

  /** Where a program that gives a credential runs. Ansible runs those of vaults too, and so they are never outside. */
  private placeFor({ key, path }: Credential, variables: Record<string, string>): Place {
    const { workdir, sandbox } = this.project
    if (!sandbox || this.project.mayHaveWritten(path) || key === 'vault_password_file')
      return { cwd: workdir, sandbox, env: { ...childEnvironment(sandbox), ...variables } }
    // The operator's own may need the account's logins, so nothing of the project's may steer it.
    const trusted = this.environmentFiles().filter((file) => !this.project.mayHaveWritten(file.path))
    const own = Object.assign({}, ...trusted.map((file) => this.parsed.get(file)?.variables)) as Place['env']
    return { cwd: dirname(path), env: { ...childEnvironment(), ...(key !== 'environment_file' && own) } }
  }

  private async password(key: Key, maxAgeMs: number): Promise<string | undefined> {
    const credential = this.named(key)
    if (!credential) return undefined
    const text = await this.read(credential, maxAgeMs)
    this.conceal(key, [text])
    if (!text || text.includes('\n'))
      throw new Error(`${key} ${credential.path}: expected one line, got ${text ? 'several' : 'none'}`)
    refuseInvisible(`${key} ${credential.path}`, text)
    return text
  }

  private async key(
    passphrase: string | undefined,
    password: string | undefined,
    maxAgeMs: number,
  ): Promise<Login> {
    const credential = this.named('sshkey')
    if (!credential) return {}
    const { path, isProgram } = credential
    const text = await this.read(credential, maxAgeMs).catch((error: unknown) => {
      // ssh goes on to its other keys, and says what is wrong with this one.
      if (isProgram) throw error
      return ''
    })
    if (/PRIVATE\sKEY/.test(text)) refuseMangledKey(`sshkey ${path}`, text)
    const lines = text.split('\n')
    if (!isProgram && !/PRIVATE KEY/.test(lines[0]!)) return { keyFile: path }
    // Without the lines that all keys of a kind have in common.
    this.conceal('sshkey', [
      `${lines
        .slice(2, -1)
        .filter(({ length }) => length >= 32)
        .join('\n')}\n`,
    ])

    const isLocked = /ENCRYPTED/.test(text) || Buffer.from(lines[1] ?? '', 'base64').includes('bcrypt')
    const phrase = passphrase ?? (isLocked ? password : undefined)
    // A locked key with no passphrase may be in the operator's own agent.
    const usableAsItIs = () => isLocked || readSmallFile(path).toString('latin1').startsWith(`${text}\n`)
    if (!isProgram && phrase === undefined && usableAsItIs()) return { keyFile: path }
    const { socket, publicKey } = await this.agent.hold(text, phrase).catch((error: unknown) => {
      throw new Error(`sshkey ${path}: ${messageOf(error)}`)
    })
    // A password that has opened the key is not one to send to hosts.
    return { keyFile: publicKey, agent: socket, ...(isLocked && !passphrase && { password: undefined }) }
  }

  /** Ansible reads these itself, and says what is wrong with them. */
  private async concealVaultPasswords(): Promise<void> {
    for (const credential of this.vaults()) {
      await this.read(credential).then(
        (text) => this.conceal(credential.path, [text]),
        () => {},
      )
    }
  }

  private vaults(): Credential[] {
    // A "client" is a program that Ansible asks with arguments, for one vault id.
    return this.project.vaultSources
      .filter(({ path }) => !/-client(\.\w+)?$/.test(path))
      .map(({ path }) => this.at('vault_password_file', path))
  }

  private named(key: Key): Credential | undefined {
    const given = this.project.settings[key]
    return given ? this.at(key, this.project.secretPath(given)) : undefined
  }

  private at(key: string, path: string): Credential {
    const credential = this.known.get(`${key} ${path}`) ?? new Credential(key, path)
    this.known.set(`${key} ${path}`, credential)
    return credential
  }
}
