import type { Logger } from '@exed/core'

/** What the one who runs work keeps of it. */
export interface Control {
  signal: AbortSignal
  log: Logger
  /** Bytes of each stream that executors should keep. */
  maxOutput: number
  hasSecrets?: boolean
  becomePassword?: string
  /** Aborted when the hosts may belong to another job, and not even tidying up may touch them. */
  fence?: AbortSignal
  /** Gives the caller a last chance to abort `fence`. */
  beforeTouchingHosts?(): void
}
