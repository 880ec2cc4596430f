import { dirname, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type Config, type ConfigSource, SECTIONS } from '@exed/config'
import { messageOf, SDK_VERSION } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { discover } from './discover.js'
import { optionClash } from './executor-options.js'
import { installedBeside, strays } from './installed.js'
import type { Loaded, Plugin } from './loaded.js'
import { entryFile } from './manifest.js'
import { offerSdk } from './sdk-hook.js'
import { optionsCheck } from './task-options.js'

export const PLUGIN_NAME = /^[a-z][\w-]*$/i

/** What comes with the program. */
export interface Distribution {
  version: string
  /** The folder of the program's own package. */
  root?: string
  /** The locations of the built-in plugins. */
  plugins: string[]
  /** Names that were free in an earlier release, and so may belong to an operator's plugin, which then wins. */
  replaceable?: string[]
  sdkUrl: string
}

export async function loadPlugins(config: Config, distribution: Distribution) {
  const home = dirname(resolve(config.source.file))
  const [own, installed] = [discover(config.runner.modules), installedBeside(home)]
  const extra = installed.locations.filter((location) => !own.locations.includes(location))
  const locations = [...own.locations, ...extra]
  const warnings = [
    ...new Set([...own.warnings, ...installed.warnings]),
    ...strays(home, distribution.root, locations),
  ]
  if (locations.length > 0) offerSdk(distribution.sdkUrl)
  const loaded: Loaded[] = []
  const files = []
  for (const location of [...distribution.plugins, ...locations])
    files.push({ location, ...(await importPlugins(location, !locations.includes(location))) })
  const operators = files
    .slice(distribution.plugins.length)
    .flatMap(({ plugins }) => plugins.map(({ name }) => name.toLowerCase()))
  const replaced = new Set(distribution.replaceable?.filter((name) => operators.includes(name)))
  for (const { location, file, plugins } of files) {
    for (const plugin of plugins) {
      if (replaced.has(plugin.name) && !locations.includes(location)) continue
      const clash = clashOf(plugin, loaded)
      if (clash && !extra.includes(location)) throw new StartupError(`plugin ${file}: ${clash}`)
      // So that a copy in the plugin directory can stand in for the installed one.
      if (clash) {
        warnings.push(`${file} is not loaded: ${clash}`)
        continue
      }
      loaded.push({
        plugin,
        file,
        isBuiltIn: !locations.includes(location),
        settings: settingsOf(config.source, plugin),
        sdkUrl: locations.includes(location) ? distribution.sdkUrl : undefined,
      })
    }
  }
  return { loaded, warnings }
}

export function settingsOf(source: ConfigSource, plugin: Plugin) {
  const section = plugin.name.toLowerCase()
  return plugin.settings ? source.section(section, plugin.settings) : source.textSection(section)
}

function clashOf(plugin: Plugin, loaded: Loaded[]): string | undefined {
  for (const claim of claimsOf(plugin)) {
    const twin = loaded.find((other) => claimsOf(other.plugin).includes(claim))
    if (twin) return `${claim} is taken by ${twin.file}`
  }
  return plugin.kind === 'executor' ? optionClash(plugin, loaded) : undefined
}

function claimsOf(plugin: Plugin): string[] {
  const name = `the name "${plugin.name.toLowerCase()}"`
  return plugin.kind === 'executor' ? [name] : [name, `the ${plugin.kind} type "${plugin.type}"`]
}

async function importPlugins(
  location: string,
  isBuiltIn: boolean,
): Promise<{ file: string; plugins: Plugin[] }> {
  let file = location
  try {
    file = entryFile(location)
    const module = (await import(pathToFileURL(file).href)) as { default?: unknown }
    const plugins = [module.default].flat().map(checkPlugin)
    // A fault in an operator's schema must show at once. Ours are compiled at their first use, to shorten the start.
    if (!isBuiltIn) for (const plugin of plugins) if (plugin.kind !== 'executor') optionsCheck(plugin)
    return { file, plugins }
  } catch (error) {
    throw new StartupError(`plugin ${file}: ${messageOf(error)}`)
  }
}

const FUNCTIONS = { executor: ['create'], task: ['run'], release: ['release', 'rollback', 'revision'] }

function checkPlugin(exported: unknown): Plugin {
  const plugin = (exported ?? {}) as Plugin
  if (!Object.hasOwn(FUNCTIONS, plugin.kind)) {
    throw new Error(
      'its default export is not a plugin; make one with defineTask, defineRelease or defineExecutor',
    )
  }
  if (plugin.sdk !== SDK_VERSION) {
    throw new Error(`it is written for SDK version ${plugin.sdk}, and this EXEd has version ${SDK_VERSION}`)
  }
  if (typeof plugin.name !== 'string' || !PLUGIN_NAME.test(plugin.name)) {
    throw new Error('its name must start with a letter and hold only letters, digits, "_" and "-"')
  }
  // A plugin may have had the name awx before the config had that section.
  if (Object.hasOwn(SECTIONS, plugin.name.toLowerCase()) && plugin.name.toLowerCase() !== 'awx') {
    throw new Error(`the name "${plugin.name}" is taken by a section of the config file`)
  }
  const missing = FUNCTIONS[plugin.kind].find((name) => typeof Reflect.get(plugin, name) !== 'function')
  if (missing) throw new Error(`it has no ${missing} function`)
  if (plugin.kind !== 'executor') {
    if (typeof plugin.type !== 'string' || !/^\w[\w.-]*$/.test(plugin.type))
      throw new Error('its type must be a name')
    if (plugin.options?.type !== 'object') throw new Error('its options must be a Type.Object schema')
  }
  return plugin
}
