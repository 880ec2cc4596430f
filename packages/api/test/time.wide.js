// Freezes and run_at, by every way in.
import { createHmac } from 'node:crypto'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { launchBrowser, openConsole, violationsOn } from '../../../test/support/browser.js'
import { startDialling } from '../../../test/support/dial-out.js'
import { freeze, fromNow } from '../../../test/support/freezes.js'
import { phases, stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
const { command, deploy, reached, begun } = stepsFor(fleet)
Object.assign(fleet.conf, {
  'project.twin': { fleet: 'default' },
  'project.apart': { fleet: 'apart' },
  'hook.push': { secret: 'a secret of the hook', runbook: 'ship' },
})
writeRunbook(fleet, 'ship', {
  steps: [deploy('first', { until: fleet.path('first') }), command('second')],
  on_failure: [command('undo')],
  always: [command('tidy')],
})
const token = await fleet.token('root', 'admin')
const api = (await fleet.start('up')).as(token)
const tokenFor = async (name, role, limits) =>
  (await api.post('/tokens', { name, role, ...limits })).body.token
const operator = api.as(await tokenFor('op', 'operator'))
const exed = (...args) =>
  fleet.exed(args, { env: { EXED_URL: api.url, EXED_TOKEN: token, TZ: 'Europe/Paris' } })
const echo = (more) => ({ targets: ['web1'], cmd: 'true', ...more })

await t.test('every way in is stopped, and what changes nothing passes', async (t) => {
  const plan = await api.run('/deploy', scripted({}, { check: true }))
  const done = await api.post('/execute?wait=60', echo(), { 'idempotency-key': 'before' })
  await freeze(t, api, 'all')
  const schedule = { cron: '* * * * * *', operate: 'execute', request: echo() }
  await api.call('PUT', '/schedules/often', { body: schedule })
  const signature = `sha256=${createHmac('sha256', 'a secret of the hook').update('{}').digest('hex')}`
  for (const [path, body, headers] of [
    [`/jobs/${plan.jid}/apply`],
    [`/jobs/${done.body.jid}/retry`, { hosts: 'all' }],
    ['/schedules/often/run'],
    ['/runbook', { runbook: 'ship' }],
    ['/preview', { operate: 'execute', request: echo() }],
    ['/hooks/push', '{}', { 'x-hub-signature-256': signature, 'x-github-event': 'push' }],
  ])
    t.equal((await api.post(path, body, headers)).body.code, 'frozen', path)
  t.equal((await api.get(`/jobs/${plan.jid}/actions`)).body.apply.refusal.code, 'frozen')
  const call = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name: 'execute', arguments: echo() } }
  const told = await api.post('/mcp', call, { accept: 'application/json, text/event-stream' })
  t.match(JSON.stringify(told.body), /is frozen/, 'an agent')
  const last = await waitFor('a firing', async () => (await api.get('/schedules/often')).body.last_run)
  t.match(last, { outcome: 'skipped', message: /the project default is frozen/ })

  t.equal((await api.get('/ping', { target: 'web1' })).status, 200)
  t.equal((await api.run('/ping', { targets: ['web1'] })).phase, 'done')
  t.equal((await api.run('/execute', echo({ project: 'twin' }))).phase, 'done', 'another project')
  const repeat = await api.post('/execute', echo(), { 'idempotency-key': 'before' })
  t.equal(repeat.body.jid, done.body.jid, 'a repeat gets its job')
  await api.call('DELETE', '/schedules/often')
})

await t.test('frozen hosts are frozen in their whole fleet, and nowhere else', async (t) => {
  await freeze(t, api, 'web', { hosts: ['web', '!web2'], cron: '* * * * *', duration: '2m' })
  t.equal((await api.post('/execute', echo({ project: 'twin' }))).status, 409)
  t.equal((await api.post('/execute', echo({ project: 'apart' }))).status, 201)
  t.equal((await api.post('/execute', echo({ targets: ['web2'] }))).status, 201)
  t.match((await api.get('/freezes', { project: 'twin' })).body, [{ active: true, ends_at: null }])
  t.strictSame((await api.get('/freezes', { project: 'apart' })).body, [])
})

await t.test("a run's next step is stopped and its clean-up passes, unless it overrides", async (t) => {
  const jid = await api.submit('/runbook', { runbook: 'ship' })
  const queued = await api.submit('/runbook', { runbook: 'ship', on_conflict: 'queue' })
  await reached('first')
  await freeze(t, api, 'web', { hosts: 'web' })
  fleet.write('first', '')
  const run = await api.ended(jid)
  t.strictSame(phases(run), ['first done', 'second failed', 'undo done', 'tidy done'])
  t.match(run.error, /web1 is frozen/)
  t.match(await api.ended(queued), { not_run: true, error: /web1 is frozen/ })
  t.strictSame(begun(), ['first', 'undo', 'tidy'], 'one that had not begun has nothing to clean up')
  t.equal((await api.post(`/jobs/${run.steps[2].jid}/retry`, { hosts: 'all' })).status, 409)

  const forced = await api.run('/runbook', { runbook: 'ship', override_freeze: 'a fix' })
  t.match(forced, { phase: 'done', override_freeze: 'a fix' })
  t.equal((await api.post(`/jobs/${forced.jid}/retry`, { hosts: 'all' })).status, 409, 'it is not inherited')
})

await t.test('only an admin overrides, and a GET is audited too', async (t) => {
  await freeze(t, api, 'all')
  const query = { target: 'web1', cmd: 'true', override_freeze: 'by GET' }
  t.equal((await operator.post('/execute', echo({ override_freeze: 'please' }))).status, 403)
  t.equal((await operator.get('/execute', query)).status, 403)
  t.equal((await api.post('/execute', echo({ override_freeze: ' ' }))).status, 400)
  t.equal((await api.get('/execute', query)).status, 200)
  t.match((await api.get('/audit', { action: 'override-freeze' })).body[0], {
    actor: 'root',
    message: 'by GET',
  })
})

await t.test('a confined admin freezes, sees and lifts only its own', async (t) => {
  const ofDb = api.as(await tokenFor('dba', 'admin', { hosts: 'db' }))
  const put = async (name, more) =>
    (await ofDb.call('PUT', `/freezes/${name}`, { body: { until: fromNow(60), ...more } })).status
  await freeze(t, api, 'web', { hosts: 'web' })
  await freeze(t, api, 'wide', { hosts: 'web1,db1' })
  t.strictSame(
    [await put('a'), await put('a', { hosts: 'all' }), await put('wide', { hosts: 'db' })],
    [403, 403, 403],
  )
  t.equal((await ofDb.call('DELETE', '/freezes/wide')).status, 403)
  t.strictSame(
    (await ofDb.get('/freezes')).body.map(({ name, hosts }) => [name, hosts]),
    [['wide', ['db1']]],
  )
  t.equal(await put('own', { hosts: 'db' }), 201)
  t.equal((await ofDb.call('DELETE', '/freezes/own')).status, 204)
})

await t.test('bad times are refused with their cause', async (t) => {
  await freeze(t, api, 'taken', { project: 'apart' })
  const until = fromNow(60)
  for (const [body, message] of [
    [{}, /needs from and until/],
    [{ until: '2027-02-30T00:00:00Z' }, /no such time/],
    [{ until: '2027-02-01T00:00:00' }, /with its zone/],
    [{ from: fromNow(90), until }, /later than from/],
    [{ cron: '@daily' }, /duration must be/],
    [{ cron: '@daily', duration: 60, until }, /cannot go with cron/],
    [{ cron: '61 * * * *', duration: 60 }, /cron is not valid/],
    [{ cron: '@daily', duration: 60, tz: 'Mars' }, /time zone/],
    [{ until, hosts: 'wbe' }, /no host matches/],
    [{ until }, /the project apart has a freeze/],
  ])
    t.match((await api.call('PUT', '/freezes/taken', { body })).body.message, message)
  t.match((await api.post('/execute', echo({ run_at: fromNow(-3600) }))).body.message, /has passed/)
  const schedule = { cron: '@daily', operate: 'execute', request: echo({ run_at: until }) }
  t.match((await api.call('PUT', '/schedules/x', { body: schedule })).body.message, /for one job/)
  writeRunbook(fleet, 'sly', { steps: [command('a', 'true', ['web1'], { override_freeze: 'always' })] })
  t.match((await api.post('/runbook', { runbook: 'sly' })).body.message, /chosen for the run/)
})

await t.test('run_at is judged by the freezes at its time, and again when that comes', async (t) => {
  const now = await freeze(t, api, 'now', { until: fromNow(600) })
  t.match(
    (await api.post('/execute', echo({ run_at: fromNow(300) }))).body.message,
    /will be frozen at run_at/,
  )
  const after = await api.submit('/execute', echo({ run_at: fromNow(900) }))
  await api.post(`/jobs/${after}/cancel`)
  t.match(await api.job(after), { phase: 'cancelled', not_run: true })
  t.equal(await redis.command('exists', 'exed:deferred'), '0')
  await now.lift()
  const soon = await api.submit('/execute', echo({ run_at: fromNow(3) }))
  await freeze(t, api, 'sudden')
  t.match(await api.ended(soon), { phase: 'failed', not_run: true })
})

await t.test('at its time a job waits its turn, and an approval does not start it early', async (t) => {
  const holder = await api.submit('/deploy', scripted({ until: fleet.path('turn') }))
  const jid = await api.submit('/deploy', scripted({}, { run_at: fromNow(2) }))
  await waitFor('its time', async () => (await api.job(jid)).waiting?.reason === 'host_held')
  const junior = api.as(await tokenFor('junior', 'operator', { needs_approval: true }))
  const asked = await junior.submit('/deploy', scripted({}, { run_at: fromNow(3600) }))
  const second = api.as(await fleet.token('second', 'admin'))
  t.match((await second.post(`/jobs/${asked}/approve`)).body, {
    phase: 'queued',
    waiting: { reason: 'run_at' },
  })
  fleet.write('turn', '')
  t.strictSame([(await api.ended(holder)).phase, (await api.ended(jid)).phase], ['done', 'done'])
  t.equal((await api.run(`/jobs/${jid}/retry`, { hosts: 'all' })).run_at, undefined)
})

await t.test('a worker that dials out gets no job that a freeze has caught up with', async (t) => {
  const jid = await api.submit('/execute', echo({ pool: 'dmz' }))
  const free = await api.submit('/execute', echo({ pool: 'dmz', targets: ['db1'] }))
  await freeze(t, api, 'web', { hosts: 'web' })
  await startDialling(fleet, api.url, await tokenFor('dmz', 'worker', { pools: ['dmz'] }))
  t.match(await api.ended(jid), { phase: 'failed', not_run: true, error: /web1 is frozen/ })
  t.equal((await api.ended(free)).phase, 'done')
})

await t.test('a rule fires as often as it says, and can be paused and replaced by cron', async (t) => {
  const put = (times) => exed('schedules', 'put', 'rule', times, 'ping', 'web1')
  const read = async () => (await api.get('/schedules/rule')).body
  t.match(await put('FREQ=MONTHLY;BYDAY=-1FR;BYHOUR=22'), { code: 0, stdout: /^next run: \S+ 22:00:00 UTC/ })
  t.equal((await api.post('/schedules/rule/pause')).body.next_run, 0)
  t.match((await exed('schedules')).stdout, /rule +FREQ=MONTHLY.* paused/)
  await api.post('/schedules/rule/resume')

  const start = fromNow(4).replace(/[-:]|\.\d+/g, '')
  const body = {
    rrule: `DTSTART:${start} FREQ=SECONDLY;INTERVAL=3;COUNT=2`,
    operate: 'ping',
    request: { targets: ['web1'] },
  }
  const { next_run: first } = (await api.call('PUT', '/schedules/rule', { body })).body
  await waitFor('its second firing', async () => (await read()).last_run?.at === first + 3)
  t.equal((await read()).next_run, 0)
  t.equal(await redis.command('zcard', 'exed:bull:schedules+5:delayed'), '0')
  t.equal((await api.get('/audit', { actor: 'schedule:rule', action: 'ping' })).body.length, 2)
  await put('@yearly')
  t.strictSame([(await read()).rrule, await redis.keys('exed:schedules+5')], [undefined, []])
})

await t.test('the commands, and the banner', async (t) => {
  const put = await exed(
    'freezes',
    'put',
    'sale',
    '--hosts',
    'web',
    '--until',
    '2099-01-04 08:00',
    '--reason',
    '<b>x',
  )
  t.equal(put.stdout, 'freeze sale: in force until 2099-01-04 08:00:00 +01:00\n')
  t.match((await exed('freezes')).stdout, /sale +default +web +in force +2099-01-04/)
  t.match(await exed('run', 'web1', 'true'), {
    code: 1,
    stderr: /until 2099-01-04T07:00:00Z.*--override-freeze/,
  })
  t.match((await exed('ping', 'web1', '--run-at', '2099-03-29 02:30')).stderr, /there is no time/)
  const later = await exed('run', 'web1', '--run-at', '2099-07-01 02:30', '--detach', 'true')
  t.equal((await api.job(later.stdout.trim())).run_at, '2099-07-01T00:30:00Z')

  const { page, faults } = await openConsole(await launchBrowser(t), operator)
  const banner = page.getByText(/no changes to web until .*2099.*<b>x/)
  await banner.waitFor()
  t.strictSame([await violationsOn(page), faults], [[], []])
  t.equal((await exed('freezes', 'delete', 'sale')).code, 0)
  await banner.waitFor({ state: 'detached' })
})

await t.test('without Redis, a GET goes by the freezes that were read last', async (t) => {
  await api.call('PUT', '/freezes/web', { body: { hosts: 'web', until: fromNow(600) } })
  redis.child.signal('SIGKILL')
  await redis.child.exited
  t.equal((await api.get('/execute', { target: 'web1', cmd: 'true' })).status, 409)
  t.equal((await api.get('/execute', { target: 'db1', cmd: 'true' })).status, 200)
})
