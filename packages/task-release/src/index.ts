import { defineRelease } from '@exed/core'
import { reportRevisions } from './inspect.js'
import { Options } from './options.js'
import { release } from './release.js'
import { rollback } from './rollback.js'

export default defineRelease({
  name: 'release',
  type: 'common',
  description: 'Releases a git revision: builds it everywhere, then switches hosts in health-gated batches',
  options: Options,
  validate({ giturl }, action) {
    if (action === 'release' && !giturl) throw new Error('giturl is required')
  },
  supportsCheck: true,
  // Putting a large fleet back takes as long as switching it did.
  stopGrace: 3600,
  release,
  rollback,
  revision: reportRevisions,
})
