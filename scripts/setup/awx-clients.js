import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { ensureEnvironment } from './pythons.js'
import { isInstalled, root, run, say } from './shell.js'

const HOME = join(root, '.cache', 'awx-clients')
const COLLECTION = 'ansible_collections/awx'

export const AWX_CLIENTS = join(HOME, 'bin')
export const AWX_COLLECTIONS = join(root, '.cache', 'awx-collection')

export function ensureAwxClients() {
  // awxkit imports pkg_resources, which later releases of setuptools lack.
  const packages = ['awxkit==24.6.1', 'setuptools<80', 'ansible-rulebook==1.1.7']
  ensureEnvironment("AWX's clients", HOME, ['3.11', '3.12', '3.10'], packages)
  ensureCollection()
}

/** Installed, Debian's package would put hundreds of collections on the path of the system's Ansible. */
function ensureCollection() {
  if (existsSync(join(AWX_COLLECTIONS, COLLECTION))) return
  if (!isInstalled('apt-get'))
    throw new Error("the wide tests get awx.awx from Debian's archive, with apt-get")
  say('installing the collection awx.awx into .cache')
  const scratch = join(AWX_COLLECTIONS, 'scratch')
  rmSync(AWX_COLLECTIONS, { recursive: true, force: true })
  mkdirSync(scratch, { recursive: true })
  // With lists of its own, since the system's may be absent or stale, and only root can renew those.
  const lists = join(AWX_COLLECTIONS, 'lists')
  mkdirSync(join(lists, 'partial'), { recursive: true })
  const options = [`Dir::State::Lists=${lists}`, `Dir::Cache=${lists}`, 'APT::Sandbox::User=root']
  const apt = ['apt-get', '-qq', ...options.flatMap((option) => ['-o', option])]
  run([...apt, 'update'])
  run([...apt, 'download', 'ansible'], { cwd: scratch })
  const inside = `./usr/lib/python3/dist-packages/${COLLECTION}`
  const unpack = 'dpkg-deb --fsys-tarfile "$0" | tar -x "$1"'
  run(['sh', '-c', unpack, readdirSync(scratch)[0] ?? '', inside], { cwd: scratch })
  mkdirSync(join(AWX_COLLECTIONS, 'ansible_collections'))
  renameSync(join(scratch, inside), join(AWX_COLLECTIONS, COLLECTION))
  for (const directory of [scratch, lists]) rmSync(directory, { recursive: true })
}
