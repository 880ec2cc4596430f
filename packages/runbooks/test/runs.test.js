import { waitFor } from '@exed/testkit'
import t from 'tap'
import { play } from '../../../test/support/repository.js'
import { atGate, phases, stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { scripted, scriptedFleet } from '../../../test/support/scripted.js'

const { fleet, redis } = await scriptedFleet(t, { local: true })
const { command, deploy, reached, begun } = stepsFor(fleet)
const tokens = [await fleet.token('admin', 'admin')]
tokens.push(
  ...(await Promise.all([
    fleet.token('dev', 'operator', '--allow', 'runbook:ship', '--hosts', 'web'),
    fleet.token('uptime', 'operator', '--allow', 'execute:true'),
  ])),
)
const server = await fleet.start('up', { runner: { jobs: 2 } })
const [api, dev, uptime] = tokens.map((token) => server.as(token))
const start = (book, body = {}, as = api) => {
  writeRunbook(fleet, 'ship', book)
  return as.submit('/runbook', { runbook: 'ship', ...body })
}
const run = async (...args) => api.ended(await start(...args))
const refusal = async (as, body) => {
  const { status, body: answer } = await as.post('/runbook', { runbook: 'ship', ...body })
  return `${status} ${answer.message}`
}
const TIDYING = { on_failure: [command('undo')], always: [command('tidy')] }

await t.test('steps run in order or together, each as a job', async (t) => {
  const meet = (own, other) =>
    command(own, `touch ${fleet.path(own)}; until [ -e ${fleet.path(other)} ]; do sleep 0.05; done`, ['web2'])
  const job = await run({
    steps: [deploy('first'), { parallel: [meet('a', 'b'), meet('b', 'a')] }, command('last')],
    ...TIDYING,
  })
  t.hasStrict(job, {
    phase: 'done',
    operate: 'runbook',
    targets: ['web1', 'web2'],
    hosts: { web1: 5, web2: 5 },
  })
  t.strictSame(job.operate_args, { runbook: 'ship', inputs: {} })
  t.strictSame(phases(job), ['first done', 'a done', 'b done', 'last done', 'undo skipped', 'tidy done'])
  t.match(begun().join(), /^first,(a,b|b,a),last,tidy$/)
  t.strictSame(
    job.return_data.web1.map(({ name }) => name),
    ['first', 'last', 'tidy'],
  )
  t.hasStrict(await api.job(job.steps[0].jid), {
    operate: 'deploy',
    actor: 'admin',
    part_of: { jid: job.jid, step: 'first' },
  })
  t.match(
    (await api.get(`/jobs/${job.jid}/log`)).body,
    /^STEP \[first\]\n[^]*ALWAYS \[tidy\][^]*STEPS\n  first +done[^]*; done\n$/,
  )
  t.strictSame(await redis.keys('exed:lock:*'), [])
})

await t.test('two deploys on one host take turns, even in parallel', async (t) => {
  const jid = await start({
    steps: [
      { parallel: [deploy('a', { until: fleet.path('turn') }), deploy('b'), deploy('c', {}, ['web2'])] },
    ],
  })
  await waitFor(
    'the other host',
    async () => phases(await api.job(jid)).join() === 'a running,b pending,c done',
  )
  fleet.write('turn', '')
  t.strictSame([(await api.ended(jid)).phase, begun().at(-1)], ['done', 'b'])
})

await t.test('inputs are checked before anything is queued', async (t) => {
  writeRunbook(fleet, 'ship', {
    inputs: {
      version: { type: 'string', pattern: '^v[0-9]+$' },
      count: { type: 'integer', default: 1 },
      host: { hosts: 'all', default: 'web1' },
    },
    steps: [command('a', 'true', [{ $input: 'host' }], { timeout: { $input: 'count' } })],
  })
  const before = (await api.get('/jobs')).body
  for (const [inputs, why, as = api] of [
    [{}, '400 inputs.version is required'],
    [{ version: 'v1; reboot' }, '400 inputs.version must be a string that matches'],
    [{ version: 'v1\n' }, '400 inputs.version must be'],
    [{ version: 'v1', count: '2' }, '400 inputs.count must be a whole number'],
    [{ version: 'v1', count: 2 ** 60 }, '400 inputs.count has a number that is too large'],
    [{ version: 'v1', count: -1 }, '400 the step a: timeout must be > 0'],
    [{ version: 'v1', verson: 'v2' }, '400 the runbook has no input "verson"; did you mean "version"'],
    [{ version: 'v1', constructor: 1 }, '400 the runbook has no input "constructor"'],
    [{ version: 'v1', host: 'web*' }, '400 inputs.host must name a host of "all"'],
    [{ version: 'v1', host: 'db1' }, '403 the targets reach beyond "web"', dev],
  ])
    t.match(await refusal(as, { inputs }), why)
  t.match(await refusal(api, { runbook: 'shop' }), '404 there is no runbook "shop"; did you mean "ship"')
  t.strictSame((await api.get('/jobs')).body, before)
  t.strictSame(
    (await api.run('/runbook', { runbook: 'ship', inputs: { version: 'v1', host: 'db1' } })).targets,
    ['db1'],
  )
  begun()
})

await t.test('a token for one runbook can do that and nothing else', async (t) => {
  const job = await run({ steps: [command('a', 'false')] }, {}, dev)
  writeRunbook(fleet, 'other', { steps: [command('a')] })
  t.match(await refusal(dev, { runbook: 'other' }), '403 the token dev is confined')
  t.match(await refusal(dev, { pool: 'dmz' }), /^403 .* cannot choose a ref or a pool/)
  for (const field of ['targets', 'become', 'executor', 'extra_vars', 'secret_vars', 'requests'])
    t.match(await refusal(dev, { [field]: [] }), `400 unknown parameter "${field}"`)
  t.equal((await dev.post('/execute', command('a').request)).status, 403)
  t.equal((await dev.post(`/jobs/${job.steps[0].jid}/retry`, {})).status, 403, 'nor one of its steps alone')
  writeRunbook(fleet, 'ship', { steps: [command('a')], always: [command('b', 'true', ['db1'])] })
  t.match(await refusal(dev, {}), '403 the step b: the targets reach beyond')
  t.equal(
    (await uptime.post('/execute', { targets: ['web1'], cmd: 'true', env: { PATH: '/tmp' } })).status,
    403,
  )
  t.strictSame(begun(), ['a'])
})

await t.test('an input with a secret in one of its parts is secret', async (t) => {
  const password = { type: 'string', secret: true }
  const inputs = {
    login: { type: 'object', properties: { default: password } },
    keys: { type: 'array', items: { anyOf: [password] } },
    plain: { type: 'object', default: { secret: true } },
  }
  const env = { LOGIN: { $input: 'login' }, KEYS: { $input: 'keys' } }
  const request = { targets: ['web1'], cmd: 'echo "$LOGIN $KEYS"', env }
  writeRunbook(fleet, 'parts', { inputs, steps: [{ name: 'say', operate: 'execute', request }] })
  const given = { login: { default: 'nested-one' }, keys: ['nested-two'] }
  const run = await api.run('/runbook', { runbook: 'parts', inputs: given })
  t.strictSame(run.operate_args.inputs, { login: '********', keys: '********', plain: { secret: true } })
  const step = await api.job(run.steps[0].jid)
  t.equal(step.phase, 'done')
  t.notMatch(JSON.stringify([run, step]), /nested-/)
})

await t.test('inputs and stats are data, and secrets stay hidden', async (t) => {
  const [text, secret] = ['{{ 6 * 7 }} $(echo ran) \'"', 'planted-secret-4711']
  fleet.write(
    'playbooks/count.yml',
    play({ set_stats: { data: { echo: '{{ text }}' }, aggregate: false } }, { debug: { msg: '{{ key }}' } }),
  )
  const env = { TEXT: { $stat: 'count.echo' }, KEY: { $input: 'key' }, DATA: { $input: 'data' } }
  const job = await run(
    {
      inputs: { text: { type: 'string' }, key: { type: 'string', secret: true }, data: { type: 'object' } },
      steps: [
        {
          name: 'count',
          operate: 'playbook',
          request: {
            targets: ['web1'],
            playbook: 'count.yml',
            extra_vars: { text: { $input: 'text' }, key: { $input: 'key' } },
          },
        },
        command('say', `printf '%s|%s|%s' "$TEXT" "$DATA" "$KEY" | tee ${fleet.path('said')}`, ['web1'], {
          env,
          executor: 'ansible',
        }),
        command('lacks', 'true', ['web1'], { env: { A: { $stat: 'count.other' } } }),
      ],
    },
    { inputs: { text, key: secret, data: { $input: 'key' } } },
  )
  t.equal(fleet.read('said'), `${text}|{"$input":"key"}|${secret}`)
  t.hasStrict(job, {
    phase: 'failed',
    error: 'the step lacks failed: the step count has set no stat "other"',
    stats: { count: { echo: text } },
  })
  await refusal(api, { inputs: { key: secret } })
  const paths = [job, ...job.steps.slice(0, 2)].flatMap(({ jid }) => [
    `/jobs/${jid}?outputs=1`,
    `/jobs/${jid}/events`,
    `/jobs/${jid}/log?verbose=1`,
  ])
  await waitFor('the audit trail', async () => (await api.get('/audit')).body[0].outcome === 'refused')
  const seen = await Promise.all(
    [...paths, '/audit'].map(async (path) => JSON.stringify((await api.get(path)).body)),
  )
  const stored = await Promise.all(
    [job, ...job.steps.slice(0, 2)].map(({ jid }) => redis.command('HGETALL', `exed:job:${jid}`)),
  )
  t.notMatch([...seen, ...stored, server.child.stdout].join(), secret)
  t.match(seen.join(), '|********')
  t.strictSame(begun(), ['say'])

  fleet.write('playbooks/count.yml', play({ set_stats: { data: { other: 1 } } }))
  const again = await api.run(`/jobs/${job.jid}/retry`, { hosts: 'all' })
  t.match(again.error, 'has set no stat "echo"', 'from the start, it has none of the old stats')
})

await t.test('a failure runs on_failure and always, and a retry goes on from it', async (t) => {
  fleet.write('playbooks/mark.yml', play({ set_stats: { data: { id: 7 } } }))
  const job = await run({
    steps: [
      { name: 'mark', operate: 'playbook', request: { targets: ['web1'], playbook: 'mark.yml' } },
      command('flaky', `test -e ${fleet.path('mended')}$ID`, ['web1'], { env: { ID: { $stat: 'mark.id' } } }),
      command('later', 'true', ['db1']),
    ],
    on_failure: [command('undo', 'false'), command('more')],
    always: [command('sweep', `test -e ${fleet.path('mended7')}`), command('tidy')],
  })
  t.strictSame(phases(job), [
    'mark done',
    'flaky failed',
    'later skipped',
    'undo failed',
    'more skipped',
    'sweep failed',
    'tidy done',
  ])
  t.match(job, {
    phase: 'failed',
    error: /^the step flaky failed: 1 of 1 host failed; then the step undo/,
    hosts: { web1: 3, db1: 2 },
  })
  t.strictSame(begun(), ['flaky', 'undo', 'sweep', 'tidy'])
  t.match((await api.get(`/jobs/${job.jid}/log`)).body, /\n  more +skipped\n/)

  fleet.write('mended7', '')
  await api.call('DELETE', `/jobs/${job.steps[0].jid}`)
  writeRunbook(fleet, 'ship', { steps: [command('edited')] })
  const retried = await api.run(`/jobs/${job.jid}/retry`, {})
  t.hasStrict(retried, { phase: 'done', retry_of: job.jid, steps: [{ reused: true, jid: job.steps[0].jid }] })
  t.strictSame(begun(), ['flaky', 'later', 'sweep', 'tidy'])
  t.equal((await api.post(`/jobs/${retried.jid}/retry`, {})).body.code, 'wrong_phase')
})

await t.test('a run is gone on from once, with the steps that ask to be repeated', async (t) => {
  const steps = [
    command('fetch'),
    { ...command('drain'), repeat_on_retry: true },
    command('work', `test -e ${fleet.path('works')}`),
  ]
  const { jid } = await run({ steps, always: [command('undrain')] })
  fleet.write('works', '')
  begun()
  const { jid: retry, warnings } = await api.run(`/jobs/${jid}/retry`, {})
  t.match((await api.post(`/jobs/${jid}/retry`, {})).body, { code: 'wrong_phase', jid: retry })
  t.strictSame(
    [begun(), warnings],
    [['drain', 'work', 'undrain'], ['it does not repeat fetch, although the earlier run went on to undrain']],
  )
})

await t.test('a number keeps its spelling, and a masked stat is not passed on', async (t) => {
  fleet.write(
    'playbooks/leak.yml',
    play({ set_stats: { data: { both: '{{ [a, b] | to_json }}!', key: 'is {{ key }}' } } }),
  )
  const extra_vars = { a: { $input: 'a' }, b: { $input: 'b' }, key: { $input: 'key' } }
  const book = {
    inputs: {
      a: { type: 'number' },
      b: { type: 'number', default: 'ONE' },
      key: { secret: true, default: 'hidden-away' },
    },
    steps: [
      {
        name: 'leak',
        operate: 'playbook',
        request: { targets: ['web1'], playbook: 'leak.yml', extra_vars, timeout: { $input: 'a' } },
      },
      command('use', 'true', ['web1'], { env: { KEY: { $stat: 'leak.key' } } }),
    ],
  }
  fleet.write('runbooks/ship.yml', JSON.stringify(book).replace('"ONE"', '1.0'))
  const job = await api.run('/runbook', '{"runbook": "ship", "inputs": {"a": 200.0}}')
  t.equal(job.stats.leak.both, '[200.0, 1.0]!')
  t.strictSame(
    [job.error, begun()],
    ['the step use failed: the stat leak.key had a secret in it, which was masked', []],
  )
})

await t.test('at an approval the run holds its hosts, and no slot', async (t) => {
  const gates = ['one', 'two'].map((name) => ({ name, approve: 'Go on? \ud83d' }))
  const jid = await start({ steps: [deploy('before'), ...gates, deploy('after', {}, ['web2'])] }, {}, dev)
  const job = await atGate(api, jid, 'one')
  t.match(job, { phase: 'awaiting_approval', waiting: { reason: 'approval', message: /the step one/ } })
  t.match((await api.post('/deploy', scripted({}, { targets: ['web2'] }))).body, {
    code: 'host_conflict',
    jid,
  })
  const behind = await api.submit('/deploy', { ...deploy('behind').request, on_conflict: 'queue' })
  await waitFor('an idle worker', async () => (await api.get('/workers')).body[0].running === 0)
  t.equal((await api.call('DELETE', `/jobs/${job.steps[0].jid}`)).body.code, 'job_running')
  t.equal((await dev.post(`/jobs/${jid}/approve`)).status, 403)

  const approve = async (step) => (await api.post(`/jobs/${jid}/approve?step=${step}`)).status
  t.equal(await approve('one'), 200)
  await atGate(api, jid, 'two')
  t.strictSame(
    [await approve('one'), await approve(''), await approve('two')],
    [409, 409, 200],
    'an answer is for one question',
  )
  t.hasStrict((await api.ended(jid)).steps[1], { phase: 'done', approved_by: 'admin', jid: null })
  await api.ended(behind)
  t.strictSame(begun(), ['before', 'after', 'behind'])

  const own = await start({ steps: [gates[0], command('a')], ...TIDYING })
  await atGate(api, own, 'one')
  t.equal((await api.post(`/jobs/${own}/approve`)).status, 403, 'nor does an admin approve their own run')
  await api.post(`/jobs/${own}/cancel`)
  t.strictSame(phases(await api.ended(own)), ['one cancelled', 'a skipped', 'undo skipped', 'tidy done'])
  begun()
})

await t.test('a cancel stops the step and runs always, and a retry then asks again', async (t) => {
  const tidy = deploy('tidy', { until: fleet.path('tidied') })
  const jid = await start(
    {
      steps: [
        { name: 'ask', approve: 'Go?' },
        deploy('long', { until: fleet.path('never') }),
        command('later'),
      ],
      ...TIDYING,
      always: [tidy],
    },
    {},
    dev,
  )
  await atGate(api, jid, 'ask')
  await api.post(`/jobs/${jid}/approve`)
  await reached('long')
  await dev.post(`/jobs/${jid}/cancel`)
  await reached('tidy')
  t.equal((await dev.post(`/jobs/${jid}/cancel`)).status, 202)
  fleet.write('tidied', '')
  const job = await api.ended(jid)
  t.strictSame([job.phase, job.error], ['cancelled', 'cancelled by dev'])
  t.strictSame(phases(job), ['ask done', 'long cancelled', 'later skipped', 'undo skipped', 'tidy done'])
  const retried = await dev.submit(`/jobs/${jid}/retry`, {})
  await atGate(api, retried, 'ask')
  await dev.post(`/jobs/${retried}/cancel`)
  await api.ended(retried)
  t.strictSame(begun(), ['long', 'tidy', 'tidy'])
})

await t.test('so does a timeout', async (t) => {
  const job = await run(
    { steps: [deploy('long', { until: fleet.path('never') })], ...TIDYING },
    { timeout: 0.5 },
  )
  t.strictSame(
    [job.phase, job.error, begun().filter((name) => name !== 'long')],
    ['timed_out', 'timed out after 0.5 s', ['tidy']],
  )
})

await t.test('a dry run says what it left out', async (t) => {
  const steps = [
    deploy('tried'),
    { name: 'ask', approve: 'Go?' },
    command('shell'),
    command('fed', 'true', ['web1'], { env: { A: { $stat: 'shell.a' } } }),
  ]
  const job = await run({ steps }, { check: true })
  t.strictSame(
    [job.phase, phases(job), begun()],
    ['done', ['tried done', 'ask skipped', 'shell skipped', 'fed skipped'], ['tried']],
  )
  t.equal((await api.job(job.steps[0].jid)).operate_args.check, true)
  t.hasStrict(job, { unjudged: 2, unjudged_steps: ['shell', 'fed'] })
  t.match(job.warnings, [/ask was left out/, 'the step shell was left out: execute cannot do a dry run'])
})

await t.test('a repeat gets its run, whatever has become of the file', async (t) => {
  writeRunbook(fleet, 'ship', { steps: [command('once')] })
  const post = async () =>
    (await api.post('/runbook', { runbook: 'ship' }, { 'idempotency-key': 'k' })).body.jid
  const jid = await post()
  fleet.write('runbooks/ship.yml', 'steps: [')
  t.equal(await post(), jid)
  await api.ended(jid)
  t.strictSame(begun(), ['once'])
})

await t.test('a schedule reads the file at each firing, and keeps its secret', async (t) => {
  const inputs = { key: { type: 'string', secret: true } }
  const put = (request) =>
    api.call('PUT', '/schedules/often', {
      body: { cron: '* * * * * *', operate: 'runbook', request: { runbook: 'ship', ...request } },
    })
  writeRunbook(fleet, 'ship', { inputs, steps: [command('old')] })
  t.match((await put({})).body.message, 'inputs.key is required')
  t.strictSame((await put({ inputs: { key: 'scheduled-secret' } })).body.request.inputs, { key: '********' })
  await reached('old')
  writeRunbook(fleet, 'ship', {
    inputs,
    steps: [
      command('new', `echo $KEY >> ${fleet.path('journal')}`, ['web1'], { env: { KEY: { $input: 'key' } } }),
    ],
  })
  await reached('scheduled-secret')
  const { last_run } = (await api.get('/schedules/often')).body
  await api.call('DELETE', '/schedules/often')
  t.hasStrict(await api.ended(last_run.jid), { actor: 'schedule:often', phase: 'done' })
  t.notMatch(JSON.stringify((await api.get('/audit')).body), 'scheduled-secret')
})
