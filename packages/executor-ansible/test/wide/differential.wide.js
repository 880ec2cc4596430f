import t from 'tap'
import { CASES } from '../differential/cases.js'
import { differential } from '../differential/suite.js'

await differential(t, CASES)
