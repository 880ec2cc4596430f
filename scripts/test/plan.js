// Turns the matrix into runs, each of one file on one platform.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { minimatch } from 'minimatch'
import { NEWEST } from '../setup/ansible-releases.js'
import { root } from '../setup/shell.js'
import { LONGEST, SUITES } from './matrix.js'
import { ansible, INSTALLED } from './platforms.js'

/** @typedef {{ file: string, platform: import('./platforms.js').Platform, name: string }} Run */

/**
 * The checkout's own files, without what is installed or built.
 * @returns {string[]}
 */
export function filesIn(directory = '') {
  return readdirSync(join(root, directory), { withFileTypes: true }).flatMap((entry) => {
    const path = join(directory, entry.name)
    if (!entry.isDirectory()) return [path]
    return /^(\.|node_modules$|dist$)/.test(entry.name) || path === 'lib' ? [] : filesIn(path)
  })
}

export const scriptsIn = (directory = '') => filesIn(directory).filter((file) => /\.[cm]?[jt]sx?$/.test(file))

export const TEST_FILES = scriptsIn().filter((file) => /\.(test|wide)\.js$/.test(file))

/**
 * @param {string} file
 * @param {string[]} patterns
 */
export const isAmong = (file, patterns) => patterns.some((pattern) => minimatch(file, pattern))

/** @param {import('./matrix.js').Suite} suite */
const filesOf = ({ files, except = [] }) =>
  TEST_FILES.filter((file) => isAmong(file, files) && !isAmong(file, except))

/**
 * @param {string} file
 * @param {Run['platform']} platform
 */
const runOf = (file, platform) => ({ file, platform, name: `${file} (${platform.name})` })

/** @param {'ci' | 'rest'} column */
function runsIn(column) {
  const runs = SUITES.flatMap((suite) =>
    (suite[column] ?? []).flatMap((platform) => filesOf(suite).map((file) => runOf(file, platform))),
  )
  return [...new Map(runs.map((run) => [run.name, run])).values()]
}

const ci = runsIn('ci')
const rest = runsIn('rest').filter(({ name }) => !ci.some((run) => run.name === name))
const newest = ci.filter(
  ({ file, platform }) => file.endsWith('.test.js') && platform.name === ansible(NEWEST).name,
)

/** CI is `newest` and `wide`, and the whole matrix is those and `rest`. */
export const PARTS = {
  quick: newest.map(({ file }) => runOf(file, INSTALLED)),
  newest,
  wide: ci.filter((run) => !newest.includes(run)),
  rest,
  all: [...ci, ...rest],
}

/** @param {Run[]} runs */
export function longestFirst(runs) {
  const rank = (/** @type {Run} */ { file }) => [...LONGEST, '**'].findIndex((each) => minimatch(file, each))
  return runs.toSorted((a, b) => rank(a) - rank(b))
}

/**
 * Installs what these runs need, and no more.
 * @param {Run[]} runs
 */
export function install(runs) {
  const isRun = (/** @type {string} */ file) => runs.some((run) => run.file === file)
  const needs = SUITES.filter((suite) => filesOf(suite).some(isRun)).flatMap((suite) => suite.needs ?? [])
  for (const need of new Set([...runs.map(({ platform }) => platform.install), ...needs])) need()
}
