export type {
  Archive,
  ArchivedJob,
  ArchiveFacts,
  AuditNarrowing,
  AuditRow,
  Changes,
  EndedJob,
  Hashes,
  Places,
  Sequel,
} from './archive/archive.js'
export { type Backlog, isHistoryDown } from './archive/history.js'
export { AUDIT_KEEP, type AuditEvent } from './audit/audit.js'
export type { Claim, ClaimProof, WorkerIdentity, WorkerReport, WorkerStore } from './claims/worker-store.js'
export { packBlock, type StoredEvent, unpackBlock } from './events/blocks.js'
export { folded, LineReader, matchesIn } from './events/lines.js'
export { type HostEvent, type Row, toRow } from './events/rows.js'
export { endAfter, type Freeze, type FreezeTimes, isInForce, periodAfter } from './freezes/freeze.js'
export type { Session } from './identity/sessions.js'
export type { Answer, Arrival } from './inbox/inbox.js'
export type { Admission } from './jobs/admission.js'
export {
  alreadyResumed,
  awaitsNoApproval,
  FiringRefused,
  isNoSuchJob,
  noSuchJob,
  Overtaken,
  rejection,
  stalePlan,
} from './jobs/errors.js'
export type { JobFilter } from './jobs/filter.js'
export type { JobRecord } from './jobs/record.js'
export {
  type EndReport,
  type JobSpec,
  MOST_UNJUDGED_NAMES,
  MOST_WARNINGS,
  type Outcome,
} from './jobs/spec.js'
export { unmadeJob } from './jobs/unmade.js'
export { type Audience, NOTICE_KINDS, type NoticeKind } from './notices/audience.js'
export type { Notice } from './notices/outbox.js'
export { DEFAULT_POOL } from './offers/delivery.js'
export { type Errand, Errands, type ErrandCount } from './projects/errands.js'
export {
  type PlanOf,
  type Proposal,
  pullRequestId,
  type PullRequestRecord,
} from './pull-requests/pull-requests.js'
export { embeddedSocket, redisAddress, sentinelAddress } from './redis/address.js'
export { isOutage } from './redis/connection.js'
export { whyOpenToAll } from './redis/exposure.js'
export { persist } from './redis/persist.js'
export { Refusal, type RefusalKind } from './redis/refusals.js'
export { unlessDamaged } from './redis/replies.js'
export {
  allStepsOf,
  type AwxTemplate,
  otherProjectsOf,
  outlineOf,
  type Progress,
  type StatSource,
  type StepPlan,
  type StepProgress,
} from './runbooks/progress.js'
export type { Move, RunbookRun } from './runbooks/runbook-runs.js'
export { nextRun } from './schedules/cron.js'
export type { FoundSchedule, LastRun, Schedule } from './schedules/schedule.js'
export { nextByPattern, patternOf, readTimes, type Times } from './schedules/times.js'
export { hostsOfSlice, partsOf, sliceCount, ticketFor } from './slices/slices.js'
export { openStore, type Store } from './store.js'
export { assertUnderstood, ownFeatures, requiredBy } from './versions/index.js'
