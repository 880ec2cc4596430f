import { join } from 'node:path'
import { ensureEnvironment } from './pythons.js'
import { root } from './shell.js'

/** The releases of Salt that the wide tests run on, oldest first, and the Pythons that each can use. */
export const SALT_RELEASES = { 3006: ['3.10', '3.11'], 3008: ['3.13', '3.12', '3.11', '3.10'] }

export const NEWEST_SALT = Object.keys(SALT_RELEASES).at(-1) ?? ''

/** @param {string} release */
export const saltHome = (release) => join(root, '.cache', `salt-${release}`)

/** Makes a virtual environment for each release, from PyPI. */
export function ensureSaltReleases(wanted = Object.keys(SALT_RELEASES)) {
  for (const [release, versions] of Object.entries(SALT_RELEASES)) {
    if (wanted.includes(release))
      ensureEnvironment(`Salt ${release}`, saltHome(release), versions, [`salt==${release}.*`, 'CherryPy'])
  }
}
