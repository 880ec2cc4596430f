// What rests on Ansible's internals, and so runs on each of its releases.
import t from 'tap'
import { accelerated } from './suites/accelerated.js'
import { masked } from './suites/masked.js'
import { stopAnywhere } from './suites/stop-anywhere.js'
import { stopping } from './suites/stopping.js'
import { setUp } from './variants.js'

const setting = await setUp(t)
for (const suite of [stopping, accelerated, masked]) await suite(t, setting)
await stopAnywhere(t, setting, [0, 40])
t.notMatch(setting.exed.child.stdout, /plain commands/, 'the resident process works')
