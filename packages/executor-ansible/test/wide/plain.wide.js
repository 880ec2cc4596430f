import t from 'tap'
import { deploy } from '../suites/deploy.js'
import { operations } from '../suites/operations.js'
import { playbooks } from '../suites/playbooks.js'
import { stopping } from '../suites/stopping.js'
import { setUp } from '../variants.js'

const setting = await setUp(t, { conf: { ansible: { resident: false, accelerate: false } } })
for (const suite of [operations, deploy, stopping, playbooks]) await suite(t, setting)
t.match(
  setting.exed.child.stdout,
  /plain commands, because resident = false/,
  'the log says why the plain commands are used',
)
