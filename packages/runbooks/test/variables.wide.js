// Which of a runbook's sources gives a playbook each variable, and which of them Ansible evaluates.
import { Fleet } from '@exed/testkit'
import t from 'tap'
import { everStored } from '../../../test/support/redis-log.js'
import { writeRunbook } from '../../../test/support/runbooks.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const redis = await fleet.useRedis()
const exed = await fleet.start('up')
const NAMES = [...'abcdef']
const content = `={{ [${NAMES.map((name) => `${name} | default('-')`).join(', ')}] | join(' ') }}`
const tasks = [{ copy: { dest: fleet.path('taken'), content } }]
fleet.write(
  'playbooks/take.yml',
  JSON.stringify([{ hosts: 'db1,localhost', gather_facts: false, tasks, run_once: true }]),
)
const data = { c: 'stat', d: 'stat', e: 'stat' }
fleet.write(
  'playbooks/set.yml',
  JSON.stringify([{ hosts: 'all', gather_facts: false, tasks: [{ set_stats: { data } }] }]),
)
const playbook = (name, more, request) => ({
  name,
  operate: 'playbook',
  request: { targets: ['db1'], playbook: `${name}.yml`, ...request },
  ...more,
})

writeRunbook(fleet, 'inner', {
  inputs: {
    limit: { hosts: 'all', patterns: true, default: 'db1' },
    c: { variable: 'c' },
    more: { type: 'object', variables: true, optional: true },
  },
  extra_vars: { b: 'file {{ 1 }}', c: 'file', d: 'file' },
  steps: [
    playbook(
      'take',
      { vars: { a: '{{ c }}/{{ ansible_user }}', b: 'step', f: 'step', ansible_user: 'me' } },
      { targets: [{ $input: 'limit' }] },
    ),
  ],
})
async function taken(runbook, inputs) {
  fleet.write('taken', '')
  const job = await exed.run('/runbook', { runbook, inputs })
  return job.phase === 'done' ? fleet.read('taken').slice(1) : job
}

await t.test("only a step's vars are evaluated, and all others win over them", async (t) => {
  t.equal(
    await taken('inner', { c: '{{ 2 }}', more: { d: 'map', f: '{{ 3 }}' } }),
    '{{ 2 }}/me file {{ 1 }} {{ 2 }} map - {{ 3 }}',
  )
})

await t.test("a part of an input's pattern that selects nothing gets a warning", async (t) => {
  writeRunbook(fleet, 'where', {
    inputs: { where: { hosts: 'web', patterns: true } },
    steps: [playbook('set', {}, { targets: [{ $input: 'where' }] })],
  })
  const { body } = await exed.post('/preview', {
    operate: 'runbook',
    request: { runbook: 'where', inputs: { where: 'web2,wbe1' } },
  })
  t.match(body.warnings, [/"wbe1" matches no host/])
})

await t.test('a map of variables gets round no check', async (t) => {
  const refusal = async (more) =>
    (await exed.post('/runbook', { runbook: 'inner', inputs: { c: 1, more } })).body.message
  t.equal(await refusal({ c: 2 }), 'inputs.more has c; give that as the input c')
  t.match(await refusal({ ansible_host: 'a' }), /inputs.more.ansible_host is reserved/)
  t.equal(
    await refusal({ ansible_eda: { event: {} }, 'a b': 1 }),
    'inputs.more has the key "a b", but a variable name is letters, digits and "_"',
  )
  for (const [path, body] of [
    ['/playbook', { targets: ['db1'], playbook: 'take.yml', runbook_vars: { a: '{{ 1 }}' } }],
    ['/runbook', { runbook: 'inner', inputs: { c: 1 }, handed_vars: { c: 2 } }],
  ])
    t.match(await exed.post(path, body), { status: 400, body: { message: /_vars/ } }, path)
})

await t.test('an outer run hands down its stats and its variables, in the order that it gives', async (t) => {
  const outer = (hand_down) => {
    const request = { runbook: 'inner', inputs: { limit: { $input: 'where', else: 'localhost' } } }
    writeRunbook(fleet, 'outer', {
      inputs: { where: { optional: true }, key: { variable: 'f', secret: true } },
      extra_vars: { e: 'outer' },
      steps: [playbook('set'), { name: 'inner', operate: 'runbook', request, hand_down }],
    })
    return taken('outer', { key: 'hunter22' })
  }
  t.equal(await outer(['stats', 'vars']), 'stat/me file {{ 1 }} stat stat outer hunter22')
  t.equal(await outer(['vars', 'stats']), 'stat/me file {{ 1 }} stat stat stat hunter22')
  t.notMatch(await everStored(redis), /hunter22/)
  await t.rejects(outer(undefined), /inputs.c is required/)
})
