import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { findPython } from './pythons.js'
import { root, run, say } from './shell.js'

/** The releases of Salt that the wide tests run on, oldest first, and the Pythons that each can use. */
export const SALT_RELEASES = { 3006: ['3.10', '3.11'], 3008: ['3.12', '3.11', '3.13', '3.10'] }

export const NEWEST_SALT = Object.keys(SALT_RELEASES).at(-1) ?? ''

/** @param {string} release */
export const saltHome = (release) => join(root, '.cache', `salt-${release}`)

/** Makes a virtual environment for each release, from PyPI. */
export function ensureSaltReleases(wanted = Object.keys(SALT_RELEASES)) {
  for (const [release, versions] of Object.entries(SALT_RELEASES)) {
    const home = saltHome(release)
    if (!wanted.includes(release) || existsSync(join(home, 'complete'))) continue
    const python = versions.map((version) => findPython(version, ['venv', 'ensurepip'])).find(Boolean)
    if (!python)
      throw new Error(`Salt ${release} needs Python ${versions.join(' or ')}, on the PATH or in pyenv`)
    say(`installing Salt ${release} into .cache`)
    rmSync(home, { recursive: true, force: true })
    run([python, '-m', 'venv', home])
    run([
      join(home, 'bin', 'pip'),
      'install',
      '--quiet',
      '--disable-pip-version-check',
      `salt==${release}.*`,
      'CherryPy',
    ])
    writeFileSync(join(home, 'complete'), '')
  }
}
