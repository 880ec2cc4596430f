import t from 'tap'
import { CASES, SAMPLE } from './cases.js'
import { differential } from './suite.js'

t.ok(CASES.length >= 60, `there are ${CASES.length} playbooks`)
await differential(t, SAMPLE)
