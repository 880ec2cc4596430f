// Runs the slow tests, those of Ansible on each of its releases, Salt's, and the store's on Valkey.
// Arguments pick runs by a part of their name.
import { spawn } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { delimiter, join } from 'node:path'
import { environmentOf, RELEASES } from './setup/ansible-releases.js'
import { NETWORK_RELEASES, networkHome } from './setup/network.js'
import { SALT_RELEASES } from './setup/salt-releases.js'
import { root } from './setup/shell.js'
import { VALKEY_AS_REDIS } from './setup/valkey.js'

const LONGEST_RUN_SECONDS = 1800
const IN_FULL = ['2.16', '2.19']

/** @param {string} directory */
const testsIn = (directory) =>
  readdirSync(join(root, directory))
    .filter((name) => /\.(test|wide)\.js$/.test(name))
    .map((name) => join(directory, name))
const ansible = (/** @type {string} */ name) => `packages/executor-ansible/test/${name}.js`

const releases = Object.keys(RELEASES)
const DIFFERENTIAL = ['wide/differential.wide', 'wide/generated.wide'].map(ansible)
const SLOW = testsIn('packages/executor-ansible/test/wide').filter((file) => !file.includes('short'))
const SLOW_AMONG_OTHERS = [
  'test',
  'test/projects',
  ...readdirSync(join(root, 'packages')).map((name) => `packages/${name}/test`),
]
  .filter((directory) => existsSync(join(root, directory)))
  .flatMap(testsIn)
  .filter((file) => file.endsWith('.wide.js'))
  // It runs on the newest Ansible. On the installed one, Gitea's test follows a role's branch.
  .filter((file) => file !== ansible('branches.wide'))
const TASKS = ['task-release', 'task-rolling-restart']
  .flatMap((name) => testsIn(`packages/${name}/test`))
  .filter((file) => !/record|shared-paths/.test(file))
const USING_ANSIBLE = [
  ...TASKS,
  ...['executor-ansible', 'executor-ssh', 'cli'].flatMap((name) => testsIn(`packages/${name}/test`)),
  'packages/api/test/plans.test.js',
  'packages/worker/test/worker-faults.test.js',
  'test/demo.test.js',
  'test/zero-downtime.test.js',
].filter(
  (file) => !/differential|environment|embedded-redis|init|plugins|health|cli\/test\/runbooks/.test(file),
)

const USING_REDIS = [
  ...['store', 'worker'].flatMap((name) => testsIn(`packages/${name}/test`)),
  'packages/api/test/jobs.test.js',
  'packages/runbooks/test/runs.test.js',
  'test/formats.test.js',
  'test/wide/failover.wide.js',
].filter((file) => !/cron|worker-faults/.test(file))

/** @param {string} release */
function filesFor(release) {
  if (release === releases.at(-1)) return [...SLOW, ...USING_ANSIBLE]
  return [...(IN_FULL.includes(release) ? DIFFERENTIAL : []), ansible('wide/short.wide')]
}

const isLong = (/** @type {{ file: string }} */ { file }) =>
  Number(/differential|release-crashes|image/.test(file))
const wanted = process.argv.slice(2)
/**
 * @param {string[]} files
 * @param {string} what
 * @param {Record<string, string>} env
 */
const runsOf = (files, what, env = {}) => files.map((file) => ({ file, env, name: `${file} (${what})` }))
const firstOnPath = (/** @type {string} */ directory) => ({ PATH: directory + delimiter + process.env.PATH })
const runs = [
  ...runsOf([...SLOW, ...testsIn('test/wide'), ...SLOW_AMONG_OTHERS], 'installed'),
  ...releases
    .toReversed()
    .flatMap((release) =>
      runsOf(filesFor(release), `Ansible ${release}`, firstOnPath(join(environmentOf(release), 'bin'))),
    ),
  ...Object.keys(SALT_RELEASES).flatMap((release) =>
    runsOf(testsIn('packages/executor-salt/test/wide'), `Salt ${release}`, { SALT_RELEASE: release }),
  ),
  ...Object.keys(NETWORK_RELEASES).flatMap((release) =>
    runsOf(
      [ansible('devices/devices.wide')],
      `Ansible ${release}`,
      firstOnPath(join(networkHome(release), 'bin')),
    ),
  ),
  ...runsOf(USING_REDIS, 'Valkey', firstOnPath(VALKEY_AS_REDIS)),
  ...runsOf(TASKS, 'BusyBox', { FLEET_BUSYBOX: '1' }),
]
  .filter(({ name }) => wanted.every((part) => name.includes(part)))
  .toSorted((a, b) => isLong(b) - isLong(a))

/** @param {(typeof runs)[number]} run */
async function passes({ file, name, ...run }) {
  const env = { ...process.env, ...run.env, TAP_TIMEOUT: `${LONGEST_RUN_SECONDS}` }
  const started = performance.now()
  const child = spawn(process.execPath, [file], { cwd: root, env, stdio: ['ignore', 'pipe', 'pipe'] })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
  const timer = setTimeout(() => child.kill('SIGKILL'), (LONGEST_RUN_SECONDS + 60) * 1000)
  const code = await new Promise((resolve) => child.on('close', resolve))
  clearTimeout(timer)
  const assertions = output.match(/^ *ok \d+/gm)?.length ?? 0
  const passed = code === 0 && assertions > 0
  if (!passed) console.log(output)
  const seconds = Math.round((performance.now() - started) / 1000)
  console.log(`${passed ? 'PASS' : 'FAIL'} ${name}: ${assertions} ok, ${seconds} s`)
  return passed
}

const queue = runs.values()
let failed = 0
async function lane() {
  for (const run of queue) if (!(await passes(run))) failed++
}
// One more than the cores, since many of the tests spend their time waiting for a lease to run out.
await Promise.all(Array.from({ length: Math.min(availableParallelism() + 1, 4) }, lane))
console.log(`${runs.length - failed} passed, ${failed} failed`)
process.exitCode = failed > 0 || runs.length === 0 ? 1 : 0
