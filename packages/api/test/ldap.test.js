import { EXED } from '@exed/testkit'
import t from 'tap'
import { everStored } from '../../../test/support/redis-log.js'
import { bareFleet } from '../../../test/support/scripted.js'
import { passwordOf, READER_PASSWORD, startSlapd } from '../../../test/support/slapd.js'

const { fleet, redis } = await bareFleet(t)
const slapd = await startSlapd(fleet)
fleet.conf['ldap.corp'] = slapd.conf
fleet.conf['grant.ops'] = { provider: 'corp', 'claim.groups': 'ops', role: 'admin' }
fleet.conf['grant.engineers'] = { provider: 'corp', 'claim.groups': 'engineers', role: 'operator' }
const server = await fleet.start('api')
const logIn = (username, password) => server.post('/login/password', { username, password })

await t.test('a terminal signs in over TLS, with the rights of a nested group', async (t) => {
  const env = { XDG_CONFIG_HOME: fleet.path('config'), EXED_TOKEN: '' }
  const child = fleet.spawn([EXED, 'login', server.url, '--user', 'DEV'], { env })
  child.process.stdin.end(`${passwordOf('dev')}\n`)
  t.match([await child.exited, child.stdout, child.stderr], [0, 'signed in as dev@corp', /^$/])
  const session = server.as(JSON.parse(fleet.read('config/exed/logins.json'))[server.url])
  t.hasStrict((await session.get('/whoami')).body, { name: 'dev@corp', role: 'operator' })
})

await t.test('nobody gets in without their own name and password', async (t) => {
  const cases = [
    ['ann', '', 400],
    ['ann', '\0', 400],
    [' ', passwordOf('ann'), 400],
    ['ann', passwordOf('bob'), 401],
    ['an*', passwordOf('ann'), 401],
    ['ann)(uid=ann', passwordOf('ann'), 401],
    ['\\61nn', passwordOf('ann'), 401],
    ['twin', passwordOf('twin'), 401],
    ['una', passwordOf('una'), 403],
  ]
  for (const [name, password, status] of cases) t.equal((await logIn(name, password)).status, status, name)
  t.strictSame((await logIn('nobody', 'x')).body, (await logIn('ann', 'x')).body, 'nor learns who exists')
})

await t.test('the trail has who tried, and no password is kept anywhere', async (t) => {
  await logIn(passwordOf('bob'), 'in the wrong field')
  const numeric = await logIn('ann', 918_273_645)
  const admin = server.as((await logIn('bob', passwordOf('bob'))).body.token)
  const { body: records } = await admin.get('/audit', { action: 'login' })
  const seen = records.map(({ actor, outcome, status }) => [actor, outcome, status].join(' ').trim())
  for (const line of [
    'dev@corp done',
    'ann@corp refused 401',
    'anonymous refused 401',
    'una@corp refused 403',
  ])
    t.ok(seen.includes(line), line)
  const kept = [
    await everStored(redis),
    server.child.stdout,
    server.child.stderr,
    numeric.body.message,
  ].join()
  t.match(kept, 'dev@corp')
  for (const secret of [passwordOf(''), READER_PASSWORD, '918273645']) t.notOk(kept.includes(secret), secret)
})
