import type { Logger } from '@exed/core'
import type { RedisAddress } from './address.js'
import { Connection } from './connection.js'
import { Delivery } from './delivery.js'
import { Feed } from './feed.js'
import { Jobs } from './jobs.js'
import { Notifier } from './notifier.js'
import { Runs } from './runs.js'

export type Store = ReturnType<typeof openStore>

/** Everything that lives in Redis. It opens while Redis is down, and starts to work when it is back. */
export function openStore(address: RedisAddress, log: Logger) {
  const connection = new Connection(address, log)
  const notifier = new Notifier(address)
  const delivery = new Delivery(connection, log)
  return {
    connection,
    notifier,
    delivery,
    jobs: new Jobs(connection, delivery, log),
    runs: new Runs(connection, delivery),
    feed: new Feed(connection, notifier),
    close(): void {
      notifier.close()
      connection.close()
    },
  }
}
