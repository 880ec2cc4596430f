import t from 'tap'
import { generate } from './generate.js'
import { differential } from './suite.js'
import { MINOR } from '../release.js'

// Each version of Ansible gets playbooks of its own.
const { EXED_SEED = MINOR, EXED_PLAYBOOKS = 15 } = process.env
const cases = generate(Number(EXED_SEED), Number(EXED_PLAYBOOKS))

// A sandbox refuses become on the controller, which its own tests check.
for (const { files } of process.env.IN_SANDBOX ? cases : []) {
  if (!JSON.stringify(files).includes('localhost')) continue
  for (const name of Object.keys(files))
    files[name] = files[name].replaceAll('"become":true', '"become":false')
}
await differential(t, cases)
