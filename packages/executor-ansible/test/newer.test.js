import t from 'tap'
import { accelerated } from './suites/accelerated.js'
import { differential } from './suites/differential.js'
import { everySuite } from './suites/index.js'
import { repository } from './suites/repository.js'
import { ANSIBLE_2_19, setUp } from './variants.js'

const setting = await setUp(t, { env: ANSIBLE_2_19 })
await everySuite(t, setting)
await differential(t, setting)
await accelerated(t, setting)
await repository(t, setting)
t.notMatch(setting.exed.child.stdout, /plain commands/)
t.match(setting.exed.child.stdout, /ansible-core 2\.19\S* is resident/, 'ansible-core 2.19 is resident')
