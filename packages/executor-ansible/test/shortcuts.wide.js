import t from 'tap'
import { routes, shortcuts } from './suites/shortcuts.js'
import { setUp } from './variants.js'

const setting = await setUp(t)
for (const suite of [shortcuts, routes]) await suite(t, setting)
t.notMatch(setting.exed.child.stdout, /plain commands/, 'the resident process works')
