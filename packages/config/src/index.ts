export type { Callback } from './callbacks.js'
export { type Config, configFrom, configWarnings, loadConfig } from './config.js'
export {
  CREDENTIAL_SETTINGS,
  credentialsFor,
  isEmpty,
  LOGIN_KEYS,
  type NamedCredential,
  pathsOf,
} from './credentials.js'
export type { Forge } from './forges.js'
export { historyFiles } from './history.js'
export type { Hook } from './hooks.js'
export { DIRECTORY_SETTINGS } from './ldap.js'
export { plainIssuer } from './oidc.js'
export { ANSIBLE, PROJECT_SETTINGS, type ProjectConfig, takeCommitsFromApi } from './projects.js'
export type { Network } from './proxies.js'
export { changedSections, keysForRestart, overlaid, takeUp } from './reload.js'
export { SECTIONS, SHORTEST_KEY } from './sections.js'
export { ConfigSource } from './source.js'
export { isOnLoopback, urlMisfit, type Webhook } from './webhooks.js'
