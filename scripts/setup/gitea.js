import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { isInstalled, root, run, say } from './shell.js'

const HOME = join(root, '.cache', 'gitea')

export const GITEA = join(HOME, 'bin', 'gitea')

export function ensureGitea() {
  if (existsSync(join(HOME, 'complete'))) return
  if (!isInstalled('micromamba'))
    throw new Error('the wide tests get Gitea from conda-forge; install micromamba, then run this again')
  say('installing Gitea into .cache')
  rmSync(HOME, { recursive: true, force: true })
  // It needs only git, and is to use the one that EXEd does.
  const only = ['--override-channels', '--channel', 'conda-forge', '--no-deps']
  run(['micromamba', 'create', '--quiet', '--yes', '--prefix', HOME, ...only, 'gitea=1.25'])
  writeFileSync(join(HOME, 'complete'), '')
}
