export { subjectsAllowed } from './allow.js'
export {
  ANONYMOUS,
  type Caller,
  hostScope,
  identitiesOf,
  isUnconfined,
  needsApproval,
  poolsOf,
  projectsOf,
  type Role,
  ROLES,
} from './caller.js'
export { type Directory, plainDn, unescapeDn } from './directory.js'
export { doubtsAboutToken, type Subjects } from './doubts.js'
export { callerFor, type Claims, identityOf, nameOf } from './grants.js'
export { areEnough, describeClaims } from './missing-claims.js'
export { isForHostsOnly, OPERATOR_MODULES } from './modules.js'
export type { Authority, Grant, Provider } from './provider.js'
export { checkTokenName, type Known, readLife, readRights } from './rights.js'
export { type Act, authorise, authoriseHosts, may } from './rules.js'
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
