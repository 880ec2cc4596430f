// For each release of Ansible: what rests on its internals, and so may differ from one to the next.
import t from 'tap'
import { CASES } from '../differential/cases.js'
import { differential } from '../differential/suite.js'
import { accelerated } from '../suites/accelerated.js'
import { lateHosts } from '../suites/late-hosts.js'
import { masked } from '../suites/masked.js'
import { playbooks } from '../suites/playbooks.js'
import { routes, shortcuts } from '../suites/shortcuts.js'
import { stopAnywhere } from '../suites/stop-anywhere.js'
import { stopping } from '../suites/stopping.js'
import { setUp } from '../variants.js'

const setting = await setUp(t)
for (const suite of [playbooks, stopping, accelerated, masked, shortcuts, routes]) await suite(t, setting)
await stopAnywhere(t, setting, [0, 40])
t.notMatch(setting.exed.child.stdout, /plain commands/, 'the resident process works')

// Each sets up within a test, since tap ends a file that is idle between two.
await t.test('hosts that come late', (t) => lateHosts(t, setting))
// How modules report their errors differs from release to release.
const errors = CASES.filter(({ name }) => name.startsWith('errors: '))
await t.test("modules' errors", (t) => differential(t, errors))
