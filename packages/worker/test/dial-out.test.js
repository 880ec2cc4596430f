// A worker that has only a token, and one that misuses it.
import { randomUUID } from 'node:crypto'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { startDialling } from '../../../test/support/dial-out.js'
import { phases, stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
fleet.conf.auth = { secret_key: 'a key that only the API has, and long' }
fleet.conf['project.edge'] = { pool: 'dmz' }
fleet.conf['project.core'] = { pool: 'dmz' }
const admin = await fleet.token('admin', 'admin')
const token = await fleet.token('dmz-1', 'worker', '--pools', 'dmz', '--projects', 'edge')
const api = (await fleet.start('api')).as(admin)
const worker = await startDialling(fleet, api.url, token)
const edge = { project: 'edge', targets: ['web1'] }

await t.test('it runs a job with its secrets, and its output can be followed', async (t) => {
  const gate = fleet.gate('live')
  const cmd = `echo "$WORD" > ${fleet.path('word')}; echo early $WORD.; ${gate.cmd}`
  const jid = await api.submit('/execute', { ...edge, cmd, secret_vars: { WORD: 'open sesame' } })
  let seen = ''
  const stream = (await api.open('GET', `/jobs/${jid}/events`)).on('data', (text) => (seen += text))
  await waitFor('its output', () => seen.includes('early ********.'))
  gate.open()
  t.match(await api.ended(jid), { phase: 'done', hosts: { web1: 5 } })
  t.equal(fleet.read('word'), 'open sesame\n')
  stream.destroy()
  t.match((await api.get('/workers')).body, [
    { pool: 'dmz', token: 'dmz-1', projects: ['edge'], alive: true },
  ])
})

await t.test("it runs slices and a runbook's steps, and stops a job that is cancelled", async (t) => {
  const sliced = await api.run('/deploy', scripted({ steps: 2 }, { ...edge, targets: ['all'], slices: 3 }))
  t.strictSame([sliced.phase, sliced.hosts], ['done', { web1: 1, web2: 1, db1: 1 }])

  const { command, deploy } = stepsFor(fleet)
  writeRunbook(fleet, 'two', { steps: [deploy('first'), command('second')] })
  t.strictSame(phases(await api.run('/runbook', { project: 'edge', runbook: 'two' })), [
    'first done',
    'second done',
  ])

  const gate = fleet.gate('cancelled')
  const jid = await api.submit('/execute', { ...edge, cmd: gate.cmd })
  await gate.reached()
  await api.post(`/jobs/${jid}/cancel`)
  t.equal((await api.ended(jid)).phase, 'cancelled')
  await waitFor('its offers to be gone', async () => (await redis.keys('exed:bull:*:wait')).length === 0)
})

await t.test("another project's jobs wait, and stand in nobody's way", async (t) => {
  const others = []
  for (let count = 0; count < 20; count++)
    others.push(await api.submit('/ping', { ...edge, project: 'core' }))
  t.equal((await api.run('/ping', edge)).phase, 'done')
  t.strictSame((await api.job(others[0])).waiting, {
    reason: 'no_worker',
    message: 'no worker in the pool "dmz" serves the project core',
  })
})

await t.test('its token opens no other route, and no other token opens its routes', async (t) => {
  for (const path of ['/jobs', '/workers', '/target?pattern=all', '/whoami', '/nowhere'])
    t.equal((await api.as(token).get(path)).status, 403, path)
  t.equal((await api.post('/worker/hello', {})).status, 403)
  t.match(JSON.parse(fleet.read('tokens.json')), {
    tokens: [{ name: 'admin' }],
    workers: [{ name: 'dmz-1' }],
  })
  const refused = await api.post('/tokens', { name: 'wide', role: 'worker', hosts: 'web*' })
  t.match(refused.body.message, 'a worker is confined by pools and projects')
})

await t.test('a worker that misuses its token', async (t) => {
  const made = await api.post('/tokens', {
    name: 'rogue',
    role: 'worker',
    pools: ['lab'],
    projects: ['edge'],
  })
  const call = (name, body) => api.as(made.body.token).post(`/worker/${name}`, body)
  const identity = { id: randomUUID(), pool: 'lab', projects: ['edge', 'core'], features: [], capacity: 1 }
  const owner = randomUUID()
  const claim = (ticket, pool = 'lab') => call('claim', { worker: { ...identity, pool }, ticket, owner })
  const secretly = { cmd: 'true', secret_vars: { WORD: 'not for the rogue' } }
  const ofProject = await api.submit('/execute', { ...edge, ...secretly, project: 'core', pool: 'lab' })
  const ofPool = await api.submit('/execute', { ...edge, ...secretly, pool: 'elsewhere' })
  const own = await api.submit('/deploy', scripted({}, { ...edge, pool: 'lab' }))

  t.strictSame((await call('offers', { worker: identity, most: 5, except: [] })).body.answer, [own])
  for (const reply of [await claim(ofProject), await claim(ofPool), await claim(ofPool, 'elsewhere')])
    t.equal(reply.status, 403, 'claims no other job')

  const gate = fleet.gate('held')
  const held = await api.submit('/execute', { ...edge, cmd: gate.cmd })
  await gate.reached()
  const stolen = { ticket: held, owner: await redis.command('hget', `exed:job:${held}`, 'owner') }
  const outcome = { phase: 'done', error: '' }
  t.equal(
    (await call('finish', { ...stolen, outcome, reason: '' })).status,
    409,
    "ends no other worker's job",
  )
  gate.open()

  t.equal((await claim(own)).body.answer.spec.operate, 'deploy')
  const proof = { ticket: own, owner }
  const append = (...row) => call('append', { ...proof, after: 0, rows: [[...row, 1]] })
  t.equal((await append('entry', 'db1', '{"status":1}')).status, 403, 'writes of no other host')
  t.equal((await append('host', 'db1', '0?')).status, 403, 'nor makes one join')
  t.equal((await append('entry', 'web1', 'no JSON')).status, 400)
  t.equal((await call('append', { ...proof, after: 1e9, rows: [] })).status, 400)
  t.strictSame((await call('lock', { ...proof, hosts: ['db1'] })).body.answer, { locked: [], held: [] })
  await call('facts', { ...proof, host: 'db1', facts: { forged: true }, isPart: false })
  t.strictSame(await redis.keys('exed:facts:*'), [])
  const forged = { ...outcome, report: { actor: 'admin' } }
  t.equal(
    (await call('finish', { ...proof, outcome: forged, reason: '' })).status,
    400,
    "sets no field of the job's",
  )

  await append('entry', 'web1', '{\n"status": 1\n}')
  await call('finish', { ...proof, outcome: { ...outcome, report: { unfinished: ['db1'] } }, reason: '' })
  t.match((await api.get(`/jobs/${own}/events`)).body, /^data: .*"status":1/m, 'an event stays on its line')
  t.strictSame((await api.job(own)).unfinished, [])
})

await t.test('it refuses plain http beyond loopback, and a pool that is not its own', async (t) => {
  await t.rejects(startDialling(fleet, 'http://exed.invalid', token), /plain http is taken on loopback only/)
  await t.rejects(startDialling(fleet, api.url, token, { args: ['--pool', 'lab'] }), /not for the pool lab/)
})

await t.test('revoking its token stops it, and its work', async (t) => {
  const gate = fleet.gate('revoked')
  await api.submit('/execute', { ...edge, cmd: gate.cmd })
  await gate.reached()
  await api.call('DELETE', '/tokens/dmz-1')
  t.equal(await worker.child.exited, 1)
  t.match(worker.child.stderr, 'the API refuses this worker: the token is unknown, revoked or expired')
  await waitFor('its command to end', () => !gate.isRunning())
})
