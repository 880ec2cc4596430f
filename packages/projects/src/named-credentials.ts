// Reads the named credentials of one job, and lays them over each other.
import { randomUUID } from 'node:crypto'
import { accessSync, constants, existsSync, mkdtempSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { isEmpty, LOGIN_KEYS, type NamedCredential, pathsOf } from '@exed/config'
import { checkPlainData, decodeText, isContainer, type JobCredentials, messageOf } from '@exed/core'
import { Credential, refuseUnfilled } from '@exed/core/credentials'
import { readSmallFile } from '@exed/core/files'
import { childEnvironment } from '@exed/core/launcher'
import { leavesOf } from '@exed/core/leaves'
import type { Concealed } from './concealed.js'
import { secretsInFile } from './file-secrets.js'

/** To mask a 1 wherever it stands would hide nothing, and garble every result. */
const SHORTEST_SECRET = 4

/** The parser's own words may quote a password, as in "there is no anchor &hunter2". */
async function parseVariables(text: string): Promise<Record<string, unknown>> {
  const { parseAnsibleYaml } = await import('@exed/client/yaml')
  let variables: unknown
  try {
    variables = parseAnsibleYaml(text)
  } catch (error) {
    const [line = ''] = /^line \d+: /.exec(messageOf(error)) ?? []
    throw new Error(
      messageOf(error).includes('Ansible Vault')
        ? `${line}EXEd could not mask what is encrypted with Ansible Vault; name a program that prints it, as with "ansible-vault view"`
        : `${line}expected YAML or JSON, with each name once, and quotes around a value that starts with a mark`,
    )
  }
  const names = isContainer(variables) && !Array.isArray(variables) ? Object.keys(variables) : []
  if (names.length === 0 || !names.every((name) => /^[A-Za-z_]\w*$/.test(name)))
    throw new Error('expected lines of "name: value", with names of letters, digits and "_"')
  checkPlainData('vars', variables)
  return variables as Record<string, unknown>
}

async function readVariables(key: string, path?: string): Promise<Record<string, unknown>> {
  if (!path) return {}
  const file = new Credential(key, path)
  const printed =
    file.isProgram && (await file.readLines(() => ({ cwd: dirname(path), env: childEnvironment() })))
  try {
    // Not trimmed, since a block at its end keeps its last line end, which a key needs.
    return await parseVariables(printed === false ? decodeText(readSmallFile(path)) : `${printed}\n`)
  } catch (error) {
    throw new Error(`${key} ${path}: ${messageOf(error)}`, { cause: error })
  }
}

/** Without this, ssh would pass over a key that is missing, and log in with another. */
export function assertReadable(credential: NamedCredential): void {
  const lead = `the credential ${credential.name}`
  if (isEmpty(credential)) throw new Error(`${lead} has nothing in its section on this machine`)
  for (const [key, path] of pathsOf(credential)) {
    try {
      if (new Credential(key, path).isProgram) accessSync(path, constants.R_OK)
      else refuseUnfilled(readSmallFile(path).toString('latin1'))
    } catch (error) {
      throw new Error(
        `${lead}: ${key} ${path}: ${existsSync(path) ? messageOf(error) : 'it does not exist'}`,
        { cause: error },
      )
    }
  }
}

/** Under its own name, which some programs go by. ssh looks for the `beside` files next to a key. */
function copy(path: string, directory: string, beside: string[] = []): string {
  const target = join(mkdtempSync(`${directory}/`), basename(path))
  const mode = new Credential('', path).isProgram ? 0o700 : 0o600
  for (const ending of ['', ...beside.filter((one) => existsSync(path + one))])
    writeFileSync(target + ending, readSmallFile(path + ending), { mode })
  return target
}

export interface Hideout {
  /** For private copies. It is removed at the job's end. */
  directory: string
  /** The job's processes see none of the credentials' own files. */
  isSandboxed: boolean
  concealed: Concealed
}

async function layOver(job: JobCredentials, credential: NamedCredential, hideout: Hideout): Promise<void> {
  const { directory, isSandboxed, concealed } = hideout
  const {
    name,
    sshkey,
    remote_user,
    become_user,
    become_method,
    environment_file,
    vars_file,
    default_vars_file,
  } = credential
  job.becomeUser = become_user ?? job.becomeUser
  job.becomeMethod = become_method ?? job.becomeMethod
  job.remoteUser = remote_user ?? job.remoteUser
  // An earlier passphrase was for an earlier key.
  if (sshkey) job.login.sshkey_passphrase_file = undefined
  for (const key of LOGIN_KEYS) if (credential[key]) job.login[key] = credential[key]
  if (sshkey && isSandboxed && !new Credential('sshkey', sshkey).isProgram)
    job.login.sshkey = copy(sshkey, directory, ['.pub', '-cert.pub'])
  for (const { id, path } of credential.vault_password_file)
    job.vaults.push({ id, path: isSandboxed ? copy(path, directory) : path })
  if (environment_file) job.environmentFiles.push(environment_file)

  const variables = await readVariables('vars_file', vars_file)
  const defaults = await readVariables('default_vars_file', default_vars_file)
  job.defaults = { ...job.defaults, ...credential.settings, ...defaults }
  const secrets = leavesOf([variables, defaults])
  for (const variable of Object.keys(variables)) delete job.files[variable]
  Object.assign(job.variables, variables)
  for (const [variable, path] of Object.entries(credential.files)) {
    job.files[variable] = copy(path, directory)
    for (const secret of secretsInFile(readSmallFile(job.files[variable]))) secrets.push(secret)
  }
  concealed.conceal(
    `credential ${name}`,
    [...new Set(secrets)].filter(({ length }) => length >= SHORTEST_SECRET),
  )
}

export async function openCredentials(
  credentials: NamedCredential[],
  hideout: Hideout,
): Promise<JobCredentials> {
  const job: JobCredentials = {
    id: randomUUID(),
    login: {},
    vaults: [],
    environmentFiles: [],
    variables: {},
    files: {},
  }
  for (const credential of credentials) {
    await layOver(job, credential, hideout).catch((error: unknown) => {
      throw new Error(`the credential ${credential.name}: ${messageOf(error)}`, { cause: error })
    })
  }
  return job
}
