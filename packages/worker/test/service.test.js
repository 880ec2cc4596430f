import { once } from 'node:events'
import { renameSync } from 'node:fs'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { waitFor } from '@exed/testkit'
import { Webhook } from 'standardwebhooks'
import t from 'tap'
import { bareFleet, scripted, scriptedFleet } from '../../../test/support/scripted.js'

const SECRET = `whsec_${Buffer.from('a key for the tests only').toString('base64')}`
const { fleet, redis } = await scriptedFleet(t)

const receiver = { status: 200, calls: [] }
const server = createServer((request, response) => {
  void text(request).then((body) => {
    receiver.calls.push({
      path: request.url,
      status: receiver.status,
      id: request.headers['webhook-id'],
      ...new Webhook(SECRET).verify(body, request.headers),
    })
    if (request.url !== '/hangs') response.writeHead(receiver.status).end()
  })
}).listen(0, '127.0.0.1')
await once(server, 'listening')
t.teardown(() => server.close().closeAllConnections())
for (const [name, on_failure] of [
  ['chat', false],
  ['pager', true],
  ['hangs', false],
]) {
  fleet.conf[`webhook.${name}`] = {
    url: `http://127.0.0.1:${server.address().port}/${name}`,
    secret: SECRET,
    on_failure,
  }
}
fleet.conf.auth = { secret_key: 'k'.repeat(32) }

let api = await fleet.start('api', { log: { access_log: 'access.log' } })
const workers = await Promise.all([fleet.start('worker'), fleet.start(['worker', '--pool', 'dmz'])])
const put = (name, body) => api.call('PUT', `/schedules/${name}`, { body })
const schedule = async (name) => (await api.get(`/schedules/${name}`)).body

await t.test('pools, /workers and /metrics', async (t) => {
  const { headers, body } = await api.post('/deploy', scripted({ until: fleet.path('go') }, { pool: 'dmz' }))
  const list = await waitFor('the load', async () => {
    const found = (await api.get('/workers')).body
    return found.some(({ running }) => running === 1) && found.toSorted((a, b) => a.running - b.running)
  })
  t.match(list, [
    { pool: 'default', alive: true, version: /^\d/, capacity: 8 },
    { pool: 'dmz', pid: workers[1].child.pid, last_seen: Number },
  ])
  t.match((await api.get('/metrics')).body, /^exed_queue_depth\{phase="running"\} 1$/m)
  fleet.write('go', '')
  await api.ended(body.jid)
  t.match(
    workers[1].log.find(({ msg }) => msg === 'job started'),
    { jid: body.jid, reqId: headers['x-request-id'] },
  )

  await api.get('/ping', { target: 'web1' })
  const metrics = (await api.get('/metrics')).body.split('\n')
  for (const line of [
    'exed_jobs_total{operate="deploy",outcome="done"} 1',
    'exed_job_wait_seconds_bucket{operate="deploy",le="+Inf"} 1',
    'exed_job_duration_seconds_count{operate="deploy"} 1',
    'exed_operations_total{operate="ping",outcome="done"} 1',
    'exed_http_request_duration_seconds_count{method="POST",route="/deploy",status="201"} 1',
    'exed_links_open 1',
    'exed_workers 2',
  ]) {
    t.ok(metrics.includes(line), line)
  }
})

await t.test('log files are opened anew on SIGHUP', async (t) => {
  renameSync(fleet.path('access.log'), fleet.path('access.log.1'))
  api.child.signal('SIGHUP')
  t.ok(
    await waitFor(
      'the new file',
      async () => (await api.get('/healthz')) && fleet.read('access.log').includes('/healthz'),
    ),
    'requests go to the new file',
  )
})

await t.test('a schedule is checked when it is made, and knows its time zone', async (t) => {
  const good = {
    cron: '30 9 * * *',
    tz: 'Asia/Kolkata',
    operate: 'execute',
    request: { targets: ['web'], cmd: 'true', secret_vars: { A: 'hush' } },
  }
  for (const [change, status, message] of [
    [{ cron: '61 * * * *' }, 400, /cron is not valid/],
    [{ cron: '5' }, 400, /five fields/],
    [{ tz: 'Mars/Olympus' }, 400, /tz must be/],
    [{ request: { targets: ['web'], cmd: 'true', chek: true } }, 400, /request.chek/],
    [{ request: { targets: ['nobody'], cmd: 'true' } }, 404, /nobody/],
    [{ request: { ...good.request, secret_vars: { A: '********' } } }, 400, /real value/],
  ]) {
    t.match(await put('daily', { ...good, ...change }), { status, body: { message } })
  }
  t.strictSame([(await put('daily', good)).status, (await put('daily', good)).status], [201, 200])
  const [made] = (await api.get('/schedules')).body
  t.hasStrict(made, { name: 'daily', last_run: null, request: { secret_vars: { A: '********' } } })
  t.equal(new Date(made.next_run * 1000).toISOString().slice(11, 19), '04:00:00')
  t.equal((await api.call('DELETE', '/schedules/daily')).status, 204)
  t.equal((await api.get('/schedules/daily')).status, 404)
})

await t.test('a paused schedule does not fire, but can be run, with its secrets', async (t) => {
  const request = { targets: ['web1'], cmd: 'echo ${#KEY}', secret_vars: { KEY: 'hunter22' } }
  const body = { cron: '* * * * * *', operate: 'execute', request }
  await put('held', { ...body, paused: true })
  t.hasStrict(
    (await put('held', body)).body,
    { paused: true, next_run: 0 },
    'replacing it does not resume it',
  )
  await put('witness', { ...body, request: { targets: ['web2'], cmd: 'true' } })
  const firings = async (name) =>
    (await api.get('/audit', { actor: `schedule:${name}`, action: 'execute' })).body.length
  await waitFor('another to fire twice', async () => (await firings('witness')) > 1)
  t.equal(await firings('held'), 0)
  t.equal((await api.run('/schedules/held/run')).return_data.web1[0].stdout, '8')
  await api.post('/schedules/held/resume')
  await waitFor('it to fire', () => firings('held'))
  t.hasStrict((await api.post('/schedules/held/pause')).body, { paused: true })
  for (const name of ['held', 'witness']) await api.call('DELETE', `/schedules/${name}`)
  t.strictSame((await api.get('/schedules')).body, [])
})

await t.test(
  'each firing is one job, on the hosts of that moment, and is skipped while the last still runs',
  async (t) => {
    await put('tick', {
      cron: '* * * * * *',
      operate: 'deploy',
      request: scripted({ until: fleet.path('tock') }, { targets: ['db'] }),
    })
    const { last_run } = await waitFor(
      'a skip',
      async () => (await schedule('tick')).last_run?.outcome === 'skipped' && schedule('tick'),
    )
    t.match(last_run.message, last_run.jid)
    const fired = async () => (await api.get('/jobs', { detail: 1, host: 'db1' })).body
    t.match(await fired(), { length: 1, 0: { actor: 'schedule:tick', targets: ['db1'] } })

    fleet.write('inventory', `${fleet.read('inventory')}db2\n`)
    fleet.write('tock', '')
    await waitFor('more firings', async () => (await fired()).length > 3)
    t.strictSame((await fired())[0].targets, ['db1', 'db2'])

    const due = Number(await redis.command('hget', 'exed:schedule:tick', 'firing'))
    await api.call('DELETE', '/schedules/tick')
    const records = (await api.get('/audit', { actor: 'schedule:tick', action: 'deploy' })).body
    const first = Math.floor(Date.parse(records.at(-1).time) / 1000)
    t.ok(
      records.length <= due / 1000 - first + 4 && records.some(({ outcome }) => outcome === 'skipped'),
      'two workers fire no more than one would',
    )
  },
)

await t.test('webhooks are signed, chosen by name or by failure, and never delay a job', async (t) => {
  t.match(await api.post('/deploy', scripted({}, { notify: ['nope'] })), {
    status: 400,
    body: { message: /webhook.nope/ },
  })
  const good = await api.run('/deploy', scripted({}, { notify: ['hangs', 'Chat'] }))
  const bad = await api.run('/deploy', scripted({ fail: ['web1'] }))
  await waitFor('the calls', () => receiver.calls.length === 3)
  t.strictSame(
    receiver.calls
      .map(({ path, type, data }) => `${path} ${type} ${data.jid}`)
      .toSorted((a, b) => a.localeCompare(b)),
    [`/chat job.done ${good.jid}`, `/hangs job.done ${good.jid}`, `/pager job.failed ${bad.jid}`],
  )
})

await t.test('a webhook is tried again, across a restart and the deletion of its job', async (t) => {
  Object.assign(receiver, { status: 503, calls: [] })
  const { jid } = await api.run('/deploy', scripted({}, { notify: ['chat'] }))
  const calls = () => receiver.calls.filter(({ path }) => path === '/chat')
  await waitFor('the second attempt', () =>
    [api, ...workers].some(({ child }) => /"attempt":2.*tried again/.test(child.stdout)),
  )
  await api.call('DELETE', `/jobs/${jid}`)
  await Promise.all([api, ...workers].map(({ child }) => child.stop()))
  receiver.status = 204
  api = await fleet.start('api')
  await waitFor('the delivery', async () => (await redis.keys('exed:webhook:chat*')).length === 0)
  t.match(calls().at(-1), { status: 204, id: calls()[0].id, data: { jid, hosts: { web1: 1 } } })
})

await t.test("jobs of both formats share a worker's capacity, and wait for none that is full", async (t) => {
  const { fleet } = await bareFleet(t)
  const conf = { runner: { jobs: 1 } }
  const [api] = await Promise.all([fleet.start('api'), fleet.start('worker', conf)])
  const until = fleet.path('go')
  const long = await api.submit('/deploy', scripted({ until }))
  await waitFor('the first job', async () => (await api.job(long)).phase === 'running')
  const newer = await api.submit('/deploy', scripted({}, { targets: ['web2'], forks: 2 }))
  const second = await fleet.start('worker', conf)
  t.equal((await api.ended(newer)).phase, 'done')
  t.ok(
    second.log.some(({ jid }) => jid === newer),
    'the worker that had room took it',
  )
})

await t.test(
  'a webhook reaches any port, and the standard library checks a secret with no prefix',
  async (t) => {
    const calls = {}
    const odd = createServer((request, response) => {
      void text(request).then((body) => {
        calls[request.url] = [body, request.headers]
        response.end()
      })
    })
    t.teardown(() => odd.close().closeAllConnections())
    // fetch refuses all of these.
    for (const port of [10_080, 6697, 6669, 6668, 6566])
      if (!odd.listening) await once(odd.listen(port, '127.0.0.1'), 'listening').catch(() => {})
    const at = (path) => `http://me:p%40ss@127.0.0.1:${odd.address().port}${path}`
    const secrets = { encoded: btoa('a key with no prefix'), words: 'any text at all' }
    const hooks = Object.entries(secrets).map(([name, secret]) => [
      `webhook.${name}`,
      { url: at(`/${name}`), secret },
    ])
    const exed = await fleet.start('up', Object.fromEntries(hooks))
    await exed.run('/deploy', scripted({}, { notify: Object.keys(secrets) }))
    await waitFor('the calls', () => Object.keys(calls).length === 2)

    t.equal(new Webhook(secrets.encoded).verify(...calls['/encoded']).type, 'job.done', 'as base64')
    for (const [name, secret] of Object.entries(secrets))
      t.equal(
        new Webhook(secret, { format: 'raw' }).verify(...calls[`/${name}`]).type,
        'job.done',
        `${name}, as raw`,
      )
    t.equal(calls['/words'][1].authorization, `Basic ${btoa('me:p@ss')}`, "with the URL's login")
  },
)
