import t from 'tap'
import { sameResults } from './suites/same-results.js'
import { setUp } from './variants.js'

const setting = await setUp(t)
await sameResults(t, setting)
t.notMatch(setting.exed.child.stdout, /plain commands/, 'the resident process works')
