export {
  ANONYMOUS,
  assertAllowed,
  assertAsWritten,
  assertInScope,
  type Caller,
  hasRole,
  hostScope,
  identitiesOf,
  isAllowed,
  isUnconfinedAdmin,
  mayUse,
  needsApproval,
  projectsOf,
  type Role,
} from './access/policy.js'
export { assertModuleAllowed } from './access/modules.js'
export { callerFor, type Claims, identityOf, nameOf } from './access/grants.js'
export { areEnough, describeClaims } from './access/missing-claims.js'
export { checkTokenName, readLife, readRights } from './access/rights.js'
export {
  createToken,
  hasExpired,
  hashToken,
  mintToken,
  readTokens,
  revokeToken,
  type TokenRecord,
} from './access/token-file.js'
export { Tokens } from './access/tokens.js'
export { type Config, configFrom, loadConfig } from './config/config.js'
export type { Hook } from './config/hooks.js'
export { plainIssuer, type Provider } from './config/oidc.js'
export { isOnLoopback, type Webhook } from './config/webhooks.js'
export { SECTIONS } from './config/sections.js'
export { ConfigSource } from './config/source.js'
export { abortAfter, abortWith, conclusion, Stop } from './dispatch/stop.js'
export { type Logs, openLogs, silentLog } from './logs.js'
export { choiceOf } from './perform/newcomers.js'
export { perform } from './perform/perform.js'
export { type Distribution, loadPlugins, PLUGIN_NAME } from './plugins/load.js'
export { closedSchema } from './plugins/task-options.js'
export { findTask, isTaskOperation, OPTIONS_FIELD, pluginsOfKind } from './plugins/task-plan.js'
export type { Project } from './projects/project.js'
export type { Workspace } from './projects/workspaces.js'
export { describeJob, describeWork, fleetOf, type JobWork, usualPool } from './requests/accept.js'
export { admissionFor, seriesOf } from './requests/admission.js'
export { assertRunnable, inProject } from './requests/in-project.js'
export { confinedReach, onHosts, selectHosts, type Selection } from './requests/select.js'
export { createRuntime, type Runtime } from './runtime.js'
export { findSecrets } from './secrets/find.js'
export { leavesOf } from './secrets/leaves.js'
export { ensureOwnKey, Keyring } from './secrets/keyring.js'
export { Masker } from './secrets/masker.js'
export { sealWork, unsealWork } from './secrets/sealing.js'
export { matchPattern, NAMES_SOMETHING, selectedBy } from './targets.js'
export { compileCheck, FieldError, lazyCheck } from './validate.js'
export { suggestion } from './nearest.js'
export { selectForSchedule } from './requests/scheduled.js'
