import { spawn } from 'node:child_process'
import { text } from 'node:stream/consumers'

export interface Place {
  cwd: string
  env: NodeJS.ProcessEnv
}

export interface Captured {
  code: number | null
  stdout: string
  stderr: string
}

export const QUERY_TIMEOUT_MS = 120_000

export function killGroup(pid: number | undefined): void {
  try {
    if (pid) process.kill(-pid, 'SIGKILL')
  } catch {
    // It has already gone.
  }
}

/** Runs a short command where it has no terminal to prompt on. */
export async function capture([program, ...args]: string[], place: Place): Promise<Captured> {
  const child = spawn(program!, args, { ...place, detached: true, stdio: ['ignore', 'pipe', 'pipe'] })
  let timer: NodeJS.Timeout | undefined
  const exit = new Promise<number | null>((resolve, reject) => {
    child.on('error', reject).on('close', resolve)
    timer = setTimeout(() => {
      killGroup(child.pid)
      reject(new Error(`${program} did not finish within ${QUERY_TIMEOUT_MS / 1000} s`))
    }, QUERY_TIMEOUT_MS)
  }).finally(() => clearTimeout(timer))
  // Out of file descriptors, the child has no streams, and `exit` says so.
  if (!child.stdout) await exit
  const [code, stdout, stderr] = await Promise.all([exit, text(child.stdout), text(child.stderr)])
  return { code, stdout, stderr }
}
