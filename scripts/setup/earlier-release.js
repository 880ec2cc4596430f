import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, run, say } from './shell.js'

/** The last commit of each earlier format of request. */
const COMMITS = { 1: '7bfcdcb', 2: '869ca86', 3: '7a4ef5b' }

/** @param {keyof typeof COMMITS} format */
const homeOf = (format) => join(root, '.cache', `exed-${COMMITS[format]}`)

/** @param {keyof typeof COMMITS} format */
export const earlierExed = (format) => join(homeOf(format), 'bin', 'exed')

/** Builds them from this repository's history, so that a test can run old and new processes on one Redis. */
export function ensureEarlierReleases() {
  for (const format of /** @type {const} */ ([1, 2, 3])) ensureEarlierRelease(format)
}

/**
 * @param {keyof typeof COMMITS} format
 * @returns {string} its exed command
 */
export function ensureEarlierRelease(format) {
  build(COMMITS[format], homeOf(format))
  return earlierExed(format)
}

/**
 * @param {string} commit
 * @param {string} home
 */
function build(commit, home) {
  const complete = join(home, 'complete')
  if (existsSync(complete)) return
  say(`building EXEd ${commit} in .cache`)
  rmSync(home, { recursive: true, force: true })
  mkdirSync(home, { recursive: true })
  const archive = join(home, 'source.tar')
  run(['git', 'archive', '--output', archive, commit])
  run(['tar', '-xf', archive], { cwd: home })
  run([process.execPath, 'scripts/setup.js'], { cwd: home })
  writeFileSync(complete, '')
}
