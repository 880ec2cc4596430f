import t from 'tap'
import { routes, shortcuts } from './suites/shortcuts.js'
import { setUp } from './variants.js'

const setting = await setUp(t)
for (const suite of [shortcuts, routes]) await suite(t, setting)
