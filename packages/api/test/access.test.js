import { rmSync, statSync } from 'node:fs'
import { createToken, revokeToken } from '@exed/access'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { scripted, scriptedFleet } from '../../../test/support/scripted.js'

const { fleet, redis } = await scriptedFleet(t)
const file = fleet.path('tokens.json')
const adminToken = await fleet.token('admin', 'admin')
const server = await fleet.start('up', { log: { log_level: 'trace', audit_log: 'audit.log' } })
const admin = server.as(adminToken)
const holder = async (name, role, limits, life) =>
  server.as(await createToken(file, { name, role, ...limits }, life))
const [viewer, operator] = [await holder('viewer', 'viewer'), await holder('operator', 'operator')]
const status = async (reply) => (await reply).status
const trail = async (query) => (await admin.get('/audit', query)).body
const TRUE = { target: 'web1', cmd: 'true' }

await t.test('the token commands', async (t) => {
  const token = (...args) => fleet.exed(['token', ...args, '-c', fleet.configure()])
  const made = await token(
    'create',
    'ci',
    '--role',
    'operator',
    '--hosts',
    'web*',
    '--allow',
    'service:nginx,deploy',
    '--expires',
    '90d',
    '--needs-approval',
  )
  t.match(made, { code: 0, stdout: /^exed_[\w-]{43}\n$/ })
  const ci = server.as(made.stdout.trim())
  t.strictSame((await ci.get('/whoami')).body, {
    name: 'ci',
    role: 'operator',
    hosts: 'web*',
    allow: ['service:nginx', 'deploy'],
    needs_approval: true,
  })
  t.strictSame([statSync(file).mode & 0o777, fleet.read(file).includes(ci.token)], [0o600, false])
  t.match((await token('list')).stdout, /^ci +operator +web\* +service:nginx,deploy +needed +20\d\d-/m)
  t.match(await token('create', 'ci', '--role', 'admin'), {
    code: 1,
    stdout: /^$/,
    stderr: /already a token/,
  })
  t.match(await token('create', 'x', '--role', 'admin', '--allow', 'deplyo'), {
    code: 1,
    stderr: /did you mean "deploy"/,
  })
  t.match(await token('create', 'x', '--role', 'admin', '--hosts', ''), {
    code: 1,
    stderr: /needs a pattern/,
  })
  t.equal((await token('revoke', 'ci')).code, 0)
  await waitFor('the revocation', async () => (await status(ci.get('/whoami'))) === 401, 2)

  const together = await Promise.all([1, 2, 3, 4].map((index) => holder(`parallel${index}`, 'viewer')))
  t.strictSame(
    await Promise.all(together.map((caller) => status(caller.get('/whoami')))),
    [200, 200, 200, 200],
  )
})

await t.test('every route is closed unless it is one of the few public ones', async (t) => {
  const { routes } = server.log.find((line) => line.routes)
  t.ok(routes.length > 30, 'every route was found')
  for (const [methods, url, needs] of routes) {
    const call = (caller) => status(caller.call([methods].flat().at(-1), url.replace(/:\w+|\*/, 'x')))
    if (needs === 'public')
      t.match(
        url,
        /^\/(healthz|readyz|login(\/(callback|finish|terminal|password))?|\.well-known\/oauth-protected-resource.*|hooks\/:name|api(\/(o|login|v2(\/(ping|authtoken|job_templates\/:id\/callback))?))?|runbook\.schema\.json|docs\/?|docs\/static\/.*|ui\/?\*?)?$/,
      )
    else t.equal(await call(server), 401, `${methods} ${url} needs a token`)
    const readsOnly =
      /^\/(mcp|api\/v2\/\*|logout|login\/code)$/.test(url) ||
      (methods === 'GET' && !/^\/(ping|facter|service|execute|audit|schedules|tokens|sessions)/.test(url))
    if (needs !== 'public' && !readsOnly)
      t.equal(await call(viewer), 403, `${methods} ${url} is not for a viewer`)
  }
  t.strictSame(
    await Promise.all(
      [
        viewer.get('/targets'),
        viewer.get('/jobs'),
        operator.get('/execute', TRUE),
        operator.get('/audit'),
      ].map(status),
    ),
    [200, 200, 200, 403],
  )
})

await t.test('failed attempts are limited, and do not lock out a good token', async (t) => {
  const wrong = server.as(`${adminToken}x`)
  await waitFor('the limit', async () => (await status(wrong.get('/jobs'))) === 429)
  t.equal(await status(admin.get('/jobs')), 200)
  const before = (await trail({ actor: 'anonymous' })).length
  await wrong.get('/jobs')
  t.ok(
    (await trail({ actor: 'anonymous' })).length <= before + 1,
    'a flood of bad tokens leaves at most one more record',
  )
})

await t.test('a stream ends when its token is revoked or expires', async (t) => {
  const jid = await admin.submit('/deploy', scripted({ until: fleet.path('never') }, { targets: ['db1'] }))
  const streams = [await holder('revoked', 'viewer'), await holder('brief', 'viewer', {}, 2)].map((caller) =>
    caller.open('GET', `/jobs/${jid}/events`),
  )
  const responses = (await Promise.all(streams)).map((response) => response.on('error', () => {}).resume())
  t.strictSame(
    responses.map(({ statusCode }) => statusCode),
    [200, 200],
  )
  await revokeToken(file, 'revoked')
  await waitFor('the streams to be cut', () => responses.every(({ destroyed }) => destroyed), 10)
  await admin.post(`/jobs/${jid}/cancel`)
  await admin.ended(jid)
})

await t.test('--hosts confines what a token runs, lists, reads and controls', async (t) => {
  const web = await holder('web', 'operator', { hosts: 'web' })
  t.strictSame((await web.get('/targets')).body, ['web1', 'web2'])
  t.strictSame((await web.get('/groups')).body, { all: ['web1', 'web2'], web: ['web1', 'web2'] })
  for (const target of ['db1', 'all', 'web:db', '~.*1', '!web1']) {
    const { status: code, body } = await web.get('/execute', { ...TRUE, target })
    t.strictSame([code, /db1/.test(body.message)], [403, false], target)
  }
  const own = await web.run('/deploy', scripted({}))
  const { jid } = await admin.run('/deploy', scripted({ fail: ['web1'] }, { targets: ['web1', 'db1'] }))
  t.strictSame((await web.get('/jobs')).body, [own.jid])
  t.strictSame(
    (await web.get('/jobs', { detail: 1, limit: 1 })).body.map((job) => job.jid),
    [own.jid],
  )
  for (const [method, tail] of [
    ['GET', ''],
    ['GET', '?follow=1'],
    ['GET', '/events'],
    ['POST', '/cancel'],
    ['POST', '/retry'],
    ['DELETE', ''],
  ]) {
    t.equal(await status(web.call(method, `/jobs/${jid}${tail}`)), 404, `${method} ${tail}`)
  }
})

await t.test('--allow confines it to operations and their subjects', async (t) => {
  const narrow = await holder('narrow', 'operator', {
    allow: ['deploy:script*', 'execute:true', 'task:other'],
  })
  const other = await admin.run('/execute', { targets: ['web1'], cmd: 'false' })
  for (const [reply, expected] of [
    [narrow.post('/deploy?wait=30', scripted({})), 200],
    [narrow.get('/execute', TRUE), 200],
    [narrow.post('/deploy', scripted({}, { role: 'site' })), 403],
    [narrow.get('/execute', { ...TRUE, cmd: 'true; id' }), 403],
    [narrow.post('/execute', { targets: ['web1'], cmd: 'true', secret_vars: { PATH: '/tmp' } }), 403],
    [narrow.get('/ping', { target: 'web1' }), 403],
    [
      narrow.post('/tasks', { targets: ['web1'], tasktype: 'rolling-restart', taskopts: { service: 'x' } }),
      403,
    ],
    [narrow.post(`/jobs/${other.jid}/retry`), 403],
    [narrow.call('DELETE', `/jobs/${other.jid}`), 403],
  ]) {
    t.equal(await status(reply), expected, `it is answered ${expected}`)
  }
})

await t.test('--allow also guards the schedules that are there', async (t) => {
  const put = (caller, operate, more) =>
    caller.call('PUT', '/schedules/kept', {
      body: { cron: '0 0 1 1 *', operate, request: { targets: ['web1'], ...more } },
    })
  t.equal(await status(put(admin, 'execute', { cmd: 'true' })), 201)
  const pinger = await holder('pinger', 'admin', { allow: ['ping'] })
  t.strictSame(
    [await status(put(pinger, 'ping')), await status(pinger.call('DELETE', '/schedules/kept'))],
    [403, 403],
  )
})

await t.test('an operator gets only the modules that stay off the controller', async (t) => {
  const post = (caller, module) => caller.post('/module', { targets: ['web1'], module, pool: 'idle' })
  for (const module of [
    'copy',
    'ansible.builtin.fetch',
    'debug',
    'include_vars',
    'script',
    'team.tools.ping',
  ]) {
    t.equal(await status(post(operator, module)), 403, module)
  }
  t.equal(await status(post(operator, 'ansible.builtin.stat')), 201)
  t.equal(
    await status(operator.post('/module', { targets: ['web1'], module: 'service', args: { use: 'copy' } })),
    403,
  )
  t.equal(await status(operator.post(`/jobs/${(await post(admin, 'copy')).body.jid}/retry`)), 403)
})

await t.test("changes that need approval wait for another admin's, and hold no host", async (t) => {
  const junior = await holder('junior', 'admin', { needs_approval: true })
  const journal = fleet.path('approved')
  const ask = (label) => junior.submit('/deploy', scripted({ journal, label }))
  t.match(await junior.get('/execute', TRUE), { status: 403, body: { message: /needs approval/ } })
  t.equal(await status(junior.get('/ping', { target: 'web1' })), 200)

  const report = { targets: ['web2'], appname: 'a', revision: '?', secret_vars: { PATH: '/' } }
  t.equal((await admin.job(await junior.submit('/release', report))).phase, 'awaiting_approval')

  const [jid, dropped] = [await ask('yes'), await ask('no')]
  t.match(await admin.job(jid), {
    state: 1,
    phase: 'awaiting_approval',
    actor: 'junior',
    waiting: { reason: 'approval' },
  })
  const busy = await operator.submit('/deploy', scripted({ until: fleet.path('free') }))
  const approve = (caller, which = jid) => status(caller.post(`/jobs/${which}/approve`))
  t.strictSame([await approve(junior), await approve(operator), await approve(admin)], [403, 403, 409])
  await junior.post(`/jobs/${dropped}/cancel`)
  fleet.write('free', '')
  await admin.ended(busy)

  t.equal(await approve(admin), 200, 'an admin approves it')
  t.hasStrict(await admin.ended(jid), { phase: 'done', approved_by: 'admin' })
  t.strictSame(
    [await approve(admin), await approve(admin, dropped), fleet.read(journal)],
    [409, 409, 'yes\n'],
  )
  t.equal(
    (await admin.job(await junior.submit(`/jobs/${jid}/retry`, { hosts: 'all' }))).phase,
    'awaiting_approval',
  )

  const hasty = (await fleet.start('api', { auth: { approval_timeout: 1 } })).as(junior.token)
  t.match(await hasty.run('/deploy', scripted({})), { phase: 'timed_out', error: /nobody approved/ })
})

await t.test('the audit trail has who, from where, what, which hosts and the outcome', async (t) => {
  const audited = await holder('audited', 'operator', { hosts: 'web1' })
  await audited.get('/execute', { target: 'web1', cmd: 'false' })
  await audited.get('/execute', { target: 'db1', cmd: 'id' })
  const { jid } = await audited.run('/deploy', scripted({}))
  await audited.post(`/jobs/${jid}/cancel`)
  await audited.call('DELETE', `/jobs/${jid}`)

  const records = (await trail({ actor: 'audited' })).toReversed()
  const common = { actor: 'audited', ip: '127.0.0.1', time: /^20/ }
  t.match(records, {
    length: 6,
    0: { ...common, action: 'execute', args: { cmd: 'false' }, hosts: ['web1'], outcome: 'failed' },
    1: { ...common, action: 'execute', args: { cmd: 'id' }, hosts: ['db1'], outcome: 'refused', status: 403 },
    2: { ...common, action: 'deploy', jid, outcome: 'accepted' },
    3: { ...common, action: 'end', operate: 'deploy', jid, outcome: 'done' },
    4: { action: 'cancel', jid, outcome: 'refused', status: 409 },
    5: { action: 'delete', jid, hosts: ['web1'], outcome: 'deleted' },
  })
  t.strictSame(
    fleet
      .read('audit.log')
      .trim()
      .split('\n')
      .slice(-6)
      .map((line) => JSON.parse(line)),
    records,
  )

  const first = await admin.get('/audit', { jid, limit: 3 })
  const second = await admin.get(/<(.*)>/.exec(first.headers.link)[1])
  t.strictSame([...first.body, ...second.body].toReversed(), records.slice(2))
  t.strictSame(await trail({ actor: 'audited', host: 'db1', since: records[0].time }), [records[1]])
  t.strictSame(await trail({ until: 1 }), [])
  t.match(await trail({ action: 'approve', outcome: 'approved' }), [{ actor: 'admin' }])
})

await t.test('what ran while Redis was away reaches the trail when it is back', async (t) => {
  await redis.child.stop('SIGKILL')
  t.equal(await status(operator.get('/execute', { target: 'web2', cmd: 'echo outage' })), 200)
  t.strictSame((await server.get('/readyz')).body, {
    message: 'Redis is not usable',
    code: 'redis_unavailable',
  })
  await redis.start()
  await waitFor('the record', async () => (await trail({ host: 'web2' }))[0].args.cmd === 'echo outage')
})

await t.test('an empty, broken or missing tokens file lets nobody in', async (t) => {
  const good = fleet.read(file)
  const denied = async () =>
    [401, 429].includes(await status(admin.get('/jobs'))) && (await status(server.get('/jobs'))) !== 200
  for (const content of ['', '{', good.replace('"hosts"', '"host"'), undefined]) {
    fleet.write(file, Buffer.from(`\uFEFF${good}`, 'utf16le'))
    await waitFor('the good file', async () => (await status(admin.get('/jobs'))) === 200)
    if (content === undefined) rmSync(file)
    else fleet.write(file, content)
    t.ok(await waitFor('the refusal', denied, 5), 'it is refused')
  }
})
