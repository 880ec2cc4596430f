export type Stream = 'stdout' | 'stderr'

/** What a helper is asked to do: run `cmd`, or write `data` to the file `put`. */
export interface Request {
  cmd?: string
  env?: Record<string, string>
  /** Says that `cmd` only starts this interpreter on `data`, so that a fork may stand in for it. */
  module?: { interpreter: string; env: Record<string, string> }
  put?: string
  mode?: number
  /** Bytes of each stream to pass on. */
  keep?: number
  /** Stop it if this process falls silent. */
  leash?: boolean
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
  /** It did not start. */
  | { type: 'refused'; why: string }

/** Nothing was sent to the host. */
export class LinkError extends Error {
  constructor(
    readonly reason: 'unreachable' | 'no-python' | 'rejected',
    message: string,
  ) {
    super(message)
  }
}
