// Runs a part of the matrix in test/matrix.js: --quick, --newest, --wide, --all or --rest, whichever comes last.
// Other words pick runs by a part of their name. --list only names the runs, and --install only installs for them.
import { spawn } from 'node:child_process'
import { root, say } from './setup/shell.js'
import { environmentFor, shareCompiledModules } from './test/environment.js'
import { keepCoresBusy } from './test/lanes.js'
import { install, longestFirst, PARTS } from './test/plan.js'

const LONGEST_RUN_SECONDS = 1800

const words = process.argv.slice(2).filter((word) => !word.startsWith('--'))
const flags = process.argv.slice(2).flatMap((word) => /^--(.*)/.exec(word)?.[1] ?? [])
const parts = new Map(Object.entries(PARTS))
const secondsSince = (/** @type {number} */ start) => Math.round((performance.now() - start) / 1000)

/**
 * @param {import('./test/plan.js').Run} run
 * @param {NodeJS.ProcessEnv} env
 */
async function passes({ file, name }, env) {
  const started = performance.now()
  const child = spawn(process.execPath, ['--import=./scripts/test/strict-tap.js', file], {
    cwd: root,
    env: { ...env, TAP_TIMEOUT: `${LONGEST_RUN_SECONDS}` },
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
  const timer = setTimeout(() => child.kill('SIGKILL'), (LONGEST_RUN_SECONDS + 60) * 1000)
  const code = await new Promise((resolve) => child.on('close', resolve))
  clearTimeout(timer)
  const assertions = output.match(/^ *ok \d+/gm)?.length ?? 0
  const skips = /^ *(ok \d+|1\.\.0).* # (SKIP|TODO)/m.test(output)
  const passed = code === 0 && assertions > 0 && !skips
  if (!passed) console.log(output)
  console.log(`${passed ? 'PASS' : 'FAIL'} ${name}: ${assertions} ok, ${secondsSince(started)} s`)
  return passed
}

function chosenRuns() {
  const unknown = flags.find((flag) => !['list', 'install'].includes(flag) && !parts.has(flag))
  if (unknown)
    throw new Error(`--${unknown} is none of --list, --install, --${[...parts.keys()].join(', --')}`)
  const part = parts.get(flags.findLast((flag) => parts.has(flag)) ?? '') ?? PARTS.quick
  const runs = part.filter(({ name }) => words.every((word) => name.includes(word)))
  if (runs.length === 0) throw new Error(`no run has ${words.join(' and ')} in its name`)
  return longestFirst(runs)
}

/** @param {import('./test/plan.js').Run[]} runs */
async function runAll(runs) {
  install(runs)
  const compiledModules = shareCompiledModules()
  const started = performance.now()
  /** @type {string[]} */
  const failed = []
  await keepCoresBusy(runs, async (run) => {
    if (!(await passes(run, environmentFor(run, compiledModules)))) failed.push(run.name)
  })
  console.log(`\nThe tests took ${secondsSince(started)} s.`)
  for (const name of failed) console.log(`FAIL ${name}`)
  console.log(`${runs.length - failed.length} passed, ${failed.length} failed`)
  process.exitCode = failed.length > 0 ? 1 : 0
}

try {
  if (flags.includes('list')) for (const { name } of chosenRuns()) console.log(name)
  else if (flags.includes('install')) install(chosenRuns())
  else await runAll(chosenRuns())
} catch (error) {
  say(error instanceof Error ? error.message : String(error))
  process.exitCode = 1
}
