// EXEd's temporary directories. It is no part of the SDK.
import { mkdtempSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Sandbox } from './sandbox.js'

// Leaves room, within the kernel's limit on their paths, for the sockets that Ansible makes some levels down.
export const scratchBase = () => (tmpdir().length <= 26 ? tmpdir() : '/tmp')

/** A directory that only this user can enter, and that a sandbox can read. Its name says whose it is. */
export function makeScratch(sandbox?: Sandbox, base = scratchBase()): string {
  return mkdtempSync(sandbox ? `${sandbox.handed}/` : join(base, `exed-run-${process.pid}-`))
}
