import { join } from 'node:path'
import { ensureEnvironment } from './pythons.js'
import { root } from './shell.js'

const HOME = join(root, '.cache', 'schemathesis')

export const SCHEMATHESIS = join(HOME, 'bin', 'schemathesis')

export function ensureSchemathesis() {
  // One version, since another would make other requests from the same seed.
  ensureEnvironment('Schemathesis', HOME, ['3.13', '3.12', '3.11', '3.10'], ['schemathesis==4.32.5'])
}
