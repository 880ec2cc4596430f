import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'

function read(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return undefined
  }
}

/** After a crash or a reboot the number may belong to some other program. */
function isExed(pid: number): boolean {
  if (!(pid > 0) || pid === process.pid) return false
  if (read('/proc/self/cmdline') !== undefined) {
    // A restarted container counts from 1 again, so the number may now be one of our own threads.
    const isProcess = read(`/proc/${pid}/status`)?.includes(`\nTgid:\t${pid}\n`) ?? false
    return isProcess && /(^|[/\0])exed\0/.test(read(`/proc/${pid}/cmdline`) ?? '')
  }
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}

/** Returns the function that removes the file again. */
export function claimPidFile(path: string): () => void {
  const holder = Number(read(path))
  if (isExed(holder)) throw new StartupError(`EXEd is already running as process ${holder}, says ${path}`)
  try {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, `${process.pid}\n`)
  } catch (error) {
    throw new StartupError(`cannot write the pid file ${path}: ${messageOf(error)}`)
  }
  return () => {
    if (Number(read(path)) === process.pid) rmSync(path, { force: true })
  }
}
