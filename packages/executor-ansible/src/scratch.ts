import { existsSync, lstatSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

// Leaves room, within the kernel's limit on their paths, for the sockets that Ansible makes some levels down.
const base = () => (tmpdir().length <= 26 ? tmpdir() : '/tmp')

/** A directory that only this user can enter. Its name says which process it belongs to. */
export function makeScratch(): string {
  return mkdtempSync(join(base(), `exed-run-${process.pid}-`))
}

export function removeScratch(directory: string): void {
  rmSync(directory, { recursive: true, force: true, maxRetries: 3 })
}

/** Removes what is left when EXEd and its helpers were all killed at once. */
export function removeOrphanedScratch(): void {
  for (const name of readdirSync(base())) {
    const owner = /^exed-run-(\d+)-/.exec(name)?.[1]
    if (!owner || isAlive(Number(owner))) continue
    const directory = join(base(), name)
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
