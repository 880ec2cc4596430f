import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { messageOf, sh, type SshRoute } from '@exed/core'
import { childEnvironment } from './environment.js'
import { LinkError } from './types.js'

const LOGIN_TIMEOUT_MS = 60_000
const MOST_NOISE = 4096

// The first value that ssh is given for an option wins, so these come before the operator's...
const FORCED = ['ControlMaster=no', 'ControlPath=none', 'ControlPersist=no', 'BatchMode=yes']
// ...and these after. Without keepalives a host that has vanished says nothing.
const DEFAULTS = ['ServerAliveInterval=10', 'ServerAliveCountMax=3']

const asOptions = (settings: string[]) => settings.flatMap((setting) => ['-o', setting])

export function sshArguments({ argv, become = [] }: SshRoute, script: string): string[] {
  const [program, ...options] = argv
  const destination = options.pop()!
  const remote = sh`${become} /bin/sh -c ${script}`.trim()
  return [program!, ...asOptions(FORCED), ...options, ...asOptions(DEFAULTS), '-T', '--', destination, remote]
}

/** One run of the system's ssh, from the moment at which the script on the host has spoken. */
export class Session {
  /** Marks our own lines among whatever a login script prints. */
  readonly mark = `EXED${randomBytes(12).toString('hex')}`
  readonly child: ChildProcessWithoutNullStreams
  /** Resolves once ssh has ended and all its output has been read. */
  readonly ended: Promise<number | null>
  private complaints = ''

  constructor(route: SshRoute, script: (mark: string) => string) {
    const [program, ...args] = sshArguments(route, script(this.mark))
    // Detached, it has no terminal to prompt on, and Ctrl-C does not reach it.
    this.child = spawn(program!, args, { cwd: route.cwd, env: childEnvironment(), detached: true })
    // Out of file descriptors, spawn gives a child with no streams, and reports why a moment later.
    if (!this.child.stdin) {
      this.child.on('error', () => {})
      throw new Error(
        'cannot start ssh: EXEd has too many open files; raise its limit, or lower [ssh] max_links',
      )
    }
    this.child.stdin.on('error', () => {})
    this.child.stderr.on(
      'data',
      (chunk: Buffer) => (this.complaints = (this.complaints + chunk.toString()).slice(-MOST_NOISE)),
    )
    this.ended = new Promise((resolve) => {
      this.child.on('close', resolve)
      // A proxy command may keep the pipes open.
      this.child.on('exit', (code) => setTimeout(resolve, 500, code).unref())
      this.child.on('error', (error) => {
        this.complaints += messageOf(error)
        resolve(255)
      })
    })
  }

  get complaint(): string {
    return this.complaints.replaceAll('\r', '').trim()
  }

  /** The word that the script says after the mark. The script then has to wait for input. */
  async greeting(): Promise<string> {
    const { stdout } = this.child
    const pattern = new RegExp(`${this.mark} (\\w+)\\n`)
    let seen = ''
    let timer: NodeJS.Timeout | undefined
    let listen: (chunk: Buffer) => void
    return new Promise<string>((resolve, reject) => {
      listen = (chunk) => {
        seen = seen.slice(-MOST_NOISE) + chunk.toString('latin1')
        const word = pattern.exec(seen)?.[1]
        if (word) resolve(word)
      }
      stdout.on('data', listen)
      timer = setTimeout(() => {
        this.kill()
        reject(new LinkError('unreachable', `the login did not finish within ${LOGIN_TIMEOUT_MS / 1000} s`))
      }, LOGIN_TIMEOUT_MS)
      void this.ended.then((code) => {
        const why = this.complaint || seen.trim() || `ssh ended with ${code}`
        reject(new LinkError(code === 255 || code === null ? 'unreachable' : 'rejected', why))
      })
    }).finally(() => {
      clearTimeout(timer)
      stdout.off('data', listen)
    })
  }

  kill(): void {
    this.child.kill('SIGTERM')
  }
}
