import t from 'tap'
import { generate } from './generate.js'
import { differential } from './suite.js'
import { MINOR } from '../variants.js'

// Each version of Ansible gets playbooks of its own.
const { EXED_SEED = MINOR, EXED_PLAYBOOKS = 15 } = process.env
await differential(t, generate(Number(EXED_SEED), Number(EXED_PLAYBOOKS)))
