export type Stream = 'stdout' | 'stderr'

/** What a helper is asked to do: run `cmd`, write `data` to the file `put`, or print the file `get`. */
export interface Request {
  cmd?: string
  env?: Record<string, string>
  /** Says that `cmd` only starts this interpreter on `data`, so that a fork may stand in for it. */
  module?: { interpreter: string; env: Record<string, string> }
  put?: string
  mode?: number
  get?: string
  /** In bytes: a file that is larger is not printed. */
  largest?: number
  /** Bytes of each stream to pass on. */
  keep?: number
  /** Stop it if this process falls silent. */
  leash?: boolean
  /** Its input stays open, for more frames. */
  interactive?: boolean
  /** Run it although the host has changed in a way that calls for a new helper. */
  despiteChanges?: boolean
}

export interface Call {
  request: Request
  data?: Buffer
  signal: AbortSignal
  onOutput: (stream: Stream, chunk: Buffer) => void
}

export type Outcome =
  | { type: 'exited'; code: number }
  /** `doubt` says why it may still be running. */
  | { type: 'stopped'; doubt?: string }
  /** The connection broke after the request was sent, so it may or may not have run. */
  | { type: 'lost'; why: string }
  /** It did not start. If the helper was `stale`, a new one would take it. */
  | { type: 'refused'; why: string; stale?: boolean }

/** Nothing was sent to the host. */
export class LinkError extends Error {
  constructor(
    readonly reason: 'unreachable' | 'no-python' | 'rejected',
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
