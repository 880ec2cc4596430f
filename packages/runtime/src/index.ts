export { type Logs, openLogs, silentLog } from './logs.js'
export { followConfig, reload, type ReloadChecks, type Reloaded } from './reload.js'
export { createRuntime, type Runtime } from './runtime.js'
