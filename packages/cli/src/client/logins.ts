// The sessions that "exed login" has opened.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join } from 'node:path'
import { decodeText } from '@exed/core/text'
import { UsageError } from './terminal.js'

/** By the server's URL. The last is the latest. */
export type Logins = Record<string, string>

const fileOf = () => join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'exed', 'logins.json')

export function readLogins(): Logins {
  try {
    return { ...(JSON.parse(decodeText(readFileSync(fileOf()))) as Logins) }
  } catch (error) {
    // A service's account may have no home, or one that it cannot read.
    if ('syscall' in (error as Error)) return {}
    throw new UsageError(`${fileOf()} is damaged; delete it, and sign in again`)
  }
}

/** With no token, it forgets that server. */
export function keepLogin(url: string, token?: string): void {
  const { [url]: _, ...others } = readLogins()
  const [file, draft] = [fileOf(), `${fileOf()}.${process.pid}`]
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
  writeFileSync(draft, `${JSON.stringify({ ...others, [url]: token }, null, 2)}\n`, { mode: 0o600 })
  renameSync(draft, file)
}
