import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { ensureEnvironment } from './pythons.js'
import { ask, root, run } from './shell.js'

/** The releases of ansible-core that the tests run on, oldest first, and the Pythons that each can use. */
export const RELEASES = {
  2.14: ['3.11', '3.10', '3.9'],
  2.15: ['3.11', '3.10', '3.9'],
  2.16: ['3.11', '3.12', '3.10'],
  2.17: ['3.11', '3.12', '3.10'],
  2.18: ['3.11', '3.12', '3.13'],
  2.19: ['3.11', '3.12', '3.13'],
  '2.20': ['3.12', '3.13', '3.14'],
  2.21: ['3.12', '3.13', '3.14'],
  2.22: ['3.13', '3.14', '3.15'],
}

/** @param {string} release */
export const environmentOf = (release) => join(root, '.cache', `ansible-${release}`)

export const OLDEST = Object.keys(RELEASES).at(0) ?? ''
export const NEWEST = Object.keys(RELEASES).at(-1) ?? ''
export const MITOGEN = join(root, '.cache', 'mitogen')

/** @param {string} release */
const pipInstallOf = (release) => [
  join(environmentOf(release), 'bin', 'pip'),
  'install',
  '--quiet',
  '--disable-pip-version-check',
]

/** The benchmark's peer, in its newest version. It is kept out of the environment that EXEd runs from. */
export function ensureMitogen() {
  ensureAnsibleReleases([NEWEST])
  rmSync(MITOGEN, { recursive: true, force: true })
  run([...pipInstallOf(NEWEST), '--target', MITOGEN, 'mitogen'])
}

/** Makes a virtual environment for each release, from PyPI. */
export function ensureAnsibleReleases(wanted = Object.keys(RELEASES)) {
  for (const [release, versions] of Object.entries(RELEASES)) {
    const packages = [`ansible-core==${release}.*`]
    if (wanted.includes(release))
      ensureEnvironment(`ansible-core ${release}`, environmentOf(release), versions, packages)
  }
}

/** @type {string | undefined} */
let versionOnPath

/** @param {string} release */
export function isOnPath(release) {
  versionOnPath ??= ask(['ansible', '--version']) ?? ''
  return versionOnPath.includes(`[core ${release}.`)
}
