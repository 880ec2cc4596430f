// Every process of a project starts here: Ansible, ssh, git and the programs of its inventory and credentials.
import { type ChildProcess, type ChildProcessWithoutNullStreams, spawn } from 'node:child_process'

/** Where a process runs. What else is to confine it belongs here too. */
export interface Place {
  cwd?: string
  env: NodeJS.ProcessEnv
}

export type Launched = ChildProcess
export type Piped = ChildProcessWithoutNullStreams

/**
 * The process leads a group of its own. So it has no terminal to prompt on, Ctrl-C reaches EXEd alone, and
 * `killGroup` ends all that it has started. Out of file descriptors it has no streams, and its "error" says so.
 */
export function launch(
  [program, ...args]: readonly string[],
  { cwd, env }: Place,
  stdio: ('pipe' | 'ignore')[] = ['pipe', 'pipe', 'pipe'],
): Launched {
  return spawn(program!, args, { cwd, env, stdio, detached: true })
}

export const hasStreams = (child: Launched): child is Piped =>
  Boolean(child.stdin && child.stdout && child.stderr)

/** This process's environment, without EXEd's own variables: they can hold passwords. */
export function childEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('EXED_')))
}

export function killGroup(pid: number | undefined): void {
  try {
    if (pid) process.kill(-pid, 'SIGKILL')
  } catch {
    // It has already gone.
  }
}
