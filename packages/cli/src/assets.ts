import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

/** The checkout, or the installed package. */
export const ROOT = fileURLToPath(new URL('../../../', import.meta.url))

export const MANIFEST = JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8')) as {
  version: string
  devDependencies: Record<string, string>
}

export const VERSION = MANIFEST.version

export const PACKAGES = fileURLToPath(new URL('../../', import.meta.url))
