import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { decodeText, messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'

interface Manifest {
  main?: string
  exports?: unknown
  keywords?: string[]
}

const SCRIPT = /\.[cm]?js$/
const TEST = /\.test\.[cm]?js$/

/** The files and package folders in a plugin directory, in name order, and a word on what was passed over. */
export function discover(directory: string): { locations: string[]; warnings: string[] } {
  const found = { locations: [] as string[], warnings: [] as string[] }
  for (const path of children(directory)) {
    if (path.endsWith('/node_modules')) found.locations.push(...installedPlugins(path))
    else if (SCRIPT.test(path) ? !TEST.test(path) : isPackage(path)) found.locations.push(path)
    else if (path.endsWith('.py') || existsSync(join(path, '__init__.py'))) {
      found.warnings.push(`${path} is not loaded: plugins are written in JavaScript`)
    } else if (path.endsWith('.ts')) found.warnings.push(`${path} is not loaded: compile it to JavaScript`)
  }
  return found
}

/** The file to import for a plugin's location. */
export function entryFile(location: string): string {
  if (!statSync(location).isDirectory()) return location
  const { exports, main } = manifestOf(location)
  return resolve(location, exportTarget(exports) ?? main ?? 'index.js')
}

function exportTarget(exports: unknown): string | undefined {
  if (typeof exports === 'string') return exports
  if (typeof exports !== 'object' || exports === null) return undefined
  const conditions = exports as Record<string, unknown>
  return exportTarget(conditions['.'] ?? conditions.node ?? conditions.import ?? conditions.default)
}

function children(directory: string): string[] {
  try {
    const names = readdirSync(directory).filter((name) => !/^[._]/.test(name))
    return names.toSorted().map((name) => join(directory, name))
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return []
    throw new StartupError(`cannot read the plugin directory ${directory}: ${messageOf(error)}`)
  }
}

function isPackage(path: string): boolean {
  return existsSync(join(path, 'package.json')) || existsSync(join(path, 'index.js'))
}

/** Plugins' own dependencies lie here too, so a plugin has to say that it is one. */
function installedPlugins(nodeModules: string): string[] {
  return children(nodeModules)
    .flatMap((path) => (/\/@[^/]+$/.test(path) ? children(path) : path))
    .filter((path) => manifestOf(path).keywords?.includes('exed-plugin'))
}

function manifestOf(folder: string): Manifest {
  const file = join(folder, 'package.json')
  if (!existsSync(file)) return {}
  try {
    return JSON.parse(decodeText(readFileSync(file))) as Manifest
  } catch (error) {
    throw new StartupError(`cannot read ${file}: ${messageOf(error)}`)
  }
}
