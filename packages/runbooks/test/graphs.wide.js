// Graphs where things go wrong: approvals side by side, late hosts that others hold, and runbooks within runbooks.
import { appendFileSync } from 'node:fs'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { everStored } from '../../../test/support/redis-log.js'
import { atGate, phases, stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
const { command, deploy, reached, begun } = stepsFor(fleet)
fleet.conf['project.edge'] = { workdir: fleet.path('edge'), runbooks_from: 'default' }
fleet.conf['project.twin'] = {
  workdir: fleet.path('twin'),
  runbooks_from: 'default',
  fleet: 'default',
  runbooks: fleet.path('books'),
}
fleet.conf['project.shut'] = { workdir: fleet.path('shut') }
const tokens = []
for (const token of [
  ['admin', 'admin'],
  ['judge', 'approver'],
  ['dev', 'operator', '--hosts', 'web'],
  ['careful', 'operator', '--needs-approval'],
  ['local', 'approver', '--hosts', 'web'],
])
  tokens.push(await fleet.token(...token))
const server = await fleet.start('up', { runner: { ...fleet.conf.runner, jobs: 6 } })
const [api, judge, dev, careful, local] = tokens.map((token) => server.as(token))
const start = (book, body, as = api, name = 'book') => {
  writeRunbook(fleet, name, book)
  return as.submit('/runbook', { runbook: name, ...body })
}
const run = async (...args) => api.ended(await start(...args))
const said = ({ status, body }) => `${status} ${body.message}`
const refusal = async (book, body, as = api) => {
  writeRunbook(fleet, 'book', book)
  return said(await as.post('/runbook', { runbook: 'book', ...body }))
}
const retried = async (jid, body) => api.ended(await api.submit(`/jobs/${jid}/retry`, body))
const waits = (jid, text) =>
  waitFor(text, async () => (await api.job(jid)).steps.find(({ message }) => message?.includes(text)))
const nested = (name, runbook = name, more = {}) => ({
  name,
  operate: 'runbook',
  request: { runbook, ...more },
})
const until = (name) => `until [ -e ${fleet.path(name)} ]; do sleep 0.05; done`
const REFRESH = { name: 'find', refresh: 'inventory' }

t.afterEach(async (t) => {
  begun()
  t.parent.strictSame(await redis.keys('exed:*lock*'), [], 'no lock is left')
})

await t.test('other branches go on after a failure, and a retry runs only what is left', async (t) => {
  const job = await run({
    steps: [
      { ...command('last'), after: { success: ['a', 'b2'] } },
      { ...command('a', `[ -e ${fleet.path('mended')} ]`), after: {} },
      { ...command('b1', `until grep -qx a ${fleet.path('journal')}; do sleep 0.05; done`), after: {} },
      command('b2'),
    ],
    on_failure: [command('undo')],
  })
  t.strictSame(phases(job), ['last skipped', 'a failed', 'b1 done', 'b2 done', 'undo done'])
  t.match([job.phase, job.error, job.hosts], ['failed', /^the step a failed/, { web1: 3 }])
  begun()
  fleet.write('mended', '')
  t.strictSame([(await retried(job.jid)).phase, begun()], ['done', ['a', 'last']])
})

await t.test('two approvals are open at once, while a third branch works', async (t) => {
  const jid = await start({
    steps: [
      { name: 'eu', approve: 'EU?' },
      command('ship-eu'),
      { name: 'us', approve: 'US?', after: {} },
      command('ship-us'),
      { ...command('tell'), after: { failure: ['us'] } },
      { ...command('beside'), after: {} },
      command('further'),
    ],
  })
  await reached('further')
  t.equal((await api.job(jid)).phase, 'awaiting_approval')
  t.match(said(await judge.post(`/jobs/${jid}/approve`)), /^409 .* waits at eu, us; name one/)
  t.match(said(await api.post(`/jobs/${jid}/approve?step=eu`)), /^403 a job is approved by a token other/)
  t.equal((await judge.post(`/jobs/${jid}/reject?step=us`, { reason: 'a holiday' })).status, 200)
  t.match(said(await judge.post(`/jobs/${jid}/approve?step=us`)), /^409 .* at another step, eu/)
  await reached('tell')
  await judge.post(`/jobs/${jid}/approve`, { reason: 'fine' })
  const job = await api.ended(jid)
  t.strictSame(phases(job).slice(0, 5), [
    'eu done',
    'ship-eu done',
    'us cancelled',
    'ship-us skipped',
    'tell done',
  ])
  t.hasStrict(job, { phase: 'done', steps: [{ approved_by: 'judge', reason: 'fine' }] })
  const { body } = await api.get('/audit', { actor: 'judge' })
  t.match(JSON.stringify(body), /"the step us: a holiday"/)
})

await t.test('an approval has its own timeout, and a job that is no runbook can be rejected', async (t) => {
  const job = await run({
    steps: [{ name: 'ask', approve: 'Go?', timeout: '1s' }, command('a')],
    always: [command('tidy')],
  })
  t.strictSame([job.phase, begun()], ['timed_out', ['tidy']])
  const jid = await careful.submit('/deploy', scripted({}))
  t.match(said(await careful.post(`/jobs/${jid}/reject`)), /^403 this needs the role admin or approver/)
  t.match(said(await judge.post('/deploy', scripted({}))), /^403 /)
  t.match(said(await judge.get('/audit')), /^403 /)
  t.hasStrict((await judge.post(`/jobs/${jid}/reject`, { reason: 'no ticket' })).body, {
    phase: 'cancelled',
    error: 'rejected by judge: no ticket',
    rejected_by: 'judge',
    reason: 'no ticket',
    not_run: true,
  })
  t.match(said(await judge.post(`/jobs/${jid}/approve`)), /^409 .* it is cancelled/)
})

await t.test('a cancel ends a wait, and the delay before another try', async (t) => {
  const jid = await start({
    steps: [
      { name: 'soak', wait: '1h' },
      command('never'),
      { ...command('flaky', 'false', ['web2']), after: {}, retries: 1, delay: '1h' },
    ],
    always: [command('tidy')],
  })
  const { until: next } = await waits(jid, 'try 1 of 2 failed')
  t.ok(Math.abs(next - Date.now() / 1000 - 3600) < 60)
  await api.post(`/jobs/${jid}/cancel`)
  const job = await api.ended(jid)
  t.strictSame(phases(job), ['soak cancelled', 'never skipped', 'flaky failed', 'tidy done'])
  t.strictSame([job.phase, job.hosts.web2, begun()], ['cancelled', 3, ['flaky', 'tidy']])
})

await t.test('a step that keeps failing fails after its last try', async (t) => {
  const job = await run({ steps: [{ ...command('a', 'false'), retries: 2, delay: 0 }] })
  t.strictSame([job.phase, job.steps[0].tries.length, begun()], ['failed', 2, ['a', 'a', 'a']])
})

await t.test('a late step waits for the job that holds its host, and then holds it', async (t) => {
  const holder = await api.submit('/deploy', scripted({ until: fleet.path('free') }, { targets: ['web2'] }))
  await waitFor('the holder', async () => (await api.job(holder)).phase === 'running')
  const jid = await start({
    steps: [REFRESH, command('late', 'true', ['web']), { name: 'ask', approve: 'Go?' }],
  })
  t.equal((await waits(jid, 'it waits for')).message, `it waits for web2, which job ${holder} holds`)
  t.strictSame(await redis.keys('exed:lock:*'), ['exed:lock:web2'], 'it takes all or none')
  fleet.write('free', '')
  await atGate(api, jid, 'ask')
  t.match(said(await api.post('/deploy', scripted({}))), `409 operate conflict: job ${jid} holds web1`)
  t.match(
    said(await local.post(`/jobs/${jid}/approve`)),
    /^403 the run has steps that may reach beyond "web"/,
  )
  const queued = await api.submit('/deploy', scripted({}, { on_conflict: 'queue' }))
  await judge.post(`/jobs/${jid}/approve`)
  t.strictSame([(await api.ended(jid)).phase, (await api.ended(queued)).phase], ['done', 'done'])
})

await t.test("of two runs that want each other's hosts, one fails and the other goes on", async (t) => {
  const crossing = (own, other) => ({
    steps: [command(own, until('cross'), [own]), REFRESH, command('late', 'true', [other])],
  })
  writeRunbook(fleet, 'inner', crossing('web2', 'web1'))
  const jids = [
    await start(crossing('web1', 'web2')),
    await start({ steps: [nested('inner')] }, {}, api, 'outer'),
  ]
  await Promise.all([reached('web1'), reached('web2')])
  fleet.write('cross', '')
  const jobs = await Promise.all(jids.map((jid) => api.ended(jid)))
  t.strictSame(jobs.map(({ phase }) => phase).toSorted(), ['done', 'failed'])
  t.match(jobs.find(({ error }) => error).error, /holds web\d, and itself waits for a host of this run/)
})

await t.test('a job that is queued behind the run gives way to its late step', async (t) => {
  const jid = await start({
    steps: [command('first', until('way')), REFRESH, command('late', 'true', ['web2'])],
  })
  await reached('first')
  const vars = { journal: fleet.path('journal'), label: 'queued' }
  const queued = await api.submit('/deploy', scripted(vars, { targets: ['web'], on_conflict: 'queue' }))
  fleet.write('way', '')
  t.strictSame([(await api.ended(jid)).phase, (await api.ended(queued)).phase], ['done', 'done'])
  t.strictSame(begun(), ['first', 'late', 'queued'])
})

await t.test(
  "late hosts are checked against the starter's limits, and then against those of who retries",
  async (t) => {
    const jid = await start({ steps: [command('first'), REFRESH, command('late', 'true', ['db1'])] }, {}, dev)
    const job = await dev.ended(jid)
    t.match(job.error, /^the step late failed: the targets reach beyond "web"/)
    t.strictSame([begun(), (await retried(jid)).phase, begun()], [['first'], 'done', ['late']])
  },
)

await t.test(
  'a dry run leaves out waits and hosts that are not made yet, and its late hosts can go stale',
  async (t) => {
    const book = {
      steps: [
        deploy('make'),
        REFRESH,
        { name: 'soak', wait: '1h' },
        deploy('new', {}, ['unborn']),
        deploy('old', {}, ['db1']),
      ],
    }
    const plan = await run(book, { check: true })
    t.strictSame(phases(plan), ['make done', 'find done', 'soak skipped', 'new skipped', 'old done'])
    t.strictSame(plan.unjudged_steps, ['new'])
    const second = await run({ steps: book.steps.toSpliced(2, 2) }, { check: true })
    const { jid } = await api.run('/execute', { targets: ['db1'], cmd: 'true' })
    const applied = await api.ended(await api.submit(`/jobs/${second.jid}/apply`))
    t.match(applied.error, `the step old failed: the plan is stale: job ${jid} has touched db1`)
  },
)

await t.test(
  'a retry goes on within a runbook that is a step, whose approval is given through the outer run',
  async (t) => {
    const steps = [
      command('one'),
      { name: 'ask', approve: 'Go?' },
      command('two', `[ -e ${fleet.path('fixed')} ]`, ['web2']),
    ]
    writeRunbook(fleet, 'base', { steps, always: [command('tidy')] })
    const jid = await start({ steps: [nested('base'), command('after')] })
    const {
      steps: [{ jid: inner }],
    } = await atGate(api, jid, 'base')
    t.match(
      said(await api.post('/deploy', scripted({}, { targets: ['web2'] }))),
      `409 operate conflict: job ${jid} holds`,
    )
    t.equal((await judge.post(`/jobs/${jid}/approve?step=base/ask`)).status, 200)
    const job = await api.ended(jid)
    t.match(job.error, /^the step base failed: the step two failed/)
    t.strictSame(begun(), ['one', 'two', 'tidy'])
    fleet.write('fixed', '')
    t.strictSame([(await retried(jid)).phase, begun()], ['done', ['two', 'tidy', 'after']])
    t.match(said(await api.post(`/jobs/${inner}/retry`)), /^409 .* has gone on from that run already/)
  },
)

await t.test('a refusal within an inner runbook starts no on_failure', async (t) => {
  writeRunbook(fleet, 'asking', { steps: [{ name: 'ask', approve: 'Go?', timeout: 1 }, command('a')] })
  const job = await run({ steps: [nested('inner', 'asking')], on_failure: [command('undo')] })
  t.strictSame([job.phase, begun()], ['timed_out', []])
})

await t.test('a step with fresh_hosts needs no refresh before it', async (t) => {
  writeRunbook(fleet, 'on-fresh', { steps: [command('inner', 'true', ['fresh2'])] })
  const make = (host) =>
    command(`make-${host}`, `printf '[fresh]\\n${host}\\n' >> ${fleet.path('inventory')}`)
  const late = [command('own', 'true', ['fresh1']), nested('outer', 'on-fresh')].map((step) => ({
    ...step,
    fresh_hosts: true,
  }))
  const job = await run({ steps: [make('fresh1'), late[0], make('fresh2'), late[1]] })
  t.strictSame([job.phase, begun()], ['done', ['make-fresh1', 'own', 'make-fresh2', 'inner']])
})

await t.test('a cancel reaches the steps of an inner runbook, which tidies up', async (t) => {
  writeRunbook(fleet, 'base', { steps: [command('long', until('never'))], always: [command('inner-tidy')] })
  const jid = await start({ steps: [nested('base')], always: [command('outer-tidy')] })
  await reached('long')
  await api.post(`/jobs/${jid}/cancel`)
  t.strictSame([(await api.ended(jid)).phase, begun()], ['cancelled', ['long', 'inner-tidy', 'outer-tidy']])
})

await t.test('runbooks within runbooks are checked before anything runs', async (t) => {
  for (const level of [1, 2, 3, 4])
    writeRunbook(fleet, `level${level}`, { steps: [nested(`level${level + 1}`)] })
  writeRunbook(fleet, 'level5', { steps: [command('deep')] })
  t.equal((await api.run('/runbook', { runbook: 'level1' })).phase, 'done')
  t.match(await refusal({ steps: [nested('level1')] }), /^400 .*: runbooks may lie up to 5 deep$/)
  writeRunbook(fleet, 'back', { steps: [nested('book')] })
  t.match(await refusal({ steps: [nested('back')] }), /^400 .* go in a circle: book runs back runs book$/)
  t.match((await api.get('/runbooks/book')).body.steps, [{ operate: 'runbook' }])

  const inputs = {
    host: { hosts: 'all', default: 'db1' },
    text: { type: 'string', optional: true },
    key: { secret: true, optional: true },
  }
  writeRunbook(fleet, 'base', {
    inputs,
    steps: [command('a', 'echo $KEY', [{ $input: 'host' }], { secret_vars: { KEY: { $input: 'key' } } })],
  })
  const passing = (given) => ({
    inputs: { pin: { secret: true, default: 'hunter22' } },
    steps: [deploy('first'), nested('base', 'base', { inputs: given })],
  })
  t.match(await refusal(passing({}), {}, dev), /^403 the step base: the targets reach beyond "web"/)
  t.match(await refusal(passing({ txet: 'a' })), /^400 the step base: the runbook has no input "txet"/)
  t.match(
    await refusal(passing({ host: { $stat: 'first.host' } })),
    /^400 .* host is a choice, and so takes no stat/,
  )
  t.match(await refusal(passing({ text: { $input: 'pin' } })), /^400 .* gives a secret to the input text/)
  const job = await run(passing({ key: { $input: 'pin' } }))
  t.match((await api.get(`/jobs/${job.jid}/log`)).body, /\*\*\*/)
  t.notMatch(await everStored(redis), /hunter22/)
})

await t.test('a step in another project', async (t) => {
  const there = (project, name = 'there') => command(name, 'true', ['web1'], { project })
  t.match(
    await refusal({ steps: [there('shut')] }),
    /^403 .* set runbooks_from = default in \[project.shut\]/,
  )
  t.match(
    (await api.get('/runbooks/book')).body.error,
    /line \d+: the step there: the project shut takes no steps/,
  )
  t.match(
    await refusal({ steps: [there('edge')] }, {}, dev),
    /^403 the step there: the token dev is not for the project edge/,
  )

  const until = new Date(Date.now() + 3_600_000).toISOString()
  await api.call('PUT', '/freezes/edge', { body: { project: 'edge', until } })
  t.match(await refusal({ steps: [command('here'), there('edge')] }), /^409 the project edge is frozen/)
  await api.call('DELETE', '/freezes/edge')

  fleet.write('books/base.yml', JSON.stringify({ steps: [command('of-twin', 'true', ['web2'])] }))
  const jid = await start({
    steps: [there('edge'), nested('base', 'base', { project: 'twin' }), { name: 'ask', approve: 'Go?' }],
  })
  const job = await atGate(api, jid, 'ask')
  t.strictSame([job.targets, job.hosts, begun()], [['web2'], { web2: 5 }, ['there', 'of-twin']])
  t.strictSame((await redis.keys('exed:*lock:*')).toSorted(), ['exed:fleet:edge:lock:web1', 'exed:lock:web2'])
  t.hasStrict(await api.job(job.steps[0].jid), { project: 'edge', targets: ['web1'] })
  t.match(said(await judge.post(`/jobs/${jid}/approve`)), /^403 the token judge is not for the project edge/)
  t.match((await judge.get(`/jobs/${jid}/log`)).body, `there is no job ${job.steps[0].jid}`)
  await api.post(`/jobs/${jid}/cancel`)
  await api.ended(jid)
  t.match(
    said(await careful.post(`/jobs/${jid}/retry`, { hosts: 'all' })),
    /^403 .* not for the project edge/,
  )
})

await t.test('an input of hosts takes groups and patterns within its own', async (t) => {
  const book = (input) => ({
    inputs: { where: { hosts: 'web', ...input } },
    steps: [command('a', 'true', [{ $input: 'where' }])],
  })
  const given = (where) => ({ inputs: { where } })
  t.strictSame((await run(book({ patterns: true }), given('web*:!web1'))).targets, ['web2'])
  t.strictSame((await run(book({ type: 'array' }), given(['web']))).operate_args.inputs, {
    where: ['web1', 'web2'],
  })
  t.match(await refusal(book({}), given('web')), /^400 inputs.where must name a host of "web"/)
  t.match(await refusal(book({ type: 'array', maxItems: 1 }), given(['web'])), /^400 inputs.where must/)
  for (const where of ['all', '!web1', 'web,db1', 'localhost', 'web1,localhost', 'nothing'])
    t.match(
      await refusal(book({ patterns: true }), given(where)),
      /^400 inputs.where must name hosts of "web"/,
      where,
    )

  const late = {
    ...book({ patterns: true }),
    steps: [command('make', until('made')), REFRESH, book({}).steps[0]],
  }
  const jid = await start(late, given('stray*'))
  appendFileSync(fleet.path('inventory'), '[strays]\nstray1\n')
  fleet.write('made', '')
  t.match((await api.ended(jid)).error, /^the step a failed: inputs.where must name hosts of "web"/)
})

await t.test(
  'a refresh within an inner runbook counts, though that step has fresh_hosts: false',
  async (t) => {
    const make = command('make', `printf '[fresh]\\nfresh3\\n' >> ${fleet.path('inventory')}`)
    writeRunbook(fleet, 'making', { steps: [make, REFRESH] })
    const steps = [{ ...nested('inner', 'making'), fresh_hosts: false }, command('use', 'true', ['fresh3'])]
    t.equal((await run({ steps })).phase, 'done')
  },
)
