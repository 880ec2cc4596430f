/** Every key and channel in Redis. Lua scripts have them too, as `key.job(jid)`. They are stored data, so none may change. */
export const key = {
  // A job. Its record is a hash of `StoredJob`; its events are a stream, and once packed a list.
  job: (jid: string) => `exed:job:${jid}`,
  verdicts: (jid: string) => `exed:job:${jid}:hosts`,
  events: (jid: string) => `exed:job:${jid}:events`,

  // Jobs by their order of acceptance: all, and by phase, state, operate and host.
  sequence: 'exed:sequence',
  jobs: 'exed:jobs',
  jobsBy: (index: string, value: string) => `exed:jobs:${index}:${value}`,
  /** Very large jobs that are not yet listed under all their hosts. */
  unindexed: 'exed:unindexed',

  // Which job a request has made, and a job that must not be made any more.
  idempotency: (digest: string) => `exed:idempotency:${digest}`,
  delivery: (id: string) => `exed:delivery:${id}`,
  withdrawn: (jid: string) => `exed:withdrawn:${jid}`,

  // Jobs and slices by the time at which something is due.
  unconfirmed: 'exed:unconfirmed',
  approvals: 'exed:approvals',
  deferred: 'exed:deferred',
  ready: 'exed:ready',
  leases: 'exed:leases',
  readySlices: 'exed:slices:ready',
  sliceLeases: 'exed:slices:leases',
  runbookRuns: 'exed:runbooks',
  newerRunbookRuns: 'exed:runbooks+4',
  ended: 'exed:ended',

  // The queue of jobs for a host, in the default fleet and in another.
  lock: (host: string) => `exed:lock:${host}`,
  fleetLock: (fleet: string, host: string) => `exed:fleet:${fleet}:lock:${host}`,
  // The jobs that lock hosts of another fleet, or locked some while they ran, and those hosts.
  fleetLockers: 'exed:lines',
  fleetLocksOf: (jid: string) => `exed:lines:${jid}`,
  lateLockers: 'exed:late',
  lateLocksOf: (jid: string) => `exed:late:${jid}`,
  /** What a runbook's run has locked at its steps' turns, each as its fleet, a space and the host. */
  runLocksOf: (jid: string) => `exed:run-locks:${jid}`,

  // Packed jobs by their end, their sizes, how far packing has come, who does it, and where it failed.
  packed: 'exed:history',
  packedSizes: 'exed:history:sizes',
  packing: 'exed:history:state',
  packer: 'exed:history:packer',
  packingRetries: 'exed:history:retries',
  packingDraft: (jid: string, packer: string) => `exed:job:${jid}:packing:${packer}`,

  /** It exists once a process has a history database: which one, and how far that has come. */
  archive: 'exed:archive',
  // Then ended jobs are in these, by their end, and not in `ended`. Who moves them, and where that failed.
  unarchived: 'exed:archive:waiting',
  archived: 'exed:archive:confirmed',
  archiver: 'exed:archive:archiver',
  archiveRetries: 'exed:archive:retries',
  // What else the database has yet to confirm. A sequel is "ORIGIN KIND JID".
  unarchivedAudit: 'exed:archive:audit',
  unarchivedSequels: 'exed:archive:sequels',
  deletedJobs: 'exed:archive:deleted',
  // For jobs that have left Redis: the digest of a key's request, and the run that has just gone on from one.
  fingerprint: (digest: string) => `exed:archive:fingerprint:${digest}`,
  successor: (jid: string) => `exed:archive:successor:${jid}`,
  /** In place of `packer`. */
  archivePacker: 'exed:archive:packer',

  /** Counts the starts of dry runs and the ends of changes, and so puts them in order. */
  changeNumber: 'exed:moment',
  /** Each host's last change: its number, and the job. */
  touched: (fleet: string) => `exed:touched:${fleet}`,
  changingGets: 'exed:changing-gets',
  pruner: 'exed:pruner',
  drift: (schedule: string) => `exed:drift:${schedule}`,

  freezes: 'exed:freezes',

  // Jobs and steps by the numbers that AWX's callers know them by, and the last number.
  awxNumbers: 'exed:awx:numbers',
  lastAwxNumber: 'exed:awx:last',

  schedule: (name: string) => `exed:schedule:${name}`,
  // `set` is one of SCHEDULE_SETS, in versions/released.
  scheduleSet: (set: string) => `exed:${set}`,

  // What webhooks have yet to be told, a receiver's Retry-After, and the series whose last job failed.
  notices: (queue: string) => `exed:webhook:${queue}`,
  notice: (queue: string, id: string) => `exed:webhook:${queue}:${id}`,
  webhookPause: (webhook: string) => `exed:webhook-pause:${webhook}`,
  failing: (series: string) => `exed:failing:${series}`,

  // Deliveries of inbound hooks that wait, and the API that works on each hook's.
  inboxes: 'exed:inboxes',
  inbox: (hook: string) => `exed:inbox:${hook}`,
  arrival: (hook: string, id: string) => `exed:inbox:${hook}:${id}`,
  inboxHolder: (hook: string) => `exed:inbox-holder:${hook}`,

  // The plans of a pull request, a hook's that have something to report by when that is due, and who is reporting one.
  pullRequest: (id: string) => `exed:pull-request:${id}`,
  reports: (hook: string) => `exed:reports:${hook}`,
  reporter: (id: string) => `exed:reporter:${id}`,

  tokens: 'exed:tokens',
  tokensVersion: 'exed:tokens:version',
  revokedTokens: 'exed:tokens:revoked',
  tokenUses: 'exed:tokens:used',
  sessions: 'exed:sessions',
  session: (id: string) => `exed:session:${id}`,
  guesses: (subject: string) => `exed:guesses:${subject}`,
  login: (ticket: string) => `exed:login:${ticket}`,

  // Counters that ask other processes to sync or refresh, and commits that one lends to another.
  errands: (project: string, errand: string) => `exed:project:${project}:${errand}`,
  defaultRefreshes: 'exed:inventory-refreshes',
  wantedCommits: 'exed:commits:wanted',
  lentCommit: (project: string, commit: string) => `exed:commits:${project}:${commit}`,
  facts: (fleet: string, host: string) => `exed:facts:${fleet}:${host}`,

  // Each worker's last report, and those that listen to a queue by when they were last seen.
  workers: 'exed:workers',
  listeners: (queue: string) => `exed:pool:${queue}`,
  cancels: 'exed:cancel',
  bullPrefix: 'exed:bull',

  audit: 'exed:audit',
  lastAuditBatch: (writer: string) => `exed:audit:writer:${writer}`,
  stats: 'exed:stats',
  sweep: 'exed:sweep',
  format: 'exed:format',
  probe: 'exed:probe',
  /** Never written. */
  nothing: 'exed:nothing',
}
