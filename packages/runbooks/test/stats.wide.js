// What a step's playbook gives to set_stats, as a later step gets it.
import { Fleet } from '@exed/testkit'
import t from 'tap'
import { everStored } from '../../../test/support/redis-log.js'
import { play } from '../../../test/support/repository.js'
import { writeRunbook } from '../../../test/support/runbooks.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const redis = await fleet.useRedis()
const variables =
  'AWS_DEFAULT_REGION=eu-west-1\nSTAGE=canary\nAPI_TOKEN=t0ps3cret\nBACKUP_LOCATION=https://a.test/c?sig=s1gned\n'
const exed = await fleet.start('up', {
  runner: { ...fleet.conf.runner, max_output: 1024 },
  ansible: { environment_file: fleet.write('environment', variables) },
})
fleet.write(
  'playbooks/take.yml',
  play({ copy: { dest: fleet.path('taken'), content: '={{ got | to_json(sort_keys=true) }}' } }),
)
const taking = (name, ...stats) => ({
  name,
  operate: 'playbook',
  request: {
    targets: ['db1'],
    playbook: 'take.yml',
    extra_vars: { got: Object.fromEntries(stats.map((stat) => [stat, { $stat: `set.${stat}` }])) },
  },
})

/** Runs a playbook in YAML as the step "set", and gives the run and what its later step wrote. */
async function run(tasks, book, request) {
  fleet.write('taken', '')
  fleet.write('playbooks/set.yml', `- hosts: all\n  gather_facts: false\n  tasks:${tasks}`)
  const set = {
    name: 'set',
    operate: 'playbook',
    request: { targets: ['web'], playbook: 'set.yml', ...request },
  }
  writeRunbook(fleet, 'book', { ...book, steps: [set, ...(book.steps ?? [])] })
  const job = await exed.run('/runbook', { runbook: 'book' })
  return { job, taken: fleet.read('taken').slice(1), messages: job.steps.map(({ message }) => message) }
}

await t.test('those set before a playbook aborts reach on_failure', async (t) => {
  const tasks = `
  - {set_stats: {data: {made: i-123}}, run_once: true}
  - add_host: {name: ''}`
  const { job, taken } = await run(tasks, { on_failure: [taking('undo', 'made')] })
  t.strictSame([job.steps.map(({ phase }) => phase), taken], [['failed', 'done'], '{"made": "i-123"}'])
})

await t.test('and those set before it is cancelled reach always', async (t) => {
  const gate = fleet.gate('stats')
  const tasks = `
  - {set_stats: {data: {made: i-456}}, run_once: true}
  - shell: ${JSON.stringify(`EXED_HOST=web1; ${gate.cmd}`)}`
  const running = run(tasks, { always: [taking('tidy', 'made')] })
  await gate.reached()
  const [{ jid }] = (await exed.get('/jobs', { operate: 'runbook', detail: 1 })).body
  await exed.post(`/jobs/${jid}/cancel`)
  t.equal((await running).taken, '{"made": "i-456"}')
})

await t.test('a stat arrives exactly as it was set', async (t) => {
  const tasks = `
  - run_once: true
    set_stats:
      data:
        exact: {float: 1.0, id: 12345678901234567891, stars: '********', none: null}
        long: "{{ 'x' * 20000 }}"
        zone: eu-west-1a
        cluster: canary-7
        backup: "{{ lookup('env', 'BACKUP_LOCATION') }}"
        huge: "{{ 'x' * 300000 }}"
        token: "Bearer {{ lookup('env', 'API_TOKEN') }}"
  - set_stats: {data: {own: '{{ inventory_hostname }}'}, per_host: true}`
  const always = [taking('huge', 'huge'), taking('token', 'token')]
  const { job, taken, messages } = await run(tasks, {
    steps: [taking('take', 'exact', 'long', 'zone', 'cluster', 'own')],
    always,
  })
  t.equal(
    taken.replace('x'.repeat(20_000), '…'),
    '{"cluster": "canary-7", "exact": {"float": 1.0, "id": 12345678901234567891, "none": null, "stars": "********"}, ' +
      '"long": "…", "own": {"web1": "web1", "web2": "web2"}, "zone": "eu-west-1a"}',
  )
  t.strictSame(messages.slice(2), [
    "the stat set.huge was not kept, because the run's stats are over 256 KiB",
    'the stat set.token had a secret in it, which was masked',
  ])
  t.hasStrict(job.stats.set, { zone: 'eu-west-1a', cluster: '********-7', token: 'Bearer ********' })
  const stored = await Promise.all(
    [job, ...job.steps].map(({ jid }) => jid && redis.command('HGETALL', `exed:job:${jid}`)),
  )
  t.match(stored.join(), 'eu-west-1a')
  t.notMatch(
    stored.join(),
    /canary|t0ps3cret|s1gned/,
    "Redis has none of the environment file's other values",
  )
})

await t.test('of a step in slices, only those with per_host add up', async (t) => {
  const tasks = `
  - set_stats: {data: {own: 1.0}, per_host: true}
  - set_stats: {data: {count: 1}}`
  const book = { steps: [taking('own', 'own')], always: [taking('count', 'count')] }
  const { taken, messages } = await run(tasks, book, { slices: 2 })
  t.equal(taken, '{"own": {"web1": 1.0, "web2": 1.0}}')
  t.equal(messages[2], 'the stat set.count was set by each slice for itself; set it with per_host')

  const whole = `
  - set_stats: {data: {got: {same: 1.0}, other: '{{ inventory_hostname }}'}}`
  const all = {
    name: 'all',
    operate: 'playbook',
    request: { targets: ['db1'], playbook: 'take.yml' },
    stats_as_vars: true,
  }
  const agreed = await run(whole, { steps: [all] }, { slices: 2 })
  t.match(
    [agreed.taken, agreed.job.warnings],
    ['{"same": 1.0}', [/the stat set.other was set by each slice/]],
  )
})

await t.test(
  'a step takes all stats as variables, through a runbook too, but none that steers a connection',
  async (t) => {
    const tasks = `
  - {set_stats: {data: {size: 1.0, zone: canary, fixed: stat, given: stat, ansible_host: evil.test}}, run_once: true}`
    const content = '={{ [size, zone, fixed, given, ansible_host | default("") == "evil.test"] | to_json }}'
    fleet.write(
      'playbooks/all.yml',
      play(
        { copy: { dest: fleet.path('taken'), content } },
        { set_stats: { data: { back: 7 }, aggregate: false } },
      ),
    )
    const request = {
      targets: ['db1'],
      playbook: 'all.yml',
      extra_vars: { fixed: 'written', given: { $input: 'given' } },
    }
    writeRunbook(fleet, 'inner', {
      inputs: { given: { type: 'string' } },
      steps: [{ name: 'use', operate: 'playbook', request }],
    })
    const inputs = { given: { $stat: 'set.fixed' } }
    const inner = (given) => ({
      name: 'inner',
      operate: 'runbook',
      request: { runbook: 'inner', inputs: given },
      stats_as_vars: true,
    })
    const { job, taken } = await run(tasks, { steps: [inner({ given: 'input' })] })
    t.equal(taken, '[1.0, "canary", "stat", "stat", false]')
    t.match(job.warnings, [/^the step inner: it did not get the stat set.ansible_host/])
    t.notMatch(await everStored(redis), /canary/, 'a stat that was masked stays so')
    const secret = `${tasks}\n  - {set_stats: {data: {token: t0ps3cret}}, run_once: true}`
    const unread = await run(secret, { steps: [inner({ given: 'input' })] })
    t.match(unread.job, {
      phase: 'done',
      warnings: [/ansible_host/, /the stat set.token had a secret in it/],
    })
    const own = {
      inputs: { given: { default: 'input' } },
      steps: [{ name: 'use', operate: 'playbook', request, stats_as_vars: true }],
    }
    t.equal(
      (await run(tasks, own)).taken,
      '[1.0, "canary", "stat", "input", false]',
      "a playbook's own input wins",
    )

    const back = {
      ...taking('back'),
      request: { ...taking('back').request, extra_vars: { got: { $stat: 'inner.back' } } },
    }
    t.equal((await run(tasks, { steps: [inner(inputs), back] })).taken, '7')
    const { messages } = await run(tasks, { steps: [inner({ given: { $stat: 'set.size' } })] })
    t.match(messages[1], /^inputs.given must be a string/)
  },
)
