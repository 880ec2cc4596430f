// A directory's files are read for each sign-in, so that a new password or authority needs no reload.
import { X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type { Directory } from '@exed/access'
import type { Config } from '@exed/config'
import { decodeText, messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'

export interface DirectoryFiles {
  password?: string
  ca?: string
}

function read(
  directory: Directory,
  key: 'ca_file' | 'bind_password_file',
  check?: (text: string) => unknown,
): string | undefined {
  const file = directory[key]
  if (file === undefined) return undefined
  try {
    // A password may begin or end with a space.
    const text = decodeText(readFileSync(file)).replace(/[\r\n]+$/, '')
    if (text === '') throw new Error(`${file} is empty`)
    check?.(text)
    return text
  } catch (error) {
    throw new Error(`[ldap.${directory.name}] ${key}: ${messageOf(error)}`, { cause: error })
  }
}

/** Node takes any text for an authority, and then trusts nobody. */
function firstCertificate(text: string): X509Certificate {
  try {
    return new X509Certificate(text)
  } catch {
    throw new Error('expected certificates in PEM form')
  }
}

export const filesOf = (directory: Directory): DirectoryFiles => ({
  password: read(directory, 'bind_password_file'),
  ca: read(directory, 'ca_file', firstCertificate),
})

export function checkDirectoryFiles({ directories, source }: Config): void {
  try {
    for (const directory of directories) filesOf(directory)
  } catch (error) {
    throw new StartupError(`${source.file}: ${messageOf(error)}`)
  }
}
