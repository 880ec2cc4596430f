import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root, run, say } from './shell.js'

/** The last commit that knew only format 1. */
const COMMIT = '7bfcdcb'

export const EARLIER_RELEASE = join(root, '.cache', `exed-${COMMIT}`)

/** Builds it from this repository's history, so that a test can run old and new processes on one Redis. */
export function ensureEarlierRelease() {
  const complete = join(EARLIER_RELEASE, 'complete')
  if (existsSync(complete)) return
  say(`building EXEd ${COMMIT} in .cache, for the wide tests`)
  rmSync(EARLIER_RELEASE, { recursive: true, force: true })
  mkdirSync(EARLIER_RELEASE, { recursive: true })
  const archive = join(EARLIER_RELEASE, 'source.tar')
  run(['git', 'archive', '--output', archive, COMMIT])
  run(['tar', '-xf', archive], { cwd: EARLIER_RELEASE })
  run([process.execPath, 'scripts/setup.js'], { cwd: EARLIER_RELEASE })
  writeFileSync(complete, '')
}
