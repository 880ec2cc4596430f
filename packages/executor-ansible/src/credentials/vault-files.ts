// Ansible takes a vault password file byte for byte. So EXEd must not mend one: a vault may have been made with it.
import { pastedIn, sniffEncoding } from '@exed/core'
import { contentOf, statIfThere } from '../project/fingerprint.js'
import type { Project } from '../project/project.js'

export const DECRYPTION_FAILED = /Decryption failed|undecryptable/i

function oddityOf(path: string): string | undefined {
  // Ansible runs such a file.
  if ((statIfThere(path)?.mode ?? 0) & 0o111) return undefined
  const bytes = contentOf(path)
  const text = bytes.toString().replace(/^[ \t\r\n]+/, '')
  if (text === '' || text.startsWith('$ANSIBLE_VAULT')) return undefined
  if (sniffEncoding(bytes) !== 'utf-8') return `is saved as ${sniffEncoding(bytes).toUpperCase()}`
  if (pastedIn(text)) return `has ${pastedIn(text)}`
  if (text.includes('\uFFFD')) return 'is not saved as UTF-8'
  if (/[\r\n]/.test(text.trim())) return 'has several lines'
  return /^(["']).*\1$/.test(text.trim()) ? 'has quotes around its text' : undefined
}

/** Why a password that looks right may not be. */
export function vaultOddities({ vaultSources }: Project): string[] {
  return vaultSources.flatMap(({ path }) => {
    const oddity = oddityOf(path)
    return oddity
      ? `vault_password_file ${path} ${oddity}, and Ansible takes every byte of it for the password`
      : []
  })
}
