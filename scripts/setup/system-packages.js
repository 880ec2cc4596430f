import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline/promises'
import { postgresProgram } from './postgres.js'
import { ask, isInstalled, run, say } from './shell.js'

/** The programs that are needed, and the package that has each. */
const NEEDS = [
  {
    unlessSalt: true,
    programs: ['ansible-playbook'],
    apt: 'ansible-core',
    dnf: 'ansible-core',
    brew: 'ansible',
  },
  { programs: ['redis-server', 'valkey-server'], apt: 'redis-server', dnf: 'redis', brew: 'redis' },
  { unlessSalt: true, programs: ['ssh'], apt: 'openssh-client', dnf: 'openssh-clients', brew: 'openssh' },
  { for: 'tests', programs: ['sshd'], apt: 'openssh-server', dnf: 'openssh-server', brew: 'openssh' },
  { for: 'tests', programs: ['nginx'], apt: 'nginx-light', dnf: 'nginx', brew: 'nginx' },
  { for: 'tests', programs: ['slapd'], apt: 'slapd', dnf: 'openldap-servers', brew: 'openldap' },
  {
    for: 'tests',
    programs: [postgresProgram('initdb')],
    apt: 'postgresql',
    dnf: 'postgresql-server postgresql-contrib',
    brew: 'postgresql',
  },
  { for: 'tests', programs: ['openssl'], apt: 'openssl', dnf: 'openssl', brew: 'openssl' },
  { for: 'tests', programs: ['curl'], apt: 'curl', dnf: 'curl', brew: 'curl' },
  { for: 'bench', programs: ['clush'], apt: 'clustershell', dnf: 'clustershell', brew: 'clustershell' },
  {
    for: 'tests',
    programs: ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome'],
    apt: 'chromium-headless-shell',
    dnf: 'chromium',
    brew: 'chromium',
  },
  { for: 'lint', programs: ['flake8'], apt: 'flake8', dnf: 'python3-flake8', brew: 'flake8' },
  { for: 'tests', programs: ['zsh'], apt: 'zsh', dnf: 'zsh', brew: 'zsh' },
  { for: 'tests', programs: ['pgrep'], apt: 'procps', dnf: 'procps-ng', brew: 'proctools' },
  { for: 'tests', programs: ['/usr/share/zoneinfo/Asia'], apt: 'tzdata', dnf: 'tzdata', brew: 'tzdata' },
  { for: 'tests', programs: ['git-lfs'], apt: 'git-lfs', dnf: 'git-lfs', brew: 'git-lfs' },
  { for: 'wide', programs: ['busybox'], apt: 'busybox', dnf: 'busybox', brew: 'busybox' },
  { for: 'wide', programs: ['/lib/systemd/systemd'], apt: 'systemd', dnf: 'systemd', brew: 'systemd' },
  {
    for: 'wide',
    programs: ['java'],
    apt: 'default-jre-headless',
    dnf: 'java-17-openjdk-headless',
    brew: 'openjdk@17',
  },
  { for: 'wide', programs: ['buildah'], apt: 'buildah', dnf: 'buildah', brew: 'buildah' },
  { for: 'wide', programs: ['mmdebstrap'], apt: 'mmdebstrap', dnf: 'mmdebstrap', brew: 'mmdebstrap' },
  {
    for: 'wide',
    programs: ['docker-compose'],
    apt: 'docker-compose',
    dnf: 'docker-compose',
    brew: 'docker-compose',
  },
  { for: 'tests', programs: ['sshpass'], apt: 'sshpass', dnf: 'sshpass', brew: 'sshpass' },
  { for: 'tests', programs: ['bwrap'], apt: 'bubblewrap', dnf: 'bubblewrap', brew: 'bubblewrap' },
  { for: 'tests', programs: ['sudo'], apt: 'sudo', dnf: 'sudo', brew: 'sudo' },
]

/** What Debian's packages would start now and at every boot. EXEd starts its own. */
const SERVICES = new Map([
  ['redis-server', 'redis-server'],
  ['openssh-server', 'ssh'],
  ['nginx-light', 'nginx'],
  ['slapd', 'slapd'],
  ['postgresql', 'postgresql'],
])

/** @param {string[]} purposes what is wanted beside running the product */
export async function ensureSystemPackages(purposes) {
  const onlySalt = purposes.length === 0 && usesOnlySalt()
  const missing = NEEDS.filter((need) => !(onlySalt && need.unlessSalt)).filter(
    (need) => (!need.for || purposes.includes(need.for)) && !need.programs.some(isInstalled),
  )
  if (missing.length === 0) return

  const manager = /** @type {const} */ (['apt', 'dnf', 'brew']).find((name) =>
    isInstalled(name === 'apt' ? 'apt-get' : name),
  )
  if (!manager) {
    const list = missing.map(({ programs, apt }) => `${programs[0]} (often packaged as ${apt})`).join(', ')
    throw new Error(`no known package manager here; install ${list}, then run this again`)
  }
  const packages = [...new Set(missing.flatMap((need) => need[manager].split(' ')))]
  say(`installing with ${manager}: ${packages.join(' ')}`)
  if (!(await agreed()))
    throw new Error(`nothing was installed; install ${packages.join(' ')}, then run this again`)

  if (manager === 'brew') run(['brew', 'install', ...packages])
  else if (manager === 'dnf') run([...asRoot(packages), 'dnf', 'install', '-y', ...packages])
  else installWithApt(packages)
}

/** By the environment, or by an exed.conf in the directory from which npm was called. */
function usesOnlySalt() {
  const file = join(process.env.INIT_CWD ?? '.', 'exed.conf')
  const written = existsSync(file) ? /^\s*executor\s*[=:](.*)$/im.exec(readFileSync(file, 'utf8'))?.[1] : ''
  return /^\s*salt\s*$/i.test(process.env.EXED_RUNNER_EXECUTOR ?? written ?? '')
}

async function agreed() {
  if (!process.stdin.isTTY || !process.stderr.isTTY || process.env.CI) return true
  const terminal = createInterface({ input: process.stdin, output: process.stderr })
  const answer = await terminal.question('Go ahead? [Y/n] ').finally(() => terminal.close())
  return /^(y|yes|)$/i.test(answer.trim())
}

/** @param {string[]} packages */
function asRoot(packages) {
  if (process.getuid?.() === 0) return []
  if (!isInstalled('sudo')) throw new Error(`as root, install ${packages.join(' ')}, then run this again`)
  return process.stdin.isTTY ? ['sudo'] : ['sudo', '-n']
}

// Debian starts a service on installation unless this file forbids it.
const INSTALL_QUIETLY = `
policy=/usr/sbin/policy-rc.d
if [ ! -e $policy ]; then
  trap 'rm -f $policy' EXIT
  trap 'exit 1' HUP INT TERM
  printf '#!/bin/sh\\nexit 101\\n' > $policy && chmod 755 $policy
fi
apt-get -qq update
DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends "$@"`

/** @param {string[]} packages */
function installWithApt(packages) {
  const root = asRoot(packages)
  run([...root, 'sh', '-c', INSTALL_QUIETLY, 'install', ...packages])
  for (const service of packages.flatMap((name) => SERVICES.get(name) ?? [])) {
    for (const unit of [`${service}.service`, `${service}.socket`])
      ask([...root, 'systemctl', 'disable', unit])
    if (existsSync(`/etc/init.d/${service}`)) ask([...root, '/usr/sbin/update-rc.d', service, 'disable'])
  }
}
