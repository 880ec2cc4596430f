// Redis is up, and says no.
import { connect, createServer } from 'node:net'
import { freePort, TestRedis, waitFor } from '@exed/testkit'
import t from 'tap'
import { bareFleet, lines, scripted } from '../../../test/support/scripted.js'

t.jobs = 3

const readiness = (api, status) =>
  waitFor(`/readyz to be ${status}`, async () => (await api.get('/readyz')).status === status)
const doctor = (fleet, conf) => fleet.exed(['doctor', '-c', fleet.configure(conf)])
const running = (api, jid) => waitFor('the job to run', async () => (await api.job(jid)).hosts.web1)

t.test('a full Redis is reported everywhere, can be read and emptied, and recovers', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  const exed = await fleet.start()
  const old = await exed.run('/deploy', scripted({}))
  const until = fleet.path('go')
  const small = await exed.submit('/deploy', scripted({ until, more: 3 }))
  const large = await exed.submit(
    '/deploy',
    scripted({ until, more: 20, size: 100_000 }, { targets: ['web2'] }),
  )
  await running(exed, small)
  await waitFor('the other job', async () => (await exed.job(large)).hosts.web2)
  await exed.call('PUT', '/schedules/yearly', {
    body: { cron: '@yearly', operate: 'ping', request: { targets: ['web'] } },
  })
  await redis.command('config', 'set', 'maxmemory', '1')
  fleet.write('go', '')

  const full = {
    status: 503,
    body: { code: 'redis_unavailable', message: /refuses: OOM command not allowed.*'\.$/ },
  }
  t.match(await exed.post('/deploy', scripted({}, { targets: ['db1'] })), full, 'a POST')
  t.match(await exed.get('/readyz'), full, '/readyz')
  await t.resolves(exed.logged(/"error".*refuses: OOM.*raise maxmemory/), 'the log')
  t.match((await exed.get('/metrics')).body, /^exed_redis_up 0$/m, 'the metrics')
  t.match(
    await doctor(fleet),
    { code: 1, stdout: /failure +redis .*OOM.*\n +remedy: raise maxmemory/ },
    'doctor',
  )
  t.match(
    await exed.ended(small),
    { phase: 'done', return_data: { web1: { length: 4 } } },
    'an ordinary job still ends',
  )
  t.match(
    await exed.job(large),
    { phase: 'running', waiting: { reason: 'redis_refuses', message: /OOM/ } },
    'a large one waits',
  )

  const restarted = await fleet.start('api')
  t.strictSame((await restarted.get('/jobs')).body, [large, small, old.jid], 'a new API reads')
  t.equal((await restarted.call('DELETE', `/jobs/${old.jid}`)).status, 204, 'and deletes')
  t.equal((await restarted.call('DELETE', '/schedules/yearly')).status, 204, 'schedules too')
  await fleet.start('api', { runner: { retention: 0.001 } })
  await t.resolves(
    waitFor('retention', async () => (await exed.get(`/jobs/${small}`)).status === 404),
    'retention goes on',
  )

  await redis.command('config', 'set', 'maxmemory', '0')
  await readiness(exed, 200)
  await t.resolves(exed.logged(/takes writes again/), 'the log says when it is over')
})

t.test('the results that a full Redis had no room for arrive once it has', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  const exed = await fleet.start()
  const jid = await exed.submit('/deploy', scripted({ until: fleet.path('go'), more: 30, size: 100_000 }))
  await running(exed, jid)
  await redis.command('config', 'set', 'maxmemory', '1')
  fleet.write('go', '')
  await waitFor('it to wait', async () => (await exed.get(`/jobs/${jid}`)).body.waiting)
  await redis.command('config', 'set', 'maxmemory', '0')
  const job = await exed.ended(jid)
  t.strictSame(
    [job.phase, job.return_data.web1.map(({ name }) => Number(name))],
    ['done', [...Array(31).keys()]],
  )
})

for (const [rules, warning] of [
  ['~exed:* &exed:* +@all -@dangerous', undefined],
  ['~exed:* resetchannels +@all', /NOPERM.*~exed:\* &exed:\*/],
]) {
  t.test(`jobs, streams, cancels and schedules work for a user with ${rules}`, async (t) => {
    const { fleet, redis } = await bareFleet(t)
    await redis.command('acl', 'setuser', 'exed', 'on', '>secret', ...rules.split(' '))
    fleet.conf.runner.redis_url = `unix://exed:secret@localhost${redis.socket}`
    const exed = await fleet.start()
    const jid = await exed.submit('/deploy', scripted({ steps: 2, until: fleet.path('never') }))
    const follow = exed.get(`/jobs/${jid}`, { follow: 1 })
    await running(exed, jid)
    await exed.post(`/jobs/${jid}/cancel`)
    t.equal(lines((await follow).body).length, 4, 'the stream has the job, two steps and the stop')
    t.equal((await exed.job(jid)).phase, 'cancelled', 'the job was cancelled')
    await exed.call('PUT', '/schedules/often', {
      body: { cron: '* * * * * *', operate: 'deploy', request: scripted({}) },
    })
    await waitFor('a firing', async () => (await exed.get('/schedules/often')).body.last_run)

    const [ready, { code, stdout }] = [await exed.get('/readyz'), await doctor(fleet)]
    t.strictSame([ready.status, code], [200, 0], 'it is healthy')
    for (const [where, text] of Object.entries({
      readyz: `${ready.body.warnings}`,
      log: exed.child.stdout,
      doctor: stdout.replace(/\n +/g, ' '),
    })) {
      if (warning) t.match(text, warning, where)
      else t.notMatch(text, /NOPERM/, where)
    }
  })
}

t.test('a command that the ACL forbids is named', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  await redis.command('acl', 'setuser', 'exed', 'on', '>secret', '~exed:*', '&exed:*', '+@all', '-@sortedset')
  fleet.conf.runner.redis_url = `unix://exed:secret@localhost${redis.socket}`
  const exed = await fleet.start('api')
  const named = { status: 503, body: { message: /refuses: .*(user|ACL|NOPERM)/ } }
  t.match(await exed.post('/deploy', scripted({})), named, 'a POST')
  t.match(await exed.get('/readyz'), named, '/readyz')
  t.match(await doctor(fleet), { code: 1, stdout: /remedy: give EXEd's user the rules/ }, 'doctor')
})

t.test('a primary that was demoted is named, and left as soon as its name leads elsewhere', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  let behindTheName = redis
  const name = createServer((client) => {
    const upstream = connect(behindTheName.socket)
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ])
      from.on('error', () => to.destroy()).pipe(to)
  }).listen(fleet.path('name'))
  t.teardown(() => void name.close())
  fleet.conf.runner.redis_url = `unix://${fleet.path('name')}`
  const exed = await fleet.start()
  const { jid } = await exed.run('/deploy', scripted({}))

  await redis.command('replicaof', '127.0.0.1', `${await freePort()}`)
  await waitFor('the refusal', async () => /refuses: READONLY/.test((await exed.get('/readyz')).body.message))
  await t.resolves(exed.logged(/READONLY.*point redis_url at the primary/), 'the log')
  await t.resolves(
    waitFor('a read', async () => (await exed.job(jid)).phase === 'done'),
    'it can still be read',
  )

  behindTheName = await new TestRedis(fleet, 'promoted').start()
  await readiness(exed, 200)
  const accepted = await waitFor('a POST', () => exed.submit('/deploy', scripted({})))
  t.equal((await exed.ended(accepted)).phase, 'done', 'jobs run on the new primary')
})

t.test('events that Redis loses leave a job whole, and it says so', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  const exed = await fleet.start()
  const jid = await exed.submit('/deploy', scripted({ steps: 3, until: fleet.path('go'), more: 2 }))
  await waitFor('three steps', async () => (await exed.job(jid)).return_data.web1.length === 3)
  // As on a replica that had received only the first.
  await redis.command('del', `exed:job:${jid}:events`)
  await redis.command(
    'xadd',
    `exed:job:${jid}:events`,
    '0-1',
    't',
    'entry',
    'h',
    'web1',
    'd',
    '{"name":"0"}',
    'at',
    '0',
  )
  await redis.command('hset', `exed:job:${jid}`, 'last', '1')
  fleet.write('go', '')
  const job = await exed.ended(jid)
  t.strictSame([job.phase, job.return_data.web1.map(({ name }) => name)], ['done', ['0', '3', '4']])
  t.match(job.warnings, [/^Redis lost 2 events/])
})
