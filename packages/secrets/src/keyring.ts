import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { type Config, SHORTEST_KEY } from '@exed/config'
import { decodeText, messageOf, parseExact, stringifyExact } from '@exed/core'
import { StartupError } from '@exed/core/service'

const CIPHER = 'aes-256-gcm'

/** Seals what must not lie in Redis in clear, as `1.<key id>.<nonce>.<tag>.<data>`. */
export class Keyring {
  /** The first seals. The others only open what was sealed before a change of key. */
  private readonly phrases: string[]

  /** With no key at all, sealing hides a value from a glance at Redis, and from nothing more. */
  constructor(phrases: string[]) {
    this.phrases = [...phrases, '']
  }

  get hasKey(): boolean {
    return this.phrases.length > 1
  }

  seal(value: unknown): string {
    const phrase = this.phrases[0]!
    const nonce = randomBytes(12)
    const cipher = createCipheriv(CIPHER, derive(phrase, 'seal'), nonce)
    const data = Buffer.concat([cipher.update(stringifyExact(value)), cipher.final()])
    return [
      '1',
      idOf(phrase),
      ...[nonce, cipher.getAuthTag(), data].map((part) => part.toString('base64url')),
    ].join('.')
  }

  canOpen(sealed: string): boolean {
    return this.phrases.some((phrase) => idOf(phrase) === sealed.split('.')[1])
  }

  open<T>(sealed: string): T {
    const [, id, ...parts] = sealed.split('.')
    const phrase = this.phrases.find((candidate) => idOf(candidate) === id)
    if (phrase === undefined) {
      throw new Error(
        'its secrets were sealed with a key that this process lacks; give all the same [auth] secret_key',
      )
    }
    const [nonce, tag, data] = parts.map((part) => Buffer.from(part, 'base64url'))
    const decipher = createDecipheriv(CIPHER, derive(phrase, 'seal'), nonce!, {
      authTagLength: 16,
    }).setAuthTag(tag!)
    return parseExact(Buffer.concat([decipher.update(data!), decipher.final()]).toString()) as T
  }

  /** A hash against which a weak secret cannot be guessed. */
  digest(text: string): string {
    return createHmac('sha256', derive(this.phrases[0]!, 'digest')).update(text).digest('hex')
  }
}

function derive(phrase: string, purpose: string): Buffer {
  return Buffer.from(hkdfSync('sha256', phrase, 'exed', purpose, 32))
}

function idOf(phrase: string): string {
  return derive(phrase, 'id').toString('hex', 0, 4)
}

const ownKeyFile = ({ runner }: Config) => join(runner.data_dir, 'secret.key')

export function loadKeyring(config: Config): Keyring {
  const { secret_key, secret_key_file } = config.auth
  const file = secret_key_file ?? ownKeyFile(config)
  let stored: string[] = []
  try {
    stored = decodeText(readFileSync(file))
      .split(/\s*[\r\n]\s*/)
      .map((line) => line.trim())
      .filter(Boolean)
    if (stored.length === 0 || stored.some(({ length }) => length < SHORTEST_KEY)) {
      throw new Error(`expected a key of at least ${SHORTEST_KEY} characters on each line`)
    }
  } catch (error) {
    if (secret_key_file || (error as NodeJS.ErrnoException).code !== 'ENOENT') {
      throw new StartupError(`cannot use the secret key in ${file}: ${messageOf(error)}`)
    }
  }
  return new Keyring(secret_key ? [secret_key, ...stored] : stored)
}

/** For `exed up`, where one process is the only one that needs the key. */
export function ensureOwnKey(config: Config): void {
  if (config.auth.secret_key ?? config.auth.secret_key_file) return
  const file = ownKeyFile(config)
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
    writeFileSync(file, `${randomBytes(32).toString('base64url')}\n`, {
      mode: 0o600,
      flag: 'wx',
      flush: true,
    })
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return
    throw new StartupError(`[runner] data_dir: cannot write ${file}: ${messageOf(error)}`)
  }
}
