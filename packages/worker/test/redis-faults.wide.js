import { text } from 'node:stream/consumers'
import { EXED, Server, waitFor } from '@exed/testkit'
import t from 'tap'
import { faultyRoute, usable } from '../../../test/support/faulty-route.js'
import { bareFleet, lines, scripted, scriptedFleet } from '../../../test/support/scripted.js'

t.jobs = 4

const unavailable = {
  status: 503,
  body: { code: 'redis_unavailable', message: /^Redis at .* is not usable: ./ },
}

t.test('with Redis down POST is a 503, GET works, and a running job loses nothing', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  const exed = await fleet.start()
  const jid = await exed.submit('/deploy', scripted({ steps: 3, until: fleet.path('go'), more: 200 }))
  const follow = text(await exed.open('GET', `/jobs/${jid}?follow=1`))
  await waitFor('the job to run', async () => (await exed.job(jid)).hosts.web1)

  await redis.child.stop('SIGKILL')
  fleet.write('go', '')
  t.match(await exed.get('/readyz'), unavailable)
  const refused = await exed.post('/execute', { targets: ['web1'], cmd: 'true' })
  t.match(refused, unavailable)
  t.equal(refused.body.jid, undefined, 'nothing was sent, so no job is in doubt')
  t.equal((await exed.get('/healthz')).status, 200)
  t.equal((await exed.get('/execute', { target: 'web1', cmd: 'echo up' })).body.web1.stdout, 'up')

  await redis.start()
  t.equal(
    lines(await follow)
      .flatMap(({ web1 }) => web1?.name ?? [])
      .join(),
    [...Array(203).keys()].join(),
  )
  t.equal((await exed.job(jid)).phase, 'done')
  t.strictSame((await exed.get('/jobs')).body, [jid])
  t.equal((await exed.run('/deploy', scripted({}))).phase, 'done')
})

t.test('a POST that a frozen Redis answers too late never runs', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  const exed = await fleet.start()
  const deploy = (label) => scripted({ journal: fleet.path('journal'), label })
  await exed.run('/deploy', deploy('before'))
  redis.child.signal('SIGSTOP')
  const refused = await exed.post('/deploy', deploy('refused'))
  t.match(refused, unavailable)
  t.match(refused.body.message, `job ${refused.body.jid} may have been stored`)
  redis.child.signal('SIGCONT')

  await waitFor('the withdrawal', () => exed.child.stdout.includes('withdrew'))
  await usable(exed)
  t.equal((await exed.get(`/jobs/${refused.body.jid}`)).status, 404)
  await exed.run('/deploy', deploy('after'))
  t.equal(fleet.read('journal'), 'before\nafter\n')
  t.equal((await exed.get('/jobs')).body.length, 2, 'the refused job is not listed')
})

t.test('a job runs although its API died before it could tell BullMQ', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  const route = faultyRoute(t, fleet, redis)
  const doomed = await fleet.start('api', route.conf)
  route.drops = (direction, data) => direction === 'request' && data.includes('exed:bull')
  const jid = await doomed.submit('/deploy', scripted({}))
  await doomed.child.destroy()
  t.strictSame(await redis.keys('exed:bull:*'), [])
  t.equal((await (await fleet.start()).ended(jid)).phase, 'done')
})

t.test('a batch whose answer was lost is not stored twice', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  const route = faultyRoute(t, fleet, redis)
  const [api] = await Promise.all([fleet.start('api'), fleet.start('worker', route.conf)])
  let sent = 0
  let unlucky
  route.drops = (direction, data, connection) => {
    if (direction === 'request' && data.includes('"name":"1"') && ++sent === 1) unlucky = connection
    return direction === 'reply' && connection === unlucky
  }
  const job = await api.run('/deploy', scripted({ steps: 3 }))
  t.ok(sent > 1, 'it was sent again')
  t.strictSame([job.phase, job.return_data.web1.map(({ name }) => name)], ['done', ['0', '1', '2']])
})

t.test('a worker that is cut off from Redis stops its job before the hosts are released', async (t) => {
  const { fleet, redis } = await scriptedFleet(t)
  const route = faultyRoute(t, fleet, redis)
  const gate = fleet.gate('cut')
  fleet.role('slow', [{ shell: gate.cmd }])
  const [api] = await Promise.all([fleet.start('api'), fleet.start('worker', route.conf)])
  const jid = await api.submit('/deploy', { targets: ['web1'], role: 'slow' })
  await gate.reached()
  route.drops = () => true
  t.equal((await api.ended(jid, 20)).phase, 'lost')
  t.notOk(gate.isRunning(), 'the command had ended by then')
})

t.test('an eviction policy is warned of, and a newer format is left alone', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  await redis.command('config', 'set', 'maxmemory-policy', 'allkeys-lru')
  await t.resolves((await fleet.start('api')).logged(/"warn".*allkeys-lru.*noeviction/))
  await redis.command('set', 'exed:format', '99')
  t.match(await (await fleet.start('api')).get('/jobs'), { status: 503, body: { message: /format 99/ } })
})

t.test('a worker says that it is ready only once it has reached Redis', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  await redis.child.stop()
  const worker = new Server(fleet.spawn([EXED, 'worker', '-c', fleet.configure()]))
  await worker.logged(/takes no jobs until it reaches Redis|is ready/)
  t.notMatch(worker.child.stdout, /is ready/)
  await redis.start()
  await worker.ready()
  t.match(worker.child.stdout, /connected to Redis[^]*is ready/)
})
