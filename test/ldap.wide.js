// Directories through the API, the terminal and the console, on one slapd and one server.
import { configFrom, ConfigSource, overlaid } from '../packages/config/dist/index.js'
import { EXED, freePort, Relay, waitFor } from '../packages/testkit/dist/index.js'
import t from 'tap'
import { launchBrowser, violationsOn } from './support/browser.js'
import { selfSigned } from './support/certificate.js'
import { PEOPLE as ACCOUNTS, signInConf, TestProvider } from './support/provider.js'
import { startReloadable } from './support/reloading.js'
import { bareFleet } from './support/scripted.js'
import { GROUPS, passwordOf, PEOPLE, READER_PASSWORD, ROOT, startSlapd } from './support/slapd.js'

const { fleet, redis } = await bareFleet(t)
const slapd = await startSlapd(fleet)
const relay = await Relay.start(slapd.ports.plain)
t.teardown(() => relay.close())
const oidc = await TestProvider.start(t, ACCOUNTS)
const nowhere = `ldaps://127.0.0.1:${await freePort()}`
const { ca_file: _, ...untrusting } = slapd.conf

const DIRECTORIES = {
  main: { ...slapd.conf, group_base: GROUPS },
  upgraded: { ...slapd.conf, url: slapd.plain },
  anonymous: {
    url: slapd.plain,
    user_base: PEOPLE,
    user_filter: '(!(uid=bob))',
    user_attributes: 'notInTheSchema, uid',
  },
  second: { ...slapd.conf, url: `${nowhere} ${slapd.conf.url}` },
  relayed: { ...slapd.conf, url: `ldap://127.0.0.1:${relay.port}`, timeout: 2 },
  down: { ...slapd.conf, url: nowhere },
  untrusted: untrusting,
  foreign: { ...slapd.conf, url: slapd.plain, ca_file: (await selfSigned(fleet, 'other')).cert },
  misnamed: { ...slapd.conf, url: slapd.plain.replace('127.0.0.1', 'localhost') },
  rotated: { ...slapd.conf, bind_password_file: fleet.write('rotated', 'old') },
  limited: { ...slapd.conf, bind_dn: `cn=limited,${ROOT}` },
  baseless: { ...slapd.conf, user_base: `ou=nobody,${ROOT}` },
}
const base = signInConf(fleet, oidc)
for (const [provider, conf] of Object.entries(DIRECTORIES)) {
  base[`ldap.${provider}`] = conf
  base[`grant.${provider}`] = {
    provider,
    'claim.groups': 'CN=Ops, OU=Groups, DC=example, DC=com',
    role: 'admin',
  }
}
base['grant.careful'] = {
  provider: 'main',
  'claim.groups': 'Domain Users',
  role: 'admin',
  needs_approval: true,
}
base['grant.by-dn'] = { provider: 'upgraded', 'claim.dn': `CN=Doe\\, Wendy (IT),${PEOPLE}`, role: 'approver' }
const { server, reload, write } = await startReloadable(fleet, 'api', ['api'], base)
oidc.configure({ servers: [server] })

const logIn = (provider, username, password = passwordOf(username)) =>
  server.post('/login/password', { provider, username, password })
const sessionOf = async (...typed) => server.as((await logIn(...typed)).body.token)
async function forgetFailures() {
  for (const key of (await redis.command('keys', 'exed:guesses:*')).split('\n'))
    await redis.command('del', key)
}
t.afterEach(forgetFailures)

await t.test('every kind of membership counts, within group_base', async (t) => {
  const expected = {
    dev: ['backend', 'developers', 'engineers'],
    una: ['unique'],
    pat: ['unix'],
    gil: ['unix'],
    meg: ['staff', 'unlisted'],
    guest: [],
    'odd*(one)': [],
  }
  for (const [name, groups] of Object.entries(expected)) {
    const { status, body } = await logIn('main', name)
    const shown = JSON.parse(`[${/ groups = ([^;]*)/.exec(body.message)[1]}]`).flat()
    t.strictSame([status, shown], [403, groups], name)
  }
  t.equal(
    (await logIn('upgraded', 'guest')).status,
    403,
    "a group of the same name elsewhere has not that one's DN",
  )
  t.equal((await logIn('anonymous', 'ann')).status, 200, 'with no bind_dn they are read as the person')
  t.equal((await logIn('anonymous', 'bob')).status, 401, 'user_filter keeps someone out')
})

await t.test('one person is one identity, and cannot approve their own job', async (t) => {
  const wendy = (provider, name) => sessionOf(provider, name, passwordOf('wendy'))
  const jid = await (await wendy('main', 'wdoe')).submit('/execute', { targets: ['web1'], cmd: 'true' })
  const approval = async (session, job) => (await session.post(`/jobs/${job}/approve`)).body
  for (const name of [' WDOE ', 'CORP\\wdoe', 'Wendy@corp.example.com']) {
    const session = await wendy('upgraded', name)
    t.hasStrict((await session.get('/whoami')).body, { name: 'wdoe@upgraded', role: 'approver' })
    t.match(await approval(session, jid), { code: 'forbidden', message: /own/ }, name)
  }
  t.hasStrict(await approval(await sessionOf('main', 'bob'), jid), { jid })

  const ann = server.as((await oidc.signIn(server, 'ann')).body.token)
  const { token } = (await ann.post('/tokens', { name: 'hers', role: 'operator', needs_approval: true })).body
  const hers = await server.as(token).submit('/execute', { targets: ['web2'], cmd: 'true' })
  const byAlias = await sessionOf('main', 'asmith', passwordOf('ann'))
  t.match(await approval(byAlias, hers), { message: /own/ }, 'nor by coming through OpenID and a directory')
})

await t.test('a directory that cannot be used gives 503 with the cause', async (t) => {
  const causes = {
    down: /ECONNREFUSED/,
    untrusted: /self.signed certificate/,
    foreign: /StartTLS failed: self.signed/,
    misnamed: /StartTLS failed: Hostname/,
    rotated: /refuses bind_dn/,
    limited: /SizeLimitExceeded/,
    baseless: /search of ou=nobody.*NoSuchObject/,
  }
  for (const [provider, message] of Object.entries(causes))
    t.match(await logIn(provider, 'bob'), { status: 503, body: { message } }, provider)
  t.equal((await logIn('second', 'bob')).status, 200, 'the next server stands in')
  fleet.write('rotated', READER_PASSWORD)
  t.equal((await logIn('rotated', 'bob')).status, 200, 'a new password needs no reload')
  const outage = await Promise.all(Array.from({ length: 15 }, () => logIn('down', 'bob')))
  t.strictSame(new Set(outage.map(({ status }) => status)), new Set([503]))
  t.equal(
    Number(await redis.command('zcard', 'exed:guesses:address:127.0.0.1')),
    0,
    'which counts against nobody',
  )
})

await t.test('one that hangs harms no other, and no session', async (t) => {
  const session = await sessionOf('relayed', 'bob')
  relay.silent = true
  const hanging = logIn('relayed', 'bob')
  t.strictSame(
    [
      (await logIn('main', 'bob')).status,
      (await oidc.signIn(server, 'ann')).status,
      (await session.get('/whoami')).status,
    ],
    [200, 200, 200],
  )
  t.match(await hanging, { status: 503, body: { message: /did not answer in time/ } })
  relay.silent = false
  t.equal((await logIn('relayed', 'bob')).status, 200)
})

await t.test('a connection that breaks after StartTLS is not replaced by one in clear', async (t) => {
  relay.roundTripMs = 200
  const [from, connections] = [slapd.child.stderr.length, relay.connections]
  const broken = logIn('relayed', 'bob')
  await waitFor('the first bind', () => slapd.child.stderr.slice(from).includes('BIND dn="cn=reader'))
  relay.cut()
  t.strictSame([(await broken).status, relay.connections - connections], [503, 1])
  relay.roundTripMs = 0
})

await t.test('guesses are limited by person and by address, even when sent at once', async (t) => {
  async function statuses(names) {
    const answers = await Promise.all(names.map((name) => logIn('main', name, 'guess')))
    return [401, 429].map((wanted) => answers.filter(({ status }) => status === wanted).length)
  }
  t.strictSame(await statuses(Array(5).fill(['ann', 'ANN', 'asmith']).flat()), [10, 5])
  const refused = await logIn('upgraded', 'ann')
  t.match(refused, { status: 429, body: { message: /this name/ } }, 'the right password tells nothing then')
  t.equal((await logIn('main', 'bob')).status, 200, 'others get in')
  t.strictSame(await statuses(Array.from({ length: 15 }, (_none, at) => `name${at}`)), [10, 5])
  t.match(await logIn('main', 'bob'), { status: 429, body: { message: /this address/ } })
  await forgetFailures()
  t.strictSame(await statuses(Array(12).fill('nobody')), [10, 2], 'an unknown name is limited alike')
})

await t.test('exed login asks with no echo, and says what is missing', async (t) => {
  const env = { XDG_CONFIG_HOME: fleet.path('config'), EXED_TOKEN: '' }
  const command = `exec ${EXED} login ${server.url} --provider main`
  const terminal = fleet.spawn(['script', '-qefc', command, '/dev/null'], { env })
  for (const [prompt, typed] of [
    ['User name at main: ', 'ann'],
    ['Password: ', passwordOf('ann')],
  ]) {
    await waitFor(prompt, () => terminal.stdout.includes(prompt))
    terminal.process.stdin.write(`${typed}\r`)
  }
  t.match([await terminal.exited, terminal.stdout], [0, /Password: \s+signed in as ann@main/])
  const mistakes = {
    '--user ann': 'name a directory with --provider: main, upgraded',
    '--provider main': 'give the name with --user',
    '--provider main --user ann': 'no password was given',
    '--provider mian': 'has no provider mian',
  }
  for (const [flags, message] of Object.entries(mistakes))
    t.match((await fleet.exed(['login', server.url, ...flags.split(' ')], { env })).stderr, message)
  // It leads to this server, but is not written as loopback is.
  const distant = server.url.replace('127.0.0.1', '[::ffff:127.0.0.1]')
  const unproxied = { ...env, NO_PROXY: '*', no_proxy: '*' }
  const { stderr } = await fleet.exed(['login', distant, '--provider', 'main', '-u', 'ann'], {
    env: unproxied,
  })
  t.match(stderr, 'would cross the network in clear')
  const body = JSON.stringify({ provider: 'main', username: 'ann', password: passwordOf('ann') })
  const headers = { 'content-type': 'application/json' }
  const answer = await fetch(`${distant}/login/password`, { method: 'POST', headers, body })
  t.match([answer.status, await answer.text()], [403, 'over https only'])
})

await t.test("the console's form works after a mistake, and after signing out", async (t) => {
  const page = await (await launchBrowser(t)).newPage()
  await page.goto(`${server.url}/ui/#/hosts`)
  const focused = () => page.evaluate(() => document.activeElement.name)
  async function type(name, password) {
    await page.getByLabel('User name').fill(name)
    await page.getByLabel('Password').fill(password)
    await page.keyboard.press('Enter')
  }
  await page.getByLabel('User name').waitFor()
  await waitFor('the focus', async () => (await focused()) === 'username')
  await type('ann', 'wrong')
  t.match(await page.getByRole('alert').textContent(), 'the name or the password is wrong')
  t.strictSame(
    [await focused(), await page.getByLabel('Password').inputValue(), await violationsOn(page)],
    ['password', '', []],
  )
  await type('ann', passwordOf('ann'))
  await page.getByTitle('ann@main').waitFor()
  t.equal(page.url(), `${server.url}/ui/#/hosts`)
  await page.getByRole('button', { name: 'Sign out' }).click()
  await page.getByRole('combobox', { name: 'Directory' }).selectOption('upgraded')
  await page.getByLabel('Stay signed in').check()
  await type('bob', passwordOf('bob'))
  await page.getByTitle('bob@upgraded').waitFor()
  t.match(await page.evaluate(() => JSON.stringify(localStorage)), 'exed.session_')
})

await t.test('exed doctor asks each server', async (t) => {
  const { code, stdout } = await fleet.exed(['doctor', '-c', write({})])
  const levels = [...stdout.matchAll(/^(\w+) +ldap /gm)].map(([, level]) => level)
  t.equal(levels.join(' '), 'ok ok ok failure ok ok failure failure failure failure ok ok failure')
  t.match([code, stdout], [1, 'remedy: correct [ldap.baseless]'])
})

await t.test('a reload takes up directories and their grants', async (t) => {
  const [demoted, moved] = [await sessionOf('main', 'ann'), await sessionOf('upgraded', 'ann')]
  const unreadable = await reload({ 'ldap.new': { ...slapd.conf, bind_password_file: 'absent' } })
  t.match(unreadable.stdout + unreadable.stderr, '[ldap.new] bind_password_file: ENOENT')
  const { code } = await reload({
    'grant.main': { provider: 'main', 'claim.mail': '*@example.COM', role: 'viewer' },
    'ldap.upgraded': { ...slapd.conf, url: nowhere },
    'ldap.down': slapd.conf,
  })
  t.strictSame(
    [
      code,
      (await demoted.get('/whoami')).body.role,
      (await moved.get('/whoami')).status,
      (await logIn('down', 'ann')).status,
    ],
    [0, 'viewer', 401, 200],
  )
})

await t.test('a config that would be unsafe, or match nobody, is refused', async (t) => {
  const read = (text) => configFrom(new ConfigSource('exed.conf', text, {}))
  const valid = '[ldap.corp]\nurl = ldap://ldap.example.com\nuser_base = ou=people,dc=example,dc=com\n'
  const mistakes = {
    [`${valid}starttls = false`]: 'in clear',
    [`${valid}bind_dn = cn=reader`]: 'both bind_dn and bind_password_file',
    [`${valid}user_fitler = (a=b)`]: /unknown key "user_fitler".*user_filter/,
    [`${valid}user_filter = (uid=%s)`]: 'no place for the name',
    [`${valid}[oidc.corp]\nissuer = https://id.example.com\nclient_id = x`]: 'has that name too',
    [`${valid}[grant.a]\nprovider = corp\nrole = admin\nclaim.email = a@b`]: 'no claim "email"',
    [`${valid}[grant.a]\nprovider = corp\nrole = admin\nclaim.groups = *`]: 'who it is for',
    '[ldap.corp]\nurl = https://ldap.example.com': 'expected ldaps://HOST',
    '[ldap.corp]\nurl = ldaps://ldap.example.com': 'both url and user_base',
  }
  for (const [text, message] of Object.entries(mistakes)) t.throws(() => read(text), { message })
  t.throws(() => overlaid(read(''), read(valid)), /takes a restart/, 'a reload cannot close an open server')
})
