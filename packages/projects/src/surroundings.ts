import type { Config, ConfigSource } from '@exed/config'
import type { Logger } from 'pino'
import type { Tenant } from './sandbox-policy.js'

/** What all the projects of a process have in common. */
export interface Surroundings {
  config: Config
  /** The file as it was at the start, for the plugins' own sections, which are not reloaded. */
  source: ConfigSource
  log: Logger
  closing: AbortSignal
  serving: boolean
  tenants(): Tenant[]
  /** Gets a commit, or its LFS files, from another process. */
  borrow?: (project: string, wish: string) => Promise<Buffer | undefined>
}
