import { CONFORMANCE } from '@exed/testkit'
import t from 'tap'
import { deploy } from './suites/deploy.js'
import { operations } from './suites/operations.js'
import { repository } from './suites/repository.js'
import { setUp } from './variants.js'

const setting = await setUp(t, {})
for (const suite of [operations, deploy, repository]) await suite(t, setting)
t.notMatch(setting.exed.child.stdout, /plain commands/)
await t.resolves(setting.exed.logged(/ansible-core \S+ is resident/), 'the installed Ansible is resident')

for (const [name, check] of Object.entries(CONFORMANCE))
  await t.resolves(check({ ...setting, executor: 'ansible' }), name)
