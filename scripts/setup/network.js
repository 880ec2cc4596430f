import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { NEWEST, OLDEST, RELEASES } from './ansible-releases.js'
import { ensureEnvironment } from './pythons.js'
import { root, run } from './shell.js'

/** For the oldest and the newest ansible-core: its Pythons, and the `ansible` package whose collections suit it. */
const NETWORK_RELEASES = {
  [OLDEST]: { pythons: Object.values(RELEASES).at(0) ?? [], bundle: 'ansible==7.*', ssh: 'paramiko<4' },
  [NEWEST]: { pythons: Object.values(RELEASES).at(-1) ?? [], bundle: 'ansible', ssh: 'ansible-pylibssh' },
}

const COLLECTIONS = ['ansible/netcommon', 'ansible/utils', 'cisco/ios']
const EXTRACT = `import sys, sysconfig, zipfile
wheel, wanted = zipfile.ZipFile(sys.argv[1]), tuple(sys.argv[2:])
wheel.extractall(sysconfig.get_path("purelib"), [name for name in wheel.namelist() if name.startswith(wanted)])`

/** @param {string} release */
export const networkHome = (release) => join(root, '.cache', `network-${release}`)
export const FAKENOS = join(root, '.cache', 'fakenos')

/**
 * A stand-in router, and an Ansible that can talk to it.
 * @param {string} release
 */
export function ensureNetwork(release) {
  const [home, needs] = [networkHome(release), NETWORK_RELEASES[release]]
  if (!needs) throw new Error(`no collections for devices are chosen for ansible-core ${release}`)
  const packages = [`ansible-core==${release}.*`, needs.ssh]
  ensureEnvironment('FakeNOS', FAKENOS, ['3.13', '3.12', '3.11'], ['fakenos==1.2.1'])
  ensureEnvironment(`ansible-core ${release} for devices`, home, needs.pythons, packages)
  if (!existsSync(join(home, 'has-collections'))) addCollections(home, needs.bundle)
}

/**
 * The whole bundle would take half a gigabyte.
 * @param {string} home
 * @param {string} bundle
 */
function addCollections(home, bundle) {
  const [python, downloads] = [join(home, 'bin', 'python'), join(home, 'downloads')]
  const quietly = ['--quiet', '--disable-pip-version-check']
  rmSync(downloads, { recursive: true, force: true })
  run([python, '-m', 'pip', 'download', ...quietly, '--no-deps', '--dest', downloads, bundle])
  const wheel = join(downloads, readdirSync(downloads)[0] ?? '')
  run([python, '-c', EXTRACT, wheel, ...COLLECTIONS.map((name) => `ansible_collections/${name}/`)])
  rmSync(downloads, { recursive: true })
  writeFileSync(join(home, 'has-collections'), '')
}
