import { pathToFileURL } from 'node:url'
import { type ExecutorPlugin, messageOf, SDK_VERSION, type Settings, type SettingValues } from '@exed/core'
import type { Config } from '../config/config.js'
import { SECTIONS } from '../config/sections.js'
import { StartupError } from '../startup-error.js'
import { discover, entryFile } from './discover.js'
import { offerSdk } from './sdk-hook.js'

export type Plugin = ExecutorPlugin

export interface Loaded<P extends Plugin = Plugin> {
  plugin: P
  file: string
  settings: SettingValues<Settings>
}

/** What comes with the program. */
export interface Distribution {
  version: string
  /** The locations of the built-in plugins. */
  plugins: string[]
  sdkUrl: string
}

export async function loadPlugins(config: Config, distribution: Distribution) {
  const { locations, warnings } = discover(config.runner.modules)
  if (locations.length > 0) offerSdk(distribution.sdkUrl)
  const loaded: Loaded[] = []
  for (const location of [...distribution.plugins, ...locations]) {
    const { file, plugins } = await importPlugins(location)
    for (const plugin of plugins) {
      const twin = loaded.find((other) => other.plugin.name === plugin.name)
      if (twin) throw new StartupError(`plugin ${file}: the name "${plugin.name}" is taken by ${twin.file}`)
      const section = plugin.name.toLowerCase()
      const { source } = config
      const settings = plugin.settings
        ? source.section(section, plugin.settings)
        : source.textSection(section)
      loaded.push({ plugin, file, settings })
    }
  }
  return { loaded, warnings }
}

async function importPlugins(location: string): Promise<{ file: string; plugins: Plugin[] }> {
  let file = location
  try {
    file = entryFile(location)
    const module = (await import(pathToFileURL(file).href)) as { default?: unknown }
    return { file, plugins: [module.default].flat().map(checkPlugin) }
  } catch (error) {
    throw new StartupError(`plugin ${file}: ${messageOf(error)}`)
  }
}

function checkPlugin(exported: unknown): Plugin {
  const plugin = (exported ?? {}) as Plugin
  if (plugin.kind !== 'executor')
    throw new Error('its default export is not a plugin; make one with defineExecutor')
  if (plugin.sdk !== SDK_VERSION) {
    throw new Error(`it is written for SDK version ${plugin.sdk}, and this EXEd has version ${SDK_VERSION}`)
  }
  if (typeof plugin.name !== 'string' || !/^[a-z][\w-]*$/i.test(plugin.name)) {
    throw new Error('its name must start with a letter and hold only letters, digits, "_" and "-"')
  }
  if (Object.hasOwn(SECTIONS, plugin.name.toLowerCase())) {
    throw new Error(`the name "${plugin.name}" is taken by a section of the config file`)
  }
  if (typeof plugin.create !== 'function') throw new Error('it has no create function')
  return plugin
}
