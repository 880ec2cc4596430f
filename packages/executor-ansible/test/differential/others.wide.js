import t from 'tap'
import { OTHERS } from './cases.js'
import { differential } from './suite.js'

await differential(t, OTHERS)
