// Every process of a project starts here: Ansible, ssh, git and the programs of its inventory and credentials.
import { type ChildProcess, type ChildProcessWithoutNullStreams, spawn } from 'node:child_process'
import type { Writable } from 'node:stream'
import type { Sandbox } from './sandbox.js'

/** Where a process runs. */
export interface Place {
  cwd?: string
  env: NodeJS.ProcessEnv
  sandbox?: Sandbox
  /** It has work to do after EXEd has died, and so its sandbox must not end it then. */
  outlives?: boolean
}

export type Launched = ChildProcess
export type Piped = ChildProcessWithoutNullStreams

const OPTIONS_DESCRIPTOR = 4

/**
 * The process leads a group of its own. So it has no terminal to prompt on, Ctrl-C reaches EXEd alone, and
 * `killGroup` ends all that it has started. Out of file descriptors it has no streams, and its "error" says so.
 */
export function launch(
  argv: readonly string[],
  place: Place,
  stdio: ('pipe' | 'ignore')[] = ['pipe', 'pipe', 'pipe'],
): Launched {
  const { cwd, env, sandbox } = place
  if (!sandbox) return spawn(argv[0]!, argv.slice(1), { cwd, env, stdio, detached: true })

  // The project's variables take effect only inside: one such as LD_PRELOAD would run its code outside.
  const enclosure = sandbox.enclose(argv, place)
  const own = Array.from({ length: OPTIONS_DESCRIPTOR }, (_, index) => stdio[index] ?? 'ignore')
  const child = launch(enclosure.argv, { cwd: '/', env: {} }, [...own, 'pipe'])
  const options = child.stdio?.[OPTIONS_DESCRIPTOR] as Writable | undefined
  options?.on('error', () => {}).end(enclosure.options)
  if (child.pid) child.once('exit', enclosure.started(child.pid))
  return child
}

export const hasStreams = (child: Launched): child is Piped =>
  Boolean(child.stdin && child.stdout && child.stderr)

/** What a process gets of this one's environment. EXEd's own variables are left out: they can hold passwords. */
export function childEnvironment(sandbox?: Sandbox): NodeJS.ProcessEnv {
  if (sandbox) return { ...sandbox.environment }
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('EXED_')))
}

export function killGroup(pid: number | undefined): void {
  try {
    if (pid) process.kill(-pid, 'SIGKILL')
  } catch {
    // It has already gone.
  }
}
