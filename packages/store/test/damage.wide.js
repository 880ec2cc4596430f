// One record that cannot be read stops nothing else.
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { atGate, stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
const [adminToken, webToken] = [
  await fleet.token('admin', 'admin'),
  await fleet.token('web', 'viewer', '--hosts', 'web'),
]
const server = await fleet.start()
const [api, confined] = [server.as(adminToken), server.as(webToken)]
const damage = (jid, field, value = '{"cut sho') => redis.command('hset', `exed:job:${jid}`, field, value)
const UNREADABLE = /its record in Redis cannot be read/

await t.test('a damaged job is listed with the others, says so, and can only be deleted', async (t) => {
  const sound = await api.run('/deploy', scripted({}))
  for (const [field, value] of [
    ['spec'],
    ['spec', 'null'],
    ['spec', '{"operate":"levitate","params":{},"options":{},"pool":"default","actor":""}'],
    ['remarks'],
    ['targets'],
    ['targets', '7'],
  ]) {
    const { jid } = await api.run('/deploy', scripted({}))
    await damage(jid, field, value)
    const { body } = await api.get('/jobs', { detail: 1 })
    t.match(
      body,
      [{ jid, phase: 'done', operate: 'deploy', warnings: [UNREADABLE] }, { jid: sound.jid }],
      `${field} ${value}`,
    )
    t.equal((await confined.get(`/jobs/${jid}`)).status, field === 'targets' ? 404 : 200)
    t.match((await api.post(`/jobs/${jid}/retry`, { hosts: 'all' })).body, {
      code: 'unsupported',
      message: UNREADABLE,
    })
    t.equal((await api.call('DELETE', `/jobs/${jid}`)).status, 204)
  }
})

await t.test('its lease runs out like the others, and its hosts are released', async (t) => {
  const worker = await fleet.start(['worker', '--pool', 'doomed'])
  const jids = []
  for (const host of ['web1', 'web2'])
    jids.push(
      await api.submit(
        '/deploy',
        scripted({ until: fleet.path('never') }, { targets: [host], pool: 'doomed' }),
      ),
    )
  for (const jid of jids)
    await waitFor('the job to run', async () => (await api.job(jid)).phase === 'running')
  await worker.child.destroy()
  for (const field of ['spec', 'targets', 'hooks']) await damage(jids[0], field)
  await redis.command('zadd', 'exed:leases', '1', jids[0], '2', jids[1])
  for (const jid of jids) t.equal((await api.ended(jid)).phase, 'lost')
  t.strictSame(await redis.keys('exed:lock:*'), [])
})

await t.test('one that is queued ends without running', async (t) => {
  const holder = await api.submit('/deploy', scripted({ until: fleet.path('go') }))
  const jid = await api.submit('/deploy', scripted({ journal: fleet.path('ran') }, { on_conflict: 'queue' }))
  await damage(jid, 'spec')
  fleet.write('go', '')
  await api.ended(holder)
  t.match(await api.ended(jid), { phase: 'failed', error: UNREADABLE })
  t.notOk(fleet.has('ran'))
})

await t.test('so does the run of a runbook', async (t) => {
  writeRunbook(fleet, 'ask', { steps: [{ name: 'ask', approve: 'Go?' }, stepsFor(fleet).command('a')] })
  const jid = await api.submit('/runbook', { runbook: 'ask' })
  await atGate(api, jid, 'ask')
  await damage(jid, 'progress')
  await api.post(`/jobs/${jid}/cancel`)
  t.match(await api.ended(jid), { phase: 'failed', error: UNREADABLE })
  t.strictSame(await redis.keys('exed:lock:*'), [])
})

await t.test('a damaged schedule, worker or audit record hides no other', async (t) => {
  const body = { cron: '0 0 1 1 *', operate: 'execute', request: { targets: ['web1'], cmd: 'true' } }
  for (const name of ['a', 'b']) await api.call('PUT', `/schedules/${name}`, { body })
  await redis.command('hset', 'exed:schedule:a', 'definition', '{')
  await redis.command('hset', 'exed:workers', 'odd', `${Date.now()} {`)
  await redis.command('xadd', 'exed:audit', '*', 'd', '{')
  t.strictSame(
    (await api.get('/schedules')).body.map(({ name }) => name),
    ['b'],
  )
  await server.logged(/"schedule":"a".*cannot be read/)
  t.equal((await api.call('PUT', '/schedules/a', { body })).status, 201, 'it can be put anew')
  t.ok((await api.get('/workers')).body.some(({ pool }) => pool === 'default'))
  t.equal((await api.get('/audit', { action: 'schedule' })).body.length, 3)
})

await t.test('a damaged token lets nobody in, and the others are still made and revoked', async (t) => {
  const make = async (name) => server.as((await api.post('/tokens', { name, role: 'viewer' })).body.token)
  const answerTo = async (caller) => (await caller.get('/whoami')).status
  const [spoilt, leaked] = [await make('spoilt'), await make('leaked')]
  t.strictSame([await answerTo(spoilt), await answerTo(leaked)], [200, 200])
  await redis.command('hset', 'exed:tokens', 'spoilt', '{"cut sho', 'void', 'null', 'bare', '{}')

  t.equal((await api.call('DELETE', '/tokens/leaked')).status, 204)
  const later = await make('later')
  t.strictSame([await answerTo(spoilt), await answerTo(leaked), await answerTo(later)], [401, 401, 200])
  t.strictSame(
    (await api.get('/tokens')).body.map(({ name }) => name),
    ['admin', 'later', 'web'],
  )
  await server.logged(/"token":"spoilt".*cannot be read/)
  t.equal((await api.call('DELETE', '/tokens/spoilt')).status, 204, 'it can be revoked')
})

await t.test('a search names a job whose output is damaged, and goes on behind it', async (t) => {
  const echo = () => api.run('/execute', { targets: ['web1'], cmd: 'echo sought' })
  const sound = await echo()
  for (const loses of [false, true]) {
    const { jid } = await echo()
    const events = `exed:job:${jid}:events`
    await waitFor('it to be packed', () => redis.command('hget', `exed:job:${jid}`, 'packed'))
    await redis.command(...(loses ? ['del', events] : ['lset', events, '1', 'spoilt']))
    const { body, headers } = await api.get('/jobs', { text: 'sought' })
    t.strictSame(body, [])
    t.equal(headers['exed-incomplete'], `the output of job ${jid} cannot be read, and was not searched`)
    t.match((await api.get(/<(.*)>/.exec(headers.link)[1])).body, [{ jid: sound.jid }])
    await api.call('DELETE', `/jobs/${jid}`)
  }
})

await t.test("a host's damaged facts count as none", async (t) => {
  await redis.command('set', 'exed:facts:default:web1', 'spoilt')
  const { status, body } = await api.get('/hosts/web1')
  t.strictSame([status, body.facts, body.facts_at], [200, {}, null])
})
