import { existsSync } from 'node:fs'
import { configFrom, ConfigSource, loadConfig } from '@exed/config'
import { loadPlugins } from '@exed/plugins'
import { DISTRIBUTION } from './distribution.js'
import { printTable } from './table.js'

export async function listPlugins(file: string, named: boolean): Promise<void> {
  const config =
    named || existsSync(file) ? loadConfig(file) : configFrom(new ConfigSource(file, '', process.env))
  const { loaded, warnings } = await loadPlugins(config, DISTRIBUTION)
  for (const warning of warnings) console.error(`exed: warning: ${warning}`)
  printTable(
    ['KIND', 'NAME', 'TYPE', 'FILE'],
    loaded.map(({ plugin, file }) => [plugin.kind, plugin.name, 'type' in plugin ? plugin.type : '-', file]),
  )
}
