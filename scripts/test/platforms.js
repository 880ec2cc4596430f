// What a test can run on: how each is installed, and the environment that selects it.
import { delimiter, join } from 'node:path'
import { ensureAnsibleReleases, environmentOf, isOnPath } from '../setup/ansible-releases.js'
import { ensureNetwork, networkHome } from '../setup/network.js'
import { ensureSaltReleases } from '../setup/salt-releases.js'
import { ensureValkey, VALKEY_AS_REDIS } from '../setup/valkey.js'

/** @typedef {{ name: string, install: () => void, env: () => Record<string, string> }} Platform */

const firstOnPath = (/** @type {string} */ directory) => ({ PATH: directory + delimiter + process.env.PATH })

/** @type {Platform} */
export const INSTALLED = { name: 'installed', install() {}, env: () => ({}) }

/** @type {Platform} */
export const VALKEY = { name: 'Valkey', install: ensureValkey, env: () => firstOnPath(VALKEY_AS_REDIS) }

/** @type {Platform} */
export const BUSYBOX = { name: 'BusyBox', install() {}, env: () => ({ FLEET_BUSYBOX: '1' }) }

/**
 * The system's own, if it is that release, since a distribution lays it out in its own way.
 * @param {string} release
 * @returns {Platform}
 */
export const ansible = (release) => ({
  name: `Ansible ${release}`,
  install: () => ensureAnsibleReleases(isOnPath(release) ? [] : [release]),
  env: () => (isOnPath(release) ? {} : firstOnPath(join(environmentOf(release), 'bin'))),
})

/**
 * For the differential suite.
 * @param {string} release of Ansible
 * @returns {Platform}
 */
export const sandboxed = (release) => ({
  ...ansible(release),
  name: `Ansible ${release} in a sandbox`,
  env: () => ({ ...ansible(release).env(), IN_SANDBOX: '1' }),
})

/**
 * @param {string} release of Ansible
 * @returns {Platform}
 */
export const devices = (release) => ({
  name: `Ansible ${release} for devices`,
  install: () => ensureNetwork(release),
  env: () => firstOnPath(join(networkHome(release), 'bin')),
})

/**
 * @param {string} release
 * @returns {Platform}
 */
export const salt = (release) => ({
  name: `Salt ${release}`,
  install: () => ensureSaltReleases([release]),
  env: () => ({ SALT_RELEASE: release }),
})
