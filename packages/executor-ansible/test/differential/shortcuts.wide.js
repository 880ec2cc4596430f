import t from 'tap'
import { SHORTCUTS } from './cases.js'
import { differential } from './suite.js'

await differential(t, SHORTCUTS, { cachesFacts: false })
