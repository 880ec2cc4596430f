import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ask, root, run, say } from './shell.js'

const home = join(root, '.cache', 'ansible-2.19')
const DEBIAN_KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg'

/** Unpacks ansible-core 2.19 into the checkout, so that tests can run on it beside the installed one. */
export function ensureNewerAnsible() {
  if (existsSync(home)) return
  say('fetching ansible-core 2.19 into .cache, for the tests')
  const staging = `${home}.part`
  rmSync(staging, { recursive: true, force: true })
  mkdirSync(staging, { recursive: true })
  const mirror = debianMirror()
  if (mirror) unpackFromDebian(mirror, staging)
  else installWithPip(staging)
  renameSync(staging, home)
}

function debianMirror() {
  if (!existsSync(DEBIAN_KEYRING)) return undefined
  const configured = ask([
    'apt-get',
    'indextargets',
    '--no-release-info',
    '--format',
    '$(REPO_URI) $(COMPONENT)',
  ])
  return configured?.match(/^(\S+\/debian\/?) main$/m)?.[1]
}

/**
 * Uses a private source list and cache, which leaves the machine's own apt state alone.
 * @param {string} mirror
 * @param {string} staging
 */
function unpackFromDebian(mirror, staging) {
  const apt = join(staging, 'apt')
  mkdirSync(join(apt, 'lists', 'partial'), { recursive: true })
  writeFileSync(join(apt, 'sources.list'), `deb [signed-by=${DEBIAN_KEYRING}] ${mirror} trixie main\n`)
  const options = Object.entries({
    'Dir::Etc::SourceList': join(apt, 'sources.list'),
    'Dir::Etc::SourceParts': '-',
    'Dir::State::Lists': join(apt, 'lists'),
    'Dir::State::status': '/dev/null',
    'Dir::Cache': apt,
    'APT::Sandbox::User': 'root',
  }).flatMap(([key, value]) => ['-o', `${key}=${value}`])
  run(['apt-get', '-qq', ...options, 'update'])
  run(['apt-get', '-qq', ...options, 'download', 'ansible-core'], { cwd: apt })
  const archive = readdirSync(apt).find((name) => name.endsWith('.deb')) ?? ''
  run(['dpkg', '-x', join(apt, archive), join(apt, 'root')])
  renameSync(join(apt, 'root/usr/lib/python3/dist-packages'), join(staging, 'lib'))
  renameSync(join(apt, 'root/usr/bin'), join(staging, 'bin'))
  rmSync(apt, { recursive: true })
  const python = readFileSync(join(staging, 'bin', 'ansible'), 'utf8').match(/^#!\s*(\S+)/)?.[1] ?? 'python3'
  run([python, '-m', 'compileall', '-qq', '-j0', join(staging, 'lib', 'ansible')])
}

/** @param {string} staging */
function installWithPip(staging) {
  run([
    'python3',
    '-m',
    'pip',
    'install',
    '--quiet',
    '--target',
    join(staging, 'lib'),
    'ansible-core==2.19.*',
  ])
  renameSync(join(staging, 'lib', 'bin'), join(staging, 'bin'))
}
