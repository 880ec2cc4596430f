import { createHash, randomBytes } from 'node:crypto'
import {
  chownSync,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname } from 'node:path'
import {
  choice,
  decodeText,
  label,
  messageOf,
  type Principal,
  textLike,
  type TProperties,
  Type,
} from '@exed/core'
import { StartupError } from '@exed/core/service'
import { lock } from 'proper-lockfile'
import { NAMES_SOMETHING } from '@exed/core/targets'
import { lazyCheck } from '@exed/validation'
import { ROLES } from './caller.js'

const FORMAT = 1

export interface TokenRecord extends Principal {
  /** A token is 256 random bits, so a fast hash is enough. */
  sha256: string
  created: string
  expires?: string
}

const time = textLike(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/, 'a time such as 2027-01-31T00:00:00Z')

const COMMON = {
  name: label(),
  projects: Type.Optional(
    Type.Array(textLike(/^[\da-z_][\da-z_.-]*$/, "a project's name in lower case"), { minItems: 1 }),
  ),
  sha256: textLike(/^[\da-f]{64}$/, 'a SHA-256 hash'),
  created: time,
  expires: Type.Optional(time),
}
// Closed, because a misspelt limit must not leave a token without it.
const listOf = (fields: TProperties) =>
  Type.Array(Type.Object({ ...COMMON, ...fields }, { additionalProperties: false }))
const RIGHTS = {
  role: choice(ROLES),
  hosts: Type.Optional(textLike(NAMES_SOMETHING, 'a host pattern')),
  allow: Type.Optional(Type.Array(Type.String())),
  needs_approval: Type.Optional(Type.Boolean()),
}
const checkFile = lazyCheck(
  Type.Object({
    format: Type.Literal(FORMAT),
    tokens: listOf(RIGHTS),
    // Apart, since an earlier release lets nobody in if one of the others has a role that it does not know.
    approvers: Type.Optional(listOf(RIGHTS)),
    workers: Type.Optional(
      listOf({ role: choice(['worker']), pools: Type.Optional(Type.Array(label(), { minItems: 1 })) }),
    ),
    // By the token's hash, and apart for the same reason.
    credentials: Type.Optional(Type.Record(Type.String(), Type.Array(label(), { minItems: 1 }))),
  }),
)

export function hashToken(token: string): Buffer {
  return createHash('sha256').update(token).digest()
}

export function hasExpired({ expires }: TokenRecord): boolean {
  return expires !== undefined && !(Date.parse(expires) > Date.now())
}

export function readTokens(file: string): TokenRecord[] {
  try {
    const text = decodeText(readFileSync(file))
    if (text.trim() === '') return []
    const content = JSON.parse(text) as {
      tokens: TokenRecord[]
      approvers?: TokenRecord[]
      workers?: TokenRecord[]
      credentials?: Record<string, string[]>
    }
    checkFile(content, 'file')
    const tokens = content.tokens.map((token) => {
      const credentials = content.credentials?.[token.sha256]
      return credentials ? { ...token, credentials } : token
    })
    return [...tokens, ...(content.approvers ?? []), ...(content.workers ?? [])]
  } catch (error) {
    throw new StartupError(`cannot read the tokens in ${file}: ${messageOf(error)}`)
  }
}

export function mintToken(grant: Principal, lifeSeconds?: number): { token: string; record: TokenRecord } {
  const token = `exed_${randomBytes(32).toString('base64url')}`
  const at = (seconds: number) => new Date(Date.now() + seconds * 1000).toISOString()
  const expires = lifeSeconds ? at(lifeSeconds) : undefined
  return { token, record: { ...grant, sha256: hashToken(token).toString('hex'), created: at(0), expires } }
}

/** Returns the token, which is stored nowhere. */
export async function createToken(file: string, grant: Principal, lifeSeconds?: number): Promise<string> {
  const { token, record } = mintToken(grant, lifeSeconds)
  await changeTokens(file, (tokens) => {
    if (tokens.some(({ name }) => name === grant.name)) {
      throw new StartupError(`there is already a token named ${grant.name}; revoke it first`)
    }
    return [...tokens, record]
  })
  return token
}

export function revokeToken(file: string, name: string): Promise<void> {
  return changeTokens(file, (tokens) => {
    if (!tokens.some((token) => token.name === name))
      throw new StartupError(`there is no token named ${name} in ${file}`)
    return tokens.filter((token) => token.name !== name)
  })
}

/** Under a lock, since a change that is lost could be a revocation. */
async function changeTokens(given: string, change: (tokens: TokenRecord[]) => TokenRecord[]): Promise<void> {
  const file = existsSync(given) ? realpathSync(given) : given
  mkdirSync(dirname(file), { recursive: true })
  const unlock = await lock(file, { realpath: false, retries: { retries: 150, factor: 1, minTimeout: 100 } })
  try {
    const before = statSync(file, { throwIfNoEntry: false })
    const all = change(before ? readTokens(file) : [])
    const workers = all.filter(({ role }) => role === 'worker')
    const approvers = all.filter(({ role }) => role === 'approver')
    const tokens = all.filter((token) => !workers.includes(token) && !approvers.includes(token))
    const credentials = tokens.flatMap((token) =>
      token.credentials ? [[token.sha256, token.credentials]] : [],
    )
    const content = {
      format: FORMAT,
      tokens: tokens.map((token) => ({ ...token, credentials: undefined })),
      ...(approvers.length > 0 && { approvers }),
      ...(workers.length > 0 && { workers }),
      ...(credentials.length > 0 && { credentials: Object.fromEntries(credentials) }),
    }
    const draft = `${file}.${randomBytes(6).toString('hex')}`
    const text = `${JSON.stringify(content, null, 2)}\n`
    checkFile(JSON.parse(text), 'file')
    writeFileSync(draft, text, { mode: 0o600, flag: 'wx', flush: true })
    // Run by root, it must still be readable by the server.
    if (before && process.getuid?.() === 0) chownSync(draft, before.uid, before.gid)
    renameSync(draft, file)
  } finally {
    await unlock()
  }
}
