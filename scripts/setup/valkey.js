import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ask, root, run, say } from './shell.js'

const DEBIAN_KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg'
const home = join(root, '.cache', 'valkey')

/** Has Valkey under the name redis-server, for the front of a PATH. */
export const VALKEY_AS_REDIS = join(home, 'bin')

export function ensureValkey() {
  if (existsSync(join(VALKEY_AS_REDIS, 'redis-server'))) return
  rmSync(home, { recursive: true, force: true })
  mkdirSync(VALKEY_AS_REDIS, { recursive: true })
  const server = ask(['sh', '-c', 'command -v valkey-server'])?.trim() ?? unpackFromBackports()
  symlinkSync(server, join(VALKEY_AS_REDIS, 'redis-server'))
}

/** Uses a private source list and cache, which leaves the machine's own apt state alone. */
function unpackFromBackports() {
  const sources = ask(['apt-get', 'indextargets', '--no-release-info', '--format', '$(REPO_URI) $(RELEASE)'])
  const mirror = sources?.match(/^(\S+\/debian\/?) bookworm$/m)?.[1]
  if (!mirror) throw new Error('the wide tests need valkey-server; install it, then run this again')
  say('fetching Valkey from bookworm-backports into .cache, for the wide tests')
  const apt = join(home, 'apt')
  mkdirSync(join(apt, 'lists', 'partial'), { recursive: true })
  writeFileSync(
    join(apt, 'sources.list'),
    `deb [signed-by=${DEBIAN_KEYRING}] ${mirror} bookworm-backports main\n`,
  )
  const options = Object.entries({
    'Dir::Etc::SourceList': join(apt, 'sources.list'),
    'Dir::Etc::SourceParts': '-',
    'Dir::State::Lists': join(apt, 'lists'),
    'Dir::State::status': '/dev/null',
    'Dir::Cache': apt,
    'APT::Sandbox::User': 'root',
  }).flatMap(([key, value]) => ['-o', `${key}=${value}`])
  run(['apt-get', '-qq', ...options, 'update'])
  run(['apt-get', '-qq', ...options, 'download', 'valkey-server', 'valkey-tools'], { cwd: apt })
  for (const archive of readdirSync(apt).filter((name) => name.endsWith('.deb')))
    run(['dpkg', '-x', join(apt, archive), join(home, 'root')])
  rmSync(apt, { recursive: true })
  return join(home, 'root/usr/bin/valkey-server')
}
