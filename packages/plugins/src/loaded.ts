import type { ExecutorPlugin, Settings, SettingValues } from '@exed/core'
import type { TaskLike } from './task-options.js'

export type Plugin = ExecutorPlugin | TaskLike

export interface Loaded<P extends Plugin = Plugin> {
  plugin: P
  file: string
  isBuiltIn: boolean
  settings: SettingValues<Settings>
  /** Where to find the SDK, if the plugin may not have it installed. */
  sdkUrl?: string
}

export function isExecutor(loaded: Loaded): loaded is Loaded<ExecutorPlugin> {
  return loaded.plugin.kind === 'executor'
}
