import { CONFORMANCE } from '@exed/testkit'
import t from 'tap'
import { accelerated } from './suites/accelerated.js'
import { sameResults } from './suites/same-results.js'
import { everySuite } from './suites/index.js'
import { masked } from './suites/masked.js'
import { repository } from './suites/repository.js'
import { setUp } from './variants.js'

const setting = await setUp(t, {})
await everySuite(t, setting)
await sameResults(t, setting)
await accelerated(t, setting)
await repository(t, setting)
await masked(t, setting)
t.notMatch(setting.exed.child.stdout, /plain commands/)
await t.resolves(setting.exed.logged(/ansible-core \S+ is resident/), 'the installed Ansible is resident')

for (const [name, check] of Object.entries(CONFORMANCE))
  await t.resolves(check({ ...setting, executor: 'ansible' }), name)
