export { embeddedSocket, redisAddress, sentinelAddress } from './address.js'
export type { Admission } from './admission.js'
export { AUDIT_KEEP, type AuditEvent } from './audit.js'
export type { StoredEvent } from './blocks.js'
export { isOutage } from './connection.js'
export { consume } from './consume.js'
export { readCounts } from './counts.js'
export { nextRun } from './cron.js'
export { DEFAULT_POOL, queueName } from './delivery.js'
export { lanesOf } from './formats.js'
export { startPacking } from './history.js'
export type { Answer, Arrival } from './inbox.js'
export { FiringRefused, type JobFilter, noSuchJob, Overtaken } from './jobs.js'
export { type Audience, newerQueue, NEWS, type News, type Notice, Outbox } from './outbox.js'
export { stalePlan } from './plans.js'
export { outlineOf, type Progress, type StepProgress } from './progress.js'
export type { Move, Run } from './runbooks.js'
export { persist } from './persist.js'
export {
  type Checkout,
  type JobRecord,
  type JobSpec,
  MOST_UNJUDGED_NAMES,
  MOST_WARNINGS,
  type Outcome,
  type Remarks,
} from './record.js'
export { Refusal } from './refusals.js'
export { type Claim, type HostEvent, type Row, toRow, type WorkerReport } from './runs.js'
export { type LastRun, type Schedule, scheduleQueues } from './schedules.js'
export type { Session } from './sessions.js'
export { hostsOfSlice, partsOf, sliceCount } from './slices.js'
export { openStore, type Store } from './store.js'
export { startSweeper } from './sweeper.js'
export { unmadeJob } from './unmade.js'
