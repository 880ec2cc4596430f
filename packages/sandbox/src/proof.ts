import { randomUUID } from 'node:crypto'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Sandbox } from '@exed/core'
import { capture } from '@exed/core/programs'

/**
 * Plants a file in each of the directories, and tries to read those and `files` from within.
 * Returns the ones that it could read.
 */
export async function prove(sandbox: Sandbox, directories: string[], files: string[]): Promise<string[]> {
  const name = `exed-proof-${randomUUID()}`
  const control = join(sandbox.handed, name)
  const planted = [control, ...directories.map((directory) => join(directory, name))]
  try {
    for (const directory of directories) mkdirSync(directory, { recursive: true, mode: 0o700 })
    for (const file of planted) writeFileSync(file, name)
    const script = 'for file; do if head -c 1 "$file" >/dev/null 2>&1; then printf "%s\\0" "$file"; fi; done'
    const argv = ['/bin/sh', '-c', script, 'exed', ...planted, ...files]
    const { stdout, stderr } = await capture(argv, { env: sandbox.environment, sandbox })
    const [first, ...leaks] = stdout.split('\0').filter(Boolean)
    // Otherwise a check that reads nothing at all would pass.
    if (first !== control) throw new Error(`it cannot read even what it is given: ${stderr.trim()}`)
    return leaks
  } finally {
    for (const file of planted) rmSync(file, { force: true })
  }
}
