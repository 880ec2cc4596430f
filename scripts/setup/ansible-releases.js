import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { findPython } from './pythons.js'
import { root, run, say } from './shell.js'

/** The releases of ansible-core that the wide tests run on, oldest first, and the Pythons that each can use. */
export const RELEASES = {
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
  const plans = Object.entries(RELEASES)
    .filter(([release]) => wanted.includes(release) && !existsSync(join(environmentOf(release), 'complete')))
    .map(([release, versions]) => ({ release, versions, python: firstPython(versions) }))
  const missing = plans
    .filter(({ python }) => !python)
    .map(({ release, versions }) => `ansible-core ${release} needs Python ${versions.join(' or ')}`)
  if (missing.length > 0) {
    throw new Error(
      `${missing.join('; ')}. None with the venv module is on the PATH or in pyenv; install one, as with "pyenv install"`,
    )
  }

  for (const { release, python = '' } of plans) {
    say(`installing ansible-core ${release} into .cache`)
    const home = environmentOf(release)
    rmSync(home, { recursive: true, force: true })
    run([python, '-m', 'venv', home])
    run([...pipInstallOf(release), `ansible-core==${release}.*`])
    writeFileSync(join(home, 'complete'), '')
  }
}

/** @param {string[]} versions */
function firstPython(versions) {
  for (const version of versions) {
    const python = findPython(version, ['venv', 'ensurepip'])
    if (python) return python
  }
  return undefined
}
