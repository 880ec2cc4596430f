export { type Logs, openLogs, silentLog } from './logs.js'
export { createRuntime, type Runtime } from './runtime.js'
