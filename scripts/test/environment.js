// The environment of a run, without what only makes its processes slow to start.
import { chmodSync, copyFileSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ONLINE } from './matrix.js'
import { isAmong } from './plan.js'

/** A folder for the PYTHONPATH, which ends with this process. */
export function shareCompiledModules() {
  const folder = mkdtempSync(join(tmpdir(), 'exed-compiled-'))
  process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }))
  chmodSync(folder, 0o755)
  copyFileSync(new URL('sitecustomize.py', import.meta.url), join(folder, 'sitecustomize.py'))
  // The folder itself must not change: a link's helper would take that for an installation, and log in anew.
  for (const below of ['compiled', '__pycache__']) mkdirSync(join(folder, below))
  return folder
}

/**
 * @param {import('./plan.js').Run} run
 * @param {string} compiledModules
 */
export function environmentFor({ file, platform }, compiledModules) {
  /** @type {NodeJS.ProcessEnv} */
  const env = { ...process.env, PYTHONPATH: compiledModules, FLEET_PYTHONPATH: compiledModules }
  // With it, Python reads a piped module one byte at a time.
  delete env.PYTHONUNBUFFERED
  // With it, EXEd's own Python is compiled anew for each start and each run.
  delete env.PYTHONDONTWRITEBYTECODE
  // Reading these doubles the time that Node takes to start.
  if (!isAmong(file, ONLINE)) delete env.NODE_EXTRA_CA_CERTS
  return { ...env, ...platform.env() }
}
