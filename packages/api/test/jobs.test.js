import { waitFor } from '@exed/testkit'
import t from 'tap'
import { lines, scripted, scriptedFleet } from '../../../test/support/scripted.js'

const { fleet, redis } = await scriptedFleet(t)
const exed = await fleet.start('api')
const phaseOf = async (jid) => (await exed.job(jid)).phase
const running = (jid) => waitFor('the job to run', async () => (await exed.job(jid)).hosts.web1)

await t.test('a job waits for a worker, says so, and then runs', async (t) => {
  const reply = await exed.post('/execute', {
    targets: ['web'],
    cmd: 'echo $FLEET_HOST; [ $FLEET_HOST = web1 ]',
  })
  const { jid } = reply.body
  t.match(reply, { status: 201, headers: { location: `/jobs/${jid}` } })
  t.match(await exed.job(jid), { state: 1, phase: 'queued', endat: 0, waiting: { reason: 'no_worker' } })
  t.match(await exed.call('DELETE', `/jobs/${jid}`), { status: 400, body: { code: 'job_running' } })

  await fleet.start('worker', { runner: { jobs: 2, max_output: 2000 } })
  const job = await exed.ended(jid)
  t.hasStrict(job, {
    taskid: jid,
    state: 2,
    phase: 'failed',
    error: '1 of 2 hosts failed',
    operate: 'execute',
    operate_args: { command: job.operate_args.cmd },
    targets: ['web1', 'web2'],
    hosts: { web1: 5, web2: 3 },
    return_data: { web1: [{ status: 5, rtc: 0, stdout: 'web1', stderr: '' }], web2: [{ status: 3, rtc: 1 }] },
  })
  t.ok(
    job.endat >= job.startat && Math.abs(job.startat - Date.now() / 1000) < 120,
    'its times are Unix seconds, in order',
  )
  t.strictSame((await exed.get(`/jobs/${jid}`)).body.return_data, {})

  t.equal((await exed.call('DELETE', `/jobs/${jid}`)).status, 204)
  t.equal((await exed.get(`/jobs/${jid}`)).status, 404)
  t.strictSame(await redis.keys('exed:job*'), [])
})

await t.test('exclusive jobs hold their hosts, and queue in order without taking a slot', async (t) => {
  const journal = fleet.path('order')
  const deploy = (label, targets, more, script) =>
    scripted({ journal, label, ...script }, { targets, ...more })
  const holder = await exed.submit('/deploy', deploy('holder', ['web1'], {}, { until: fleet.path('go') }))
  t.match(await exed.post('/deploy', deploy('refused', ['web'])), {
    status: 409,
    body: { message: /^operate conflict/, jid: holder },
  })

  const queue = (label, targets) => exed.submit('/deploy', deploy(label, targets, { on_conflict: 'queue' }))
  const [first, dropped, last] = [
    await queue('first', ['web1', 'web2']),
    await queue('dropped', ['web2']),
    await queue('last', ['web2', 'db1']),
  ]
  t.match((await exed.job(first)).waiting, { reason: 'host_held', host: 'web1', jid: holder })
  t.match((await exed.job(last)).waiting, { host: 'web2', jid: first })
  t.equal(
    (await exed.run('/execute', { targets: ['web1'], cmd: 'true' })).phase,
    'done',
    'a command needs no lock, and finds a slot',
  )

  await exed.post(`/jobs/${dropped}/cancel`)
  t.match(await exed.job(dropped), {
    phase: 'cancelled',
    hosts: { web2: 3 },
    return_data: { web2: [{ msg: /before it started/ }] },
  })
  fleet.write('go', '')
  await exed.ended(last)
  t.equal(fleet.read('order'), 'holder\nfirst\nlast\n')
  t.strictSame(await redis.keys('exed:lock:*'), [])
  t.match(await exed.post(`/jobs/${last}/cancel`), { status: 409, body: { message: /already ended/ } })
})

await t.test('an Idempotency-Key gives one job', async (t) => {
  const body = scripted({ journal: fleet.path('once'), label: 'ran' })
  const post = (sent) => exed.post('/deploy', sent, { 'idempotency-key': 'k' })
  const replies = await Promise.all([body, body, { role: body.role, ...body }].map(post))
  t.strictSame(
    replies.map(({ status }) => status),
    [201, 201, 201],
  )
  t.equal(new Set(replies.map((reply) => reply.body.jid)).size, 1, 'all get the same job')
  await exed.ended(replies[0].body.jid)
  t.equal(fleet.read('once'), 'ran\n')
  t.match(await post({ ...body, targets: ['web2'] }), { status: 409, body: { code: 'idempotency_conflict' } })
})

await t.test('retry takes the hosts that did not succeed', async (t) => {
  const { jid } = await exed.run('/deploy', scripted({ fail: ['web2'] }, { targets: ['web'] }))
  t.hasStrict(await exed.run(`/jobs/${jid}/retry`), { retry_of: jid, hosts: { web2: 3 }, targets: ['web2'] })
  t.strictSame((await exed.run(`/jobs/${jid}/retry`, { hosts: 'all' })).targets, ['web1', 'web2'])
  const good = await exed.run('/deploy', scripted({}))
  t.match(await exed.post(`/jobs/${good.jid}/retry`), { status: 409, body: { message: /no host .* failed/ } })
})

await t.test('wait, timeout and an executor that throws', async (t) => {
  t.match(await exed.post('/deploy?wait=60', scripted({})), {
    status: 200,
    body: { phase: 'done', return_data: { web1: [{ status: 1 }] } },
  })
  const slow = await exed.post('/deploy?wait=0.05', scripted({ until: fleet.path('never') }, { timeout: 1 }))
  t.equal(slow.status, 201)
  t.match(await exed.ended(slow.body.jid), {
    phase: 'timed_out',
    error: 'timed out after 1 s',
    hosts: { web1: 3 },
  })
  const crashed = await exed.run('/deploy', scripted({ crash: 'boom' }))
  t.match(crashed, {
    phase: 'failed',
    error: 'boom',
    hosts: { web1: 3 },
    return_data: { web1: [{ status: 1 }, { status: 3, msg: 'boom' }] },
  })
})

await t.test('output past max_output is cut and marked', async (t) => {
  const job = await exed.run('/execute', { targets: ['web1'], cmd: "yes é | tr -d '\\n' | head -c 9000" })
  t.hasStrict(job.return_data.web1[0], { stdout: 'é'.repeat(1000), truncated: true })
})

await t.test('/jobs filters and pages, newest first', async (t) => {
  const jids = []
  for (let count = 0; count < 205; count++)
    jids.unshift(await exed.submit('/ping', { targets: ['down'], pool: 'idle' }))
  t.strictSame((await exed.get('/jobs')).body.slice(0, 205), jids, 'with no limit, all of them')

  const paged = []
  for (let next = '/jobs?state=1&operate=ping&host=down&limit=100'; next;) {
    const { body, headers } = await exed.get(next)
    paged.push(body)
    next = /<(.*)>; rel="next"/.exec(headers.link)?.[1]
  }
  t.strictSame(paged, [jids.slice(0, 100), jids.slice(100, 200), jids.slice(200)])
  t.match((await exed.get('/jobs', { phase: 'timed_out', detail: 1 })).body, {
    length: 1,
    0: { phase: 'timed_out' },
  })
  t.strictSame((await exed.get('/jobs', { operate: 'ping', host: 'web1' })).body, [])
  t.equal(await phaseOf(jids.at(-1)), 'queued', "a worker does not take another pool's jobs")
})

await t.test('dialect 0.0 maps what is stored at the edge', async (t) => {
  fleet.role('real', [{ debug: {}, changed_when: true }])
  const { jid } = await exed.run('/deploy', { targets: ['web1'], role: 'real' })
  const old = await fleet.start('api', { api: { dialect: '0.0' } })
  t.match(await old.job(jid), { hosts: { web1: 4 }, return_data: { web1: { length: 1, 0: { status: 4 } } } })
  t.match(lines((await old.get(`/jobs/${jid}`, { follow: 1 })).body), {
    length: 2,
    1: { web1: { status: 4, state: 4 } },
  })
  t.strictSame(
    (await exed.job(jid)).return_data.web1.map(({ status }) => status),
    [0, 0, 5],
  )

  const { body } = await old.get('/facter', { target: ['web1', 'down'], filter: 'ansible_system' })
  t.strictSame(body.web1, {
    status: 0,
    facts: { ansible_system: 'Linux' },
    facter: { ansible_system: 'Linux' },
  })
  t.equal(body.down.status, 3)
})

await t.test('each limit is a quick 429 that names it', async (t) => {
  const tight = await fleet.start('api', { limits: { max_sync: 1, max_streams: 1, max_queued: 206 } })
  const busy = (limit) => ({
    status: 429,
    headers: { 'retry-after': '1' },
    body: { message: new RegExp(limit) },
  })
  const gate = fleet.gate('slot')
  const first = tight.get('/execute', { target: 'web1', cmd: gate.cmd })
  await gate.reached()
  t.match(await tight.get('/execute', { target: 'web1', cmd: 'true' }), busy('max_sync'))
  gate.open()
  t.equal((await first).status, 200)

  const jid = await tight.submit('/deploy', scripted({ until: fleet.path('last') }))
  await running(jid)
  t.match(await tight.post('/ping', { targets: ['web1'] }), busy('max_queued'))
  const stream = await tight.open('GET', `/jobs/${jid}/events`)
  t.match(await tight.get(`/jobs/${jid}`, { follow: 1 }), busy('max_streams'))
  stream.destroy()
  await waitFor(
    'the slot to be free',
    async () => (await tight.open('GET', `/jobs/${jid}/events`)).destroy().statusCode === 200,
  )
  fleet.write('last', '')
  await exed.ended(jid)
})

await t.test('retention removes old jobs with all their keys', async (t) => {
  await fleet.start('api', { runner: { retention: '1s' } })
  await waitFor('the ended jobs to go', async () => (await exed.get('/jobs')).body.length === 205)
  const indexes = ['', ':host:down', ':operate:ping', ':phase:queued', ':state:1'].map(
    (name) => `exed:jobs${name}`,
  )
  t.strictSame((await redis.keys('exed:jobs*')).toSorted(), indexes)
  t.equal((await redis.keys('exed:job:*')).length, 205, 'the keys of the jobs that remain')
  t.strictSame(await redis.keys('exed:idempotency:*'), [])
})
