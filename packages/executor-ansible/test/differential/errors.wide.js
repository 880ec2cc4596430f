import t from 'tap'
import { ERRORS } from './cases.js'
import { differential } from './suite.js'

await differential(t, ERRORS)
