export type Stream = 'stdout' | 'stderr'

/** What a helper is asked to do: run `cmd`, or print the file `get`. */
export interface Request {
  cmd?: string
  env?: Record<string, string>
  /** Says that `cmd` only starts this interpreter on `data`, so that a fork may stand in for it. */
  module?: { interpreter: string; env: Record<string, string> }
  get?: string
  /** In bytes: a file that is larger is not printed. */
  largest?: number
  /** Bytes of each stream to pass on. */
  keep?: number
  /** Stop it if this process is silent for this many seconds. */
  leash?: number
  /** Its input stays open, for more frames. */
  interactive?: boolean
  /** Run it although the host has changed in a way that calls for a new helper. */
  despiteChanges?: boolean
  /** Say in its outcome whether it has made such a change. */
  watch?: boolean
  /** The part of `data` that is a module's archive, which the helper keeps for the next time. */
  archive?: { at: number; length: number }
}

/** Moves files about, as the login user. `cmd` does the same, and `size` is a file's share of the data. */
export type FileOp =
  | { mkdir: string; cmd: string }
  | { put: string; mode: number; size: number }
  | { permit: string[]; mode: number; cmd: string }
  | { remove: string; cmd: string }

export interface FileOps {
  list: FileOp[]
  data?: Buffer
  despiteChanges?: boolean
  /** Set once the host has done them. */
  done?: boolean
}

export interface FileOpFailure {
  index: number
  code: number
  stdout: string
  stderr: string
}

export interface Call {
  request: Request
  data?: Buffer
  /** Sent along with the request, which starts only if they succeed. */
  fileOps?: FileOps
  signal: AbortSignal
  onOutput: (stream: Stream, chunk: Buffer) => void
}

export type Outcome =
  | { type: 'exited'; code: number; changedHost?: boolean }
  /** `doubt` says why it may still be running. */
  | { type: 'stopped'; doubt?: string }
  /** The connection broke after the request was sent, so it may or may not have run. */
  | { type: 'lost'; why: string }
  /** It did not start. If the helper was `stale`, a new one would take it. */
  | { type: 'refused'; why: string; stale?: boolean; fileOp?: FileOpFailure }

/** Nothing was sent to the host. The last two reasons say which password was wrong. */
export class LinkError extends Error {
  constructor(
    readonly reason: 'unreachable' | 'no-python' | 'rejected' | 'ssh-password' | 'sudo-password',
    message: string,
  ) {
    super(message)
  }
}

/** An sshd, or a jump host, drops connections at random when many are logging in at once. */
export class LoginShed extends LinkError {
  constructor(message: string) {
    super('unreachable', message)
  }
}
