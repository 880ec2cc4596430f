import { type ChildProcess, spawn } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'

export interface ChildOptions {
  cwd?: string
  env?: Record<string, string | undefined>
}

function statOf(pid: number | string): string[] {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)!.split(' ')
  } catch {
    return []
  }
}

export function isRunning(pid: number): boolean {
  const [state] = statOf(pid)
  return state !== undefined && state !== 'Z'
}

export function descendantsOf(root: number): number[] {
  const table = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => ({ pid: Number(pid), parent: Number(statOf(pid)[1]) }))
  const below = (ancestor: number): number[] =>
    table.filter(({ parent }) => parent === ancestor).flatMap(({ pid }) => [pid, ...below(pid)])
  return below(root)
}

/** The descendant that is process 1 to itself. */
export function firstInNamespace(root: number): number | undefined {
  return descendantsOf(root).find((pid) => /^NSpid:.*\s1$/m.test(readFileSync(`/proc/${pid}/status`, 'utf8')))
}

export function signal(pid: number, name: NodeJS.Signals): void {
  if (isRunning(pid)) {
    try {
      process.kill(pid, name)
    } catch {
      // It ended in between, or belongs to another user.
    }
  }
}

/** A process that a test started, and all that it has printed. */
export class Child {
  readonly process: ChildProcess
  /** Its exit code, or the signal that ended it. */
  readonly exited: Promise<number | string>
  stdout = ''
  stderr = ''

  constructor(argv: string[], { cwd, env = {} }: ChildOptions = {}) {
    const PATH = `${process.env.PATH}:/usr/sbin`
    // Test runners put their loaders into every Node process that is spawned, and env takes them out again.
    this.process = spawn('/usr/bin/env', ['-u', 'NODE_OPTIONS', ...argv], {
      cwd,
      env: { ...process.env, PATH, ...env },
    })
    this.process.stdout!.setEncoding('utf8').on('data', (text: string) => (this.stdout += text))
    this.process.stderr!.setEncoding('utf8').on('data', (text: string) => (this.stderr += text))
    this.exited = new Promise((resolve) => this.process.on('close', (code, name) => resolve(code ?? name!)))
  }

  get pid(): number {
    return this.process.pid!
  }

  get alive(): boolean {
    return this.process.exitCode === null && this.process.signalCode === null
  }

  signal(name: NodeJS.Signals): void {
    this.process.kill(name)
  }

  stop(name: NodeJS.Signals = 'SIGTERM'): Promise<number | string> {
    this.signal(name)
    this.signal('SIGCONT')
    return this.exited
  }

  /** Kills it with everything below it, as a power cut would. */
  destroy(): Promise<unknown> {
    // For one that belongs to root, and so cannot be signalled.
    this.process.stdin?.destroy()
    if (this.alive) for (const pid of [this.pid, ...descendantsOf(this.pid)]) signal(pid, 'SIGKILL')
    return this.exited
  }
}

export interface Finished {
  code: number | string
  stdout: string
  stderr: string
}

export async function runProgram(argv: string[], options?: ChildOptions): Promise<Finished> {
  const child = new Child(argv, options)
  child.process.stdin!.end()
  return { code: await child.exited, stdout: child.stdout, stderr: child.stderr }
}

/** Returns what it printed, and throws if it fails. */
export async function mustRun(argv: string[], options?: ChildOptions): Promise<string> {
  const { code, stdout, stderr } = await runProgram(argv, options)
  if (code !== 0) throw new Error(`${argv.join(' ')} ended with ${code}: ${stderr}${stdout}`)
  return stdout
}

/** What to put before a command that needs root. */
export const AS_ROOT = process.getuid?.() === 0 ? [] : ['sudo', '-n']
