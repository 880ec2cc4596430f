import { randomBytes } from 'node:crypto'
import { existsSync, lstatSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type { Sandbox } from '@exed/core'
import { capture } from '@exed/core/programs'
import { makeScratch, scratchBase } from '@exed/core/scratch'

/**
 * A directory for one of Ansible's processes to fill. In a sandbox that process also makes it:
 * EXEd touches nothing there, since any of it could be a link.
 */
export function workingScratch(sandbox?: Sandbox): { directory: string; remove: () => void } {
  const directory = sandbox ? `/tmp/exed-work-${randomBytes(6).toString('hex')}` : makeScratch()
  if (!sandbox) return { directory, remove: () => removeScratch(directory) }
  const place = { env: sandbox.environment, sandbox }
  return { directory, remove: () => void capture(['rm', '-rf', directory], place).catch(() => {}) }
}

export function removeScratch(directory: string): void {
  rmSync(directory, { recursive: true, force: true, maxRetries: 3 })
}

/** Removes what is left when EXEd and its helpers were all killed at once. */
export function removeOrphanedScratch(): void {
  for (const name of readdirSync(scratchBase())) {
    const owner = /^exed-run-(\d+)-/.exec(name)?.[1]
    if (!owner || isAlive(Number(owner))) continue
    const directory = join(scratchBase(), name)
    try {
      if (lstatSync(directory).uid === process.getuid?.() && !isAlive(keeperOf(directory)))
        removeScratch(directory)
    } catch {
      // Another process is tidying up too.
    }
  }
}

/** A supervisor outlives EXEd for as long as it takes to stop its run. */
function keeperOf(directory: string): number {
  try {
    return Number(readFileSync(join(directory, 'keeper'), 'utf8'))
  } catch {
    return 0
  }
}

/** In a container, an orphan that has ended may never be reaped. */
function isZombie(pid: number): boolean {
  return existsSync(`/proc/${pid}/stat`) && /\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
}

function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0) && !isZombie(pid)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}
