// Runs the slow tests, and those of Ansible on each of its releases. Arguments pick runs by a part of their name.
import { spawn } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { delimiter, join } from 'node:path'
import { environmentOf, RELEASES } from './setup/ansible-releases.js'
import { root } from './setup/shell.js'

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
const USING_ANSIBLE = [
  ...['executor-ansible', 'executor-ssh', 'task-release', 'task-rolling-restart', 'cli'].flatMap((name) =>
    testsIn(`packages/${name}/test`),
  ),
  'packages/worker/test/worker-faults.test.js',
  'test/demo.test.js',
  'test/zero-downtime.test.js',
].filter((file) => file !== ansible('differential.test'))

/** @param {string} release */
function filesFor(release) {
  if (release === releases.at(-1)) return [...SLOW, ...USING_ANSIBLE]
  return [...(IN_FULL.includes(release) ? DIFFERENTIAL : []), ansible('wide/short.wide')]
}

const isLong = (/** @type {{ file: string }} */ { file }) => Number(file === DIFFERENTIAL[0])
const wanted = process.argv.slice(2)
const runs = [
  ...[...SLOW, ...testsIn('test/wide')].map((file) => ({ file, release: 'installed' })),
  ...releases.toReversed().flatMap((release) => filesFor(release).map((file) => ({ file, release }))),
]
  .map((run) => ({ ...run, name: `${run.file} (Ansible ${run.release})` }))
  .filter(({ name }) => wanted.every((part) => name.includes(part)))
  .toSorted((a, b) => isLong(b) - isLong(a))

/** @param {(typeof runs)[number]} run */
async function passes({ file, release, name }) {
  const first = release === 'installed' ? [] : [join(environmentOf(release), 'bin')]
  const env = {
    ...process.env,
    PATH: [...first, process.env.PATH].join(delimiter),
    TAP_TIMEOUT: `${LONGEST_RUN_SECONDS}`,
  }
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
await Promise.all(Array.from({ length: Math.min(availableParallelism(), 4) }, lane))
console.log(`${runs.length - failed} passed, ${failed} failed`)
process.exitCode = failed > 0 || runs.length === 0 ? 1 : 0
