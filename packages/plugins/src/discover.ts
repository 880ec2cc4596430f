import { existsSync, readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'
import { KEYWORD, manifestOf } from './manifest.js'

export interface Found {
  locations: string[]
  /** What was passed over, and why. */
  warnings: string[]
}

const SCRIPT = /\.[cm]?js$/
const TEST = /\.test\.[cm]?js$/

/** The files and package folders in a plugin directory, in name order. */
export function discover(directory: string): Found {
  const found: Found = { locations: [], warnings: [] }
  for (const path of children(directory)) {
    if (path.endsWith('/node_modules')) for (const folder of packagesIn(path)) takeIfPlugin(folder, found)
    else if (SCRIPT.test(path) ? !TEST.test(path) : isPackage(path)) found.locations.push(path)
    else if (path.endsWith('.py') || existsSync(join(path, '__init__.py'))) {
      found.warnings.push(`${path} is not loaded: plugins are written in JavaScript`)
    } else if (path.endsWith('.ts')) found.warnings.push(`${path} is not loaded: compile it to JavaScript`)
  }
  return found
}

export const isNamedLikePlugin = (folder: string) => basename(folder).startsWith(KEYWORD)

/** Libraries lie in node_modules too, so a plugin has to say that it is one. */
export function takeIfPlugin(folder: string, found: Found): void {
  if (manifestOf(folder).keywords?.includes(KEYWORD)) found.locations.push(folder)
  else if (isNamedLikePlugin(folder))
    found.warnings.push(`${folder} is not loaded: its package.json lacks the keyword "${KEYWORD}"`)
}

export function packagesIn(nodeModules: string): string[] {
  return children(nodeModules).flatMap((path) => (/\/@[^/]+$/.test(path) ? children(path) : path))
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
