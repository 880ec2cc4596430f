import { DEFAULT_PROJECT, type Logger } from '@exed/core'
import type { RedisAddress } from './address.js'
import { Audit, AUDIT_KEEP, type AuditSettings } from './audit.js'
import { Connection } from './connection.js'
import { Delivery } from './delivery.js'
import { Feed } from './feed.js'
import { Health } from './health.js'
import { Hosts } from './hosts.js'
import { Inbox } from './inbox.js'
import { Jobs } from './jobs.js'
import { Notifier } from './notifier.js'
import { Outbox } from './outbox.js'
import { Plans } from './plans.js'
import { ProjectBoard } from './projects.js'
import type { OnEnded } from './record.js'
import { Replication } from './replication.js'
import { Runbooks } from './runbooks.js'
import { Runs } from './runs.js'
import { Schedules } from './schedules.js'
import { Sessions } from './sessions.js'
import { SharedTokens } from './tokens.js'

export type Store = ReturnType<typeof openStore>

/** Everything that lives in Redis. It opens while Redis is down, and starts to work when it is back. */
export function openStore(
  address: RedisAddress,
  log: Logger,
  auditing: AuditSettings = { keep: AUDIT_KEEP },
) {
  const connection = new Connection(address, log)
  const replication = new Replication(connection)
  const health = new Health(connection, replication, log)
  const notifier = new Notifier(address)
  connection.redis.on('ready', () => connection.generation > 0 && notifier.reconnect())
  const delivery = new Delivery(connection, log)
  const audit = new Audit(connection, auditing, log)
  const onEnded: OnEnded = (
    { job: { jid }, spec: { actor, ip, operate, hosts, project = DEFAULT_PROJECT, commit } },
    outcome,
    error,
  ) =>
    audit.record({
      actor,
      ip,
      action: 'end',
      outcome,
      operate,
      project,
      commit,
      hosts,
      jid,
      message: error || undefined,
    })
  const runs = new Runs(connection, replication, delivery, onEnded)
  const schedules = new Schedules(connection, delivery)
  return {
    /** Resolves once the first attempt to connect has an outcome, good or bad. */
    tried: Promise.all([connection.tried, replication.tried]),
    audit,
    health,
    connection,
    notifier,
    delivery,
    jobs: new Jobs(connection, replication, health, delivery, runs, onEnded, log),
    runs,
    hosts: new Hosts(connection),
    runbooks: new Runbooks(connection, delivery, onEnded),
    schedules,
    plans: new Plans(connection, schedules),
    feed: new Feed(connection, notifier, health),
    projects: new ProjectBoard(connection),
    tokens: new SharedTokens(connection, replication),
    sessions: new Sessions(connection),
    inbox: new Inbox(connection, replication),
    outbox: new Outbox(connection),
    close(): void {
      notifier.close()
      replication.close()
      connection.close()
    },
  }
}
