import t from 'tap'
import { everySuite } from '../suites/index.js'
import { playbooks } from '../suites/playbooks.js'
import { setUp } from '../variants.js'

const setting = await setUp(t, { conf: { ansible: { resident: false, accelerate: false } } })
await everySuite(t, setting)
await playbooks(t, setting)
t.match(
  setting.exed.child.stdout,
  /plain commands, because resident = false/,
  'the log says why the plain commands are used',
)
