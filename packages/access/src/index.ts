export { callerFor, type Claims, identityOf, nameOf } from './grants.js'
export { areEnough, describeClaims } from './missing-claims.js'
export { assertModuleAllowed, isForHostsOnly, OPERATOR_MODULES } from './modules.js'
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
  ROLES,
} from './policy.js'
export type { Grant, Provider } from './provider.js'
export { checkTokenName, readLife, readRights } from './rights.js'
export {
  createToken,
  hasExpired,
  hashToken,
  mintToken,
  readTokens,
  revokeToken,
  type TokenRecord,
} from './token-file.js'
export { Tokens } from './tokens.js'
