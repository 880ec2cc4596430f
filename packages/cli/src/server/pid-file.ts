import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'

// Of the fields of /proc/PID/stat that follow the program's name.
const START_FIELD = 19

function read(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return undefined
  }
}

/** After a crash or a reboot the number may belong to some other program. */
export function isExed(pid: number): boolean {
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

/** The number, the boot and the tick at which it started, which no other process shares. Only on Linux. */
export function startOf(pid: number): string | undefined {
  const tick = read(`/proc/${pid}/stat`)?.split(') ').at(-1)?.split(' ')[START_FIELD]
  return tick && `${pid} ${read('/proc/sys/kernel/random/boot_id')?.trim()} ${tick}\n`
}

/** The number may also have gone to another exed, such as the health check of a restarted container. */
function isReused(pid: number, startFile: string): boolean {
  const [written, actual] = [read(startFile), startOf(pid)]
  // Older releases write only the pid file.
  if (!written?.startsWith(`${pid} `) || !actual) return false
  return written !== actual
}

function noteStart(startFile: string): void {
  const start = startOf(process.pid)
  try {
    if (start) writeFileSync(startFile, start)
  } catch {
    // The pid file may have been made for us, in a directory that we cannot write to.
  }
}

/** Returns the function that removes the file again. */
export function claimPidFile(path: string): () => void {
  // A file of its own, since scripts expect nothing but the number in a pid file.
  const startFile = `${path}.start`
  const holder = Number(read(path))
  if (isExed(holder) && !isReused(holder, startFile))
    throw new StartupError(`EXEd is already running as process ${holder}, says ${path}`)
  try {
    mkdirSync(dirname(path), { recursive: true })
    noteStart(startFile)
    writeFileSync(path, `${process.pid}\n`)
  } catch (error) {
    throw new StartupError(`cannot write the pid file ${path}: ${messageOf(error)}`)
  }
  return () => {
    if (Number(read(path)) !== process.pid) return
    for (const file of [startFile, path]) rmSync(file, { force: true })
  }
}
