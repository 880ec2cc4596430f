import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { StartupError } from '@exed/core/service'
import { configFrom, ConfigSource, loadConfig, loadPlugins, SECTIONS } from '@exed/runtime'
import { PACKAGES, ROOT } from './assets.js'
import { DISTRIBUTION } from './distribution.js'
import { printTable } from './table.js'

const TEMPLATE_FILES = ['package.json', 'index.js', 'index.test.js']
const TAKEN = new Set([...Object.keys(SECTIONS), 'ansible', 'ssh', 'salt', 'release', 'rolling-restart'])

/** The examples are the templates, so that the tests of one cover the other. */
export function newPlugin(kind: string, name: string, parent: string): void {
  if (!/^[a-z][\w-]*$/i.test(name)) {
    throw new StartupError(
      'a plugin\'s name starts with a letter and holds only letters, digits, "_" and "-"',
    )
  }
  if (TAKEN.has(name.toLowerCase())) throw new StartupError(`the name "${name}" is taken by a part of EXEd`)
  const folder = resolve(parent, name)
  if (existsSync(folder)) throw new StartupError(`${folder} already exists`)

  mkdirSync(join(folder, 'node_modules', '@exed'), { recursive: true })
  for (const file of TEMPLATE_FILES) {
    const template = readFileSync(join(ROOT, 'examples', 'plugins', `example-${kind}`, file), 'utf8')
    const text = template
      .replaceAll(`example-${kind}`, name)
      .replaceAll('file:../../../packages/', () => `file:${PACKAGES}`)
    writeFileSync(join(folder, file), text)
  }
  // What "npm install" would do, so that the test and an editor's types work at once.
  for (const sdk of ['core', 'testkit'])
    symlinkSync(join(PACKAGES, sdk), join(folder, 'node_modules', '@exed', sdk))
  const usage = kind === 'task' ? `"exed task HOSTS ${name}" runs it` : `[runner] executor = ${name} uses it`
  console.log(`wrote ${folder}\n"npm test" there tests it. Once EXEd has restarted, ${usage}.`)
}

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
