import { isDeepStrictEqual } from 'node:util'
import {
  changedSections,
  type Config,
  type ConfigSource,
  configWarnings,
  keysForRestart,
  loadConfig,
  overlaid,
  takeUp,
} from '@exed/config'
import { settingsOf } from '@exed/plugins'
import type { Project } from '@exed/projects'
import type { Runtime } from './runtime.js'

export interface Reloaded {
  /** The sections that are now otherwise. */
  changed: string[]
  /** The keys that differ from those in use, and stay as they are. */
  needsRestart: string[]
  warnings: string[]
}

/** What a kind of server has to add. Each may throw to refuse the config. */
export interface ReloadChecks {
  config(next: Config): Promise<void>
  projects?(inUse: Project[]): void
}

/** Reads the config file again. If it throws, nothing has changed. */
export async function reload(
  runtime: Runtime,
  atStart: ConfigSource,
  checks: ReloadChecks,
): Promise<Reloaded> {
  const { config, plugins, projects } = runtime
  const read = loadConfig(atStart.file)
  for (const { plugin } of plugins) settingsOf(read.source, plugin)
  const next = overlaid(config, read)
  const changed = changedSections(config.source, read.source)
  await checks.config(next)
  const prepared = await projects.prepare(
    next,
    changed.some((section) => !/^(awx$|(grant|hook|webhook|callback)\.)/.test(section)),
  )
  checks.projects?.(prepared.inUse)

  takeUp(config, next, read)
  prepared.commit()
  for (const listener of runtime.onReload) listener()
  return { changed, needsRestart: keysForRestart(atStart, read.source), warnings: configWarnings(config) }
}

type Stop = () => unknown

/** Starts a service, and starts it anew when a reload changes its settings. Returns the function that stops it. */
export function followConfig<Settings>(
  { config, onReload }: Pick<Runtime, 'config' | 'onReload'>,
  pick: (config: Config) => Settings,
  start: (settings: Settings) => Stop | undefined,
): () => Promise<void> {
  let settings = pick(config)
  let stop = start(settings)
  function look(): void {
    if (isDeepStrictEqual(settings, pick(config))) return
    stop?.()
    stop = start((settings = pick(config)))
  }
  onReload.add(look)
  return async () => {
    onReload.delete(look)
    await stop?.()
  }
}
