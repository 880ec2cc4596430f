import type { Logger } from '@exed/core'
import type { History } from './archive/history.js'
import type { OnEnded } from './jobs/record.js'
import type { Delivery } from './offers/delivery.js'
import type { Connection } from './redis/connection.js'
import type { Health } from './redis/health.js'
import type { Notifier } from './redis/notifier.js'
import type { Replication } from './redis/replication.js'

/** What the subjects of the store work with. */
export interface Parts {
  connection: Connection
  replication: Replication
  health: Health
  history: History
  notifier: Notifier
  delivery: Delivery
  onEnded: OnEnded
  /** Those that this process has. */
  features: string[]
  log: Logger
}
