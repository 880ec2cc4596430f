import type { ProjectInfo } from './project.js'
import type { Settings, SettingValues } from './settings.js'

/** The version of the plugin contract. EXEd refuses a plugin that was written for another. */
export const SDK_VERSION = 1

export interface LogMethod {
  (fields: object, message?: string): void
  (message: string): void
}

export interface Logger {
  debug: LogMethod
  info: LogMethod
  warn: LogMethod
  error: LogMethod
}

export interface PluginBase<S extends Settings = Settings> {
  sdk: number
  name: string
  description?: string
  /** The keys of the section in exed.conf that bears the plugin's name. */
  settings?: S
}

export interface PluginContext<S extends Settings = Settings> {
  /** The plugin's section: parsed if it declares `settings`, else as text. */
  settings: SettingValues<S>
  log: Logger
  /** The project that it works for. */
  project: ProjectInfo
}

/** One line of `exed doctor`. */
export type Finding =
  | { level: 'ok'; subject: string; detail: string }
  | { level: 'warning' | 'failure'; subject: string; detail: string; remedy: string }
