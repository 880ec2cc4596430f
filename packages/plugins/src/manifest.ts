import { existsSync, readFileSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { decodeText, messageOf } from '@exed/core'
import { StartupError } from '@exed/core/service'

export interface Manifest {
  main?: string
  exports?: unknown
  keywords?: string[]
  scripts?: Record<string, string>
  dependencies?: object
  devDependencies?: object
  optionalDependencies?: object
}

export const KEYWORD = 'exed-plugin'

/** Empty for a folder that has no package.json. */
export function manifestOf(folder: string): Manifest {
  const file = join(folder, 'package.json')
  if (!existsSync(file)) return {}
  try {
    return (JSON.parse(decodeText(readFileSync(file))) as Manifest | null) ?? {}
  } catch (error) {
    throw new StartupError(`cannot read ${file}: ${messageOf(error)}`)
  }
}

/** The file to import for a plugin's location. */
export function entryFile(location: string): string {
  if (!statSync(location).isDirectory()) return location
  const { exports, main, scripts } = manifestOf(location)
  const file = resolve(location, exportTarget(exports) ?? main ?? 'index.js')
  if (scripts?.build && !existsSync(file))
    throw new Error(`${file} is not built yet; run "npm install" and "npm run build" in its package`)
  return file
}

function exportTarget(exports: unknown): string | undefined {
  if (typeof exports === 'string') return exports
  if (typeof exports !== 'object' || exports === null) return undefined
  const conditions = exports as Record<string, unknown>
  return exportTarget(conditions['.'] ?? conditions.node ?? conditions.import ?? conditions.default)
}
