import { DEFAULT_PROJECT, type Logger, operationNamed } from '@exed/core'
import type { Archive } from './archive/archive.js'
import { type ArchiveLimits, startArchiving } from './archive/archiver.js'
import { History } from './archive/history.js'
import { Audit, AUDIT_KEEP, type AuditSettings } from './audit/audit.js'
import { AwxNumbers } from './awx/numbers.js'
import { claimsIn } from './claims/claims.js'
import { ClaimRegister } from './claims/register.js'
import { listWorkers } from './claims/workers.js'
import { Feed } from './events/feed.js'
import { startPacking } from './events/packing.js'
import { Freezes } from './freezes/freezes.js'
import { Sessions } from './identity/sessions.js'
import { SharedTokens } from './identity/tokens.js'
import { Inbox } from './inbox/inbox.js'
import { Jobs } from './jobs/jobs.js'
import type { OnEnded } from './jobs/record.js'
import { Outbox } from './notices/outbox.js'
import { Delivery } from './offers/delivery.js'
import { Lookout } from './offers/lookout.js'
import type { Parts } from './parts.js'
import { Plans } from './plans/plans.js'
import { startPruning } from './plans/pruning.js'
import { ProjectBoard } from './projects/board.js'
import { Hosts } from './projects/hosts.js'
import { PullRequests } from './pull-requests/pull-requests.js'
import type { RedisAddress } from './redis/address.js'
import { Connection } from './redis/connection.js'
import { Health } from './redis/health.js'
import { Notifier } from './redis/notifier.js'
import { Replication } from './redis/replication.js'
import { RunbookRuns } from './runbooks/runbook-runs.js'
import { Schedules } from './schedules/schedules.js'
import { startSweeper } from './sweep/sweeper.js'

export type Store = ReturnType<typeof openStore>

/** Everything that lives in Redis. It opens while Redis is down, and starts to work when it is back. */
export function openStore(
  address: RedisAddress,
  log: Logger,
  auditing: AuditSettings = { keep: AUDIT_KEEP },
  features: string[] = [],
  archive?: Archive,
) {
  const connection = new Connection(address, log)
  const replication = new Replication(connection)
  const health = new Health(connection, replication, log)
  const notifier = new Notifier(address)
  connection.redis.on('ready', () => connection.generation > 0 && notifier.reconnect())
  const history = new History(connection, log, archive)
  const audit = new Audit(connection, history, auditing, log)
  const onEnded: OnEnded = ({ jid, spec }, outcome, error) => {
    const { actor, ip, operate, params, hosts, project = DEFAULT_PROJECT, commit, schedule } = spec
    // The rest of its request is in the record of its acceptance.
    const { subject } = operationNamed(operate)
    const args = subject && { [subject]: params[subject], check: spec.options.check }
    const message = error || undefined
    audit.record({
      actor,
      ip,
      action: 'end',
      outcome,
      operate,
      project,
      commit,
      args,
      hosts,
      jid,
      schedule,
      message,
    })
  }
  const delivery = new Delivery(connection, log)
  const parts: Parts = {
    connection,
    replication,
    health,
    history,
    notifier,
    delivery,
    onEnded,
    features,
    log,
  }
  const lookout = new Lookout(parts)
  const [schedules, hosts, projects] = [
    new Schedules(parts),
    new Hosts(connection),
    new ProjectBoard(connection),
  ]
  return {
    /** Resolves once the first attempt to connect has an outcome, good or bad. */
    tried: Promise.all([connection.tried, replication.tried]),
    connection,
    health,
    history,
    audit,
    features,
    jobs: new Jobs(parts),
    feed: new Feed(parts),
    forWorker: claimsIn(parts, hosts, projects),
    claims: new ClaimRegister(connection),
    lookout,
    workers: () => listWorkers(parts),
    runbooks: new RunbookRuns(parts),
    schedules,
    awxNumbers: new AwxNumbers(parts),
    freezes: new Freezes(parts),
    plans: new Plans(connection, schedules),
    hosts,
    projects,
    tokens: new SharedTokens(connection, replication, log),
    sessions: new Sessions(connection),
    inbox: new Inbox(connection, replication),
    pullRequests: new PullRequests(connection, replication),
    outbox: new Outbox(parts),

    /** Ends what dead processes left, and keeps what is stored within its limits. Returns the function that stops it. */
    startUpkeep(
      { retention, max_history }: Pick<ArchiveLimits, 'retention' | 'max_history'>,
      kept?: Omit<ArchiveLimits, 'retention' | 'max_history'> & { database?: string },
    ): () => void {
      const stops = [
        startSweeper(parts, retention, kept?.database === 'off'),
        startPacking(parts, archive ? 0 : max_history),
        archive && kept
          ? startArchiving(parts, { ...kept, retention, max_history })
          : startPruning(parts, retention),
      ]
      return () => stops.forEach((stop) => stop())
    },
    close(): void {
      archive?.close()
      lookout.close()
      notifier.close()
      replication.close()
      connection.close()
    },
  }
}
