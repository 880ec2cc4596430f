import type { Logger } from '@exed/core'

/** What the one who runs work keeps of it. */
export interface Control {
  signal: AbortSignal
  log: Logger
  /** Bytes of each stream that executors should keep. */
  maxOutput: number
  hasSecrets?: boolean
  /** Its results leave EXEd, as those of a pull request's plan do. */
  isPublished?: boolean
  conceal?: (values: string[]) => void
  becomePassword?: string
  /** Aborted when the hosts may belong to another job, and not even tidying up may touch them. */
  fence?: AbortSignal
  /** Takes further hosts for the job. One that is neither locked nor held is another slice's. */
  lockHosts?: (hosts: string[]) => Promise<{ locked: string[]; held: { host: string; jid: string }[] }>
  /** Gives the caller a last chance to abort `fence`. */
  beforeTouchingHosts?(): void
}
