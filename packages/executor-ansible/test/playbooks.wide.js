import t from 'tap'
import { playbooks } from './suites/playbooks.js'
import { setUp } from './variants.js'

const setting = await setUp(t)
await playbooks(t, setting)
t.notMatch(setting.exed.child.stdout, /plain commands/, 'the resident process works')
