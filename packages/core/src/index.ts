export { type Static, type TObject, type TProperties, type TSchema, Type } from '@sinclair/typebox'
// The declarations of a package that exports a schema have to name these.
export type {
  TArray,
  TBoolean,
  TInteger,
  TLiteral,
  TNull,
  TNumber,
  TOptional,
  TRecord,
  TString,
  TUnion,
  TUnknown,
  TUnsafe,
} from '@sinclair/typebox'
export * from './access.js'
export * from './channel.js'
export * from './entries.js'
export * from './errors.js'
export * from './executor.js'
export * from './freeze.js'
export * from './helpers/batches.js'
export * from './helpers/health.js'
export * from './helpers/match.js'
export { globToRegExp } from './glob.js'
export * from './helpers/oddities.js'
export * from './helpers/output.js'
export * from './helpers/restart.js'
export * from './helpers/results.js'
export * from './helpers/shell.js'
export * from './job.js'
export * from './json.js'
export * from './notes.js'
export { type Operation, RUN_OPTIONS, type RunOptions } from './operation.js'
export * from './operations.js'
export * from './patterns.js'
export * from './plugin.js'
export * from './project.js'
export * from './redact.js'
export * from './requests.js'
export * from './resources.js'
export * from './runbook.js'
export type * from './sandbox.js'
export * from './schema.js'
export * from './settings.js'
export * from './status.js'
export * from './task.js'
export * from './text.js'
export * from './time.js'
export * from './variables.js'
