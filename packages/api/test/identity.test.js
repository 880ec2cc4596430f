import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { configFrom, ConfigSource } from '@exed/config'
import { waitFor } from '@exed/testkit'
import { UnsecuredJWT } from 'jose'
import t from 'tap'
import { newKey, PEOPLE, signInConf, TestProvider } from '../../../test/support/provider.js'
import { atGate, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
const [corp, ci, stranger] = await Promise.all([
  TestProvider.start(t, PEOPLE),
  TestProvider.start(t),
  newKey('first'),
])
Object.assign(fleet.conf, signInConf(fleet, corp), {
  'oidc.ci': { issuer: `${ci.issuer}/`, audience: 'exed' },
  'grant.main': {
    provider: 'ci',
    'claim.repository': 'acme/shop',
    'claim.ref': 'refs/tags/v*.*',
    role: 'operator',
  },
  'grant.nested': {
    provider: 'ci',
    'claim.realm.Roles': 'a,b',
    'claim.https://example.com/ok': 'true',
    role: 'viewer',
  },
})
const root = await fleet.token('root', 'admin')
const spare = await fleet.token('spare', 'viewer')
// As on another machine, it has a copy of the file.
const elsewhere = { auth: { tokens_file: fleet.write('copy.json', fleet.read('tokens.json')) } }
const [one, other] = await Promise.all([fleet.start('up'), fleet.start('api', elsewhere)])
corp.configure({ servers: [one, other] })
const whoami = (token, server = one) => server.as(token).get('/whoami')
const sessionOf = async (account) => (await corp.signIn(one, account)).body.token
const refused = (token, server) =>
  waitFor('a refusal', async () => (await whoami(token, server)).status !== 200)
const bytes = (text) => ({ privateKey: new TextEncoder().encode(text), kid: 'first' })

async function streamOf(token) {
  const jid = await one
    .as(root)
    .submit('/deploy', scripted({}, { pool: 'none', on_conflict: 'queue', targets: ['web2'] }))
  const stream = await other.as(token).open('GET', `/jobs/${jid}/events`)
  return {
    cut: once(stream.resume(), 'close')
      .catch(() => {})
      .then(() => one.as(root).post(`/jobs/${jid}/cancel`)),
  }
}

await t.test('a person gets the first grant that matches, on every API', async (t) => {
  const { headers, body } = await corp.signIn(one, 'ann')
  t.hasStrict((await whoami(body.token, other)).body, { name: 'ann@example.com', role: 'admin' })
  t.equal(headers['set-cookie'], undefined)
  t.hasStrict((await whoami(await sessionOf('dev'))).body, {
    name: 'dev@corp',
    hosts: 'web',
    allow: ['ping', 'execute:true'],
  })
  t.match(await corp.signIn(one, 'guest'), {
    status: 403,
    body: { message: 'no grant of this server applies to guest@corp' },
  })
  await one.as(body.token).get('/execute', { target: 'web1', cmd: 'true' })
  t.hasStrict((await one.as(root).get('/audit', { action: 'execute' })).body, [
    { actor: 'ann@example.com', identity: `${corp.issuer} ann` },
  ])
  await redis.command('config', 'set', 'rdbcompression', 'no')
  await redis.command('--rdb', fleet.path('dump.rdb'))
  t.notOk((fleet.read('dump.rdb') + one.child.stdout).includes(body.token))
})

await t.test('the secret goes with only those escapes that it needs', async (t) => {
  await corp.signIn(one, 'ann')
  t.equal(atob(corp.lastAuthorization.replace('Basic ', '')), 'exed:the-secret_of.the+client%2B1')
})

await t.test('someone whom no grant fits learns what came, and so does the audit trail', async (t) => {
  const message =
    'no grant of this server applies to guest@corp: corp sent no client_id; groups = "ops-alumni"; ' +
    'an email that is not verified; the other claims "sub", "email_verified"'
  t.equal((await corp.signIn(one, 'guest')).body.message, message)
  await t.resolves(
    waitFor('the record', async () =>
      (await one.as(root).get('/audit', { action: 'login' })).body.some(
        (record) => record.message === message,
      ),
    ),
  )
  const crowded = await corp.sign({ sub: 'a', _claim_names: { groups: 'src1' } })
  t.match((await whoami(crowded)).body.message, 'no groups, because they are too many for a token')
})

await t.test('while UserInfo fails, an ID token does if it settles the grant', async (t) => {
  async function roleWith(more) {
    corp.forge = (claims) => corp.sign({ ...claims, ...more })
    const { status, body } = await corp.signIn(one, 'ann')
    return status === 200 ? (await whoami(body.token)).body.role : `${status} ${body.message}`
  }
  const email = 'ann@example.com'
  corp.failing = ['/me']
  t.equal(await roleWith({ groups: ['ops'] }), 'admin')
  t.equal(await roleWith({ groups: [], email, email_verified: true }), 'viewer')
  for (const [what, more] of Object.entries({
    'no grant': {},
    'an address that may not be verified': { groups: [], email },
    'groups that may lead to an earlier grant with fewer hosts': { email, email_verified: true },
  }))
    t.match(await roleWith(more), /^503 .*its UserInfo failed .* does not settle which grant applies/, what)
  corp.failing = []
})

await t.test('a sign-in that is not right is refused', async (t) => {
  const FORGERIES = {
    issuer: [(claims) => corp.sign({ ...claims, iss: ci.issuer }), '"iss"'],
    audience: [(claims) => corp.sign({ ...claims, aud: 'other' }), '"aud"'],
    signature: [(claims) => corp.sign(claims, stranger), 'signature verification failed'],
    algorithm: [(claims) => corp.sign(claims, bytes(fleet.read('client-secret')), 'HS256'), '"alg"'],
    'no algorithm': [(claims) => new UnsecuredJWT(claims).encode(), '"alg"'],
    nonce: [(claims) => corp.sign({ ...claims, nonce: 'other' }), '"nonce"'],
    expiry: [(claims) => corp.sign({ ...claims, exp: claims.iat - 600 }), '"exp"'],
  }
  corp.forge = (claims) => corp.sign(claims)
  t.equal((await corp.signIn(one, 'ann')).status, 200, 'signed anew, but not altered, it passes')
  for (const [what, [forge, message]] of Object.entries(FORGERIES)) {
    corp.forge = forge
    t.match(await corp.signIn(one, 'ann'), { status: 401, body: { message } }, what)
  }
  t.match(
    (await corp.signIn(one, 'ann', (query) => query.replace('state=', 'state=x'))).body.message,
    '"state"',
  )

  const { url, ticket } = (await one.post('/login', {})).body
  const response = await corp.answer(url, 'ann')
  const withCodeOf = (source) => (own) => own.replace(/code=[^&]*/, /code=[^&]*/.exec(source)[0])
  t.match(
    (await corp.signIn(one, 'dev', withCodeOf(await corp.answer(url, 'ann')))).body.message,
    'invalid_grant',
    "another's code",
  )
  t.equal((await other.post('/login/finish', { ticket, response })).status, 200, 'any API can finish it')
  t.match((await one.post('/login/finish', { ticket, response })).body.message, 'over already', 'once')
  t.match(
    (await corp.signIn(one, 'ann', withCodeOf(response))).body.message,
    'invalid_grant',
    'a code that was used',
  )

  corp.codeSeconds = 1
  const late = await corp.signIn(one, 'ann', async (query) => {
    await waitFor(
      'the code to expire',
      async () => !(await corp.real.AuthorizationCode.find(new URLSearchParams(query).get('code'))),
    )
    return query
  })
  corp.codeSeconds = 60
  t.match(late, { status: 401, body: { message: 'invalid_grant' } }, 'a code that has expired')
})

await t.test('a session ends by signing out, by an admin, and by itself', async (t) => {
  const [own, ended] = [await sessionOf('ann'), await sessionOf('bob')]
  const { cut } = await streamOf(ended)
  await one.as(own).post('/logout')
  t.equal((await whoami(own, other)).status, 401)
  const [listed] = (await one.as(root).get('/sessions')).body.filter(({ name }) => name === 'bob@example.com')
  t.strictSame(Object.keys(listed).toSorted(), [
    'created_at',
    'expires_at',
    'id',
    'identity',
    'ip',
    'kind',
    'name',
    'provider',
  ])
  await one.as(root).call('DELETE', `/sessions/${listed.id}`)
  await t.resolves(Promise.all([cut, refused(ended, other)]), 'with its streams')

  const brief = await fleet.start('api', {
    auth: { tokens_file: '', session_lifetime: 1 },
    'oidc.corp': { client_auth: 'post' },
  })
  corp.configure({ servers: [one, other, brief] })
  t.equal((await brief.get('/whoami')).status, 401, 'a provider alone closes the server')
  const before = corp.secretCameIn
  const { status, body } = await corp.signIn(brief, 'ann')
  t.strictSame([before, corp.secretCameIn, status], ['header', 'body', 200], 'as client_auth says')
  await t.resolves(refused(body.token))
  await brief.child.stop()
})

await t.test('nobody approves their own job', async (t) => {
  const [ann, again, bob] = [await sessionOf('ann'), await sessionOf('ann'), await sessionOf('bob')]
  const make = async (maker, name, role = 'admin') =>
    (await one.as(maker).post('/tokens', { name, role })).body.token
  const child = await make(ann, 'child')
  const grandchild = await make(child, 'grandchild')
  const steps = [
    { name: 'ask', approve: 'Go?' },
    { name: 'ping', operate: 'execute', request: { targets: ['web1'], cmd: 'true' } },
  ]
  writeRunbook(fleet, 'ask', { steps })
  await one.as(ann).call('PUT', '/schedules/asks', {
    body: { cron: '* * * * * *', operate: 'runbook', request: { runbook: 'ask' } },
  })
  const fired = await waitFor(
    'a firing',
    async () => (await one.as(ann).get('/schedules/asks')).body.last_run?.jid,
  )
  await one.as(ann).call('DELETE', '/schedules/asks')

  const agent = await corp.sign({ sub: 'ann@example.com', uid: 'ann', cid: 'agent', groups: ['ops'] })
  for (const starter of [undefined, ann, grandchild, agent]) {
    const jid = starter ? await one.as(starter).submit('/runbook', { runbook: 'ask' }) : fired
    if (starter !== agent) await atGate(one.as(root), jid, 'ask')
    const statuses = []
    for (const approver of [again, child, grandchild, bob])
      statuses.push((await one.as(approver).post(`/jobs/${jid}/approve`)).status)
    t.strictSame(statuses, [403, 403, 403, 200])
    if (starter === agent) await one.as(root).post(`/jobs/${jid}/cancel`)
    await one.as(root).ended(jid)
  }
})

await t.test("a pipeline presents its issuer's JWT", async (t) => {
  const claims = { sub: 'repo:acme/shop:ref:refs/tags/v1.2', repository: 'acme/shop', ref: 'refs/tags/v1.2' }
  const status = async (jwt) => (await whoami(await jwt)).status
  t.hasStrict((await whoami(await ci.sign(claims))).body, { name: claims.sub, role: 'operator' })
  t.equal(await status(ci.sign({ sub: 'a', realm: { Roles: ['a,b'] }, 'https://example.com/ok': true })), 200)
  for (const more of [
    { repository: 'acme/shop2' },
    { ref: 'refs/heads/refs/tags/v1.2' },
    { ref: 'refs/tags/v1' },
    { ref: undefined, groups: ['ops'] },
  ])
    t.equal(await status(ci.sign({ ...claims, ...more })), 403, JSON.stringify(more))
  for (const [what, jwt] of Object.entries({
    audience: ci.sign({ ...claims, aud: 'other' }),
    expired: ci.sign({ ...claims, exp: Math.floor(Date.now() / 1000) - 10 }),
    'no expiry': ci.sign({ ...claims, exp: undefined }),
    'no subject': ci.sign({ ...claims, sub: undefined }),
    'an unknown issuer': ci.sign({ ...claims, iss: 'http://127.0.0.1:1' }),
    "another issuer's name": ci.sign({ ...claims, iss: corp.issuer, groups: ['ops'] }),
    signature: ci.sign(claims, stranger),
    'the public key as a secret': ci.sign(claims, bytes(ci.keys[0].jwk.n), 'HS256'),
    unsigned: new UnsecuredJWT({ ...claims, iss: ci.issuer, aud: 'exed', exp: 2e9 }).encode(),
  }))
    t.equal(await status(jwt), 401, what)

  const old = await ci.sign(claims)
  ci.configure({ keys: [await newKey('second')] })
  const rotated = await ci.sign(claims)
  // Its keys are fetched once a second at most, and each try before that counts as a failed sign-in.
  await waitFor('the new key', async () => (await status(rotated)) === 200 || sleep(500, false))
  t.equal(await status(old), 401, 'keys rotate')

  ci.isDown = true
  t.match((await whoami(rotated, other)).body, { code: 'issuer_unavailable' })
  t.strictSame(
    [
      await status(rotated),
      await status(corp.sign({ sub: 'ann', groups: ['ops'] })),
      (await whoami(root, other)).status,
    ],
    [200, 200, 200],
    'nobody else is affected',
  )
  t.match(
    (await fleet.exed(['doctor', '-c', fleet.configure()])).stdout,
    /ok +oidc .*with 4 grants\nfailure +oidc +the issuer/,
  )
  ci.isDown = false
  await t.resolves(waitFor('its return', async () => (await whoami(rotated, other)).status === 200))
})

await t.test('tokens are made, listed and revoked with all APIs agreeing', async (t) => {
  const admin = one.as(root)
  const { status, body } = await admin.post('/tokens', {
    name: 'deployer',
    role: 'operator',
    hosts: 'web',
    allow: ['ping'],
    expires: '1d',
  })
  const listed = async (name) =>
    (await other.as(root).get('/tokens')).body.find((token) => token.name === name)
  t.hasStrict(
    [status, await listed('deployer')],
    [201, { source: 'api', created_by: 'root', last_used_at: null }],
  )
  t.hasStrict((await whoami(body.token, other)).body, { name: 'deployer', hosts: 'web' })
  await waitFor(
    'its use to show',
    async () => (await listed('deployer')).last_used_at > Date.now() / 1000 - 300,
  )
  for (const [more, why] of [
    [{ name: 'deployer' }, 'token_conflict'],
    [{ name: 'root' }, 'token_conflict'],
    [{ name: 'anonymous' }, 'not "anonymous"'],
    [{ allow: ['pong'] }, 'allow: "pong" is not an operation'],
    [{ projects: [] }, 'projects: expected some of default'],
    [{ hosts: ' ' }, 'hosts needs a pattern'],
    [{ expires: 'soon' }, 'expires needs a time'],
  ])
    t.match(
      Object.values((await admin.post('/tokens', { name: 'new', role: 'viewer', ...more })).body).join(),
      why,
    )

  const session = await sessionOf('ann')
  await redis.child.stop()
  t.strictSame(
    [(await whoami(body.token, other)).status, (await whoami(session)).status],
    [200, 503],
    'a token works while Redis is away',
  )
  await redis.start()
  await Promise.all(
    [one, other].map((server) => waitFor('Redis', async () => (await server.get('/readyz')).status === 200)),
  )

  const { cut } = await streamOf(body.token)
  for (const name of ['deployer', 'spare'])
    t.equal((await admin.call('DELETE', `/tokens/${name}`)).status, 204)
  await t.resolves(
    Promise.all([cut, refused(body.token, other), refused(spare, other)]),
    "even one that is still in the other's file",
  )
  t.strictSame([await listed('spare'), fleet.read('tokens.json').includes('spare')], [undefined, false])
  t.equal((await admin.call('DELETE', '/tokens/spare')).body.code, 'no_such_token')
})

await t.test('a section that would let in more than was meant stops the start', async (t) => {
  const grant = { provider: 'ci', role: 'viewer', 'claim.sub': 'a' }
  const onGitHub = (claims) => ({
    'oidc.github': { issuer: 'https://token.actions.githubusercontent.com', audience: 'exed' },
    'grant.shop': { provider: 'github', role: 'viewer', ...claims },
  })
  const onGitLab = (claims, audience) => ({
    'oidc.gitlab': { issuer: 'https://gitlab.com', client_id: 'exed', audience },
    'grant.people': { provider: 'gitlab', role: 'viewer', ...claims },
  })
  for (const claims of [
    { 'claim.groups': 'acme/*' },
    { 'claim.groups_direct': 'acme' },
    { 'claim.sub': 7 },
    { 'claim.email': '*@example.com' },
  ])
    t.doesNotThrow(() => configFrom(ConfigSource.read(fleet.configure(onGitLab(claims)), {})))
  for (const claims of [
    { 'claim.repository': 'acme/*' },
    { 'claim.sub': 'repo:acme/shop:*' },
    { 'claim.repository_id': 7 },
  ])
    t.doesNotThrow(() => configFrom(ConfigSource.read(fleet.configure(onGitHub(claims)), {})))
  for (const [sections, why] of [
    [{ 'grant.bad': { provider: 'ci', role: 'viewer' } }, 'a public issuer signs for everyone'],
    [
      { 'grant.bad': { ...grant, 'claim.sub': '*', 'claim.aud': 'exed' } },
      'a public issuer signs for everyone',
    ],
    [onGitHub({ 'claim.ref': 'refs/heads/main' }), 'names your repository'],
    [onGitHub({ 'claim.sub': 'repo:*' }), 'names your repository'],
    [onGitHub({ 'claim.repository': 'acme*' }), 'names your repository'],
    [onGitLab({ 'claim.groups': 'acme*' }), 'names your group'],
    [onGitLab({ 'claim.email': 'ann@*' }), 'names your group'],
    [onGitLab({ 'claim.name': 'Ann' }), 'names your group'],
    [onGitLab({ 'claim.groups_direct': 'acme' }, 'exed'), 'names your group'],
    [{ 'grants.bad': grant }, 'expected .grant.NAME'],
    [{ 'grant.bad': { ...grant, host: 'web' } }, 'unknown key "host"; did you mean "hosts"'],
    [{ 'grant.bad': { ...grant, hosts: '' } }, 'hosts has no value'],
    [{ 'grant.bad': { ...grant, provider: 'c1' } }, 'got "c1"'],
    [{ 'grant.bad': { ...grant, projects: 'prod' } }, 'expected some of default'],
    [{ 'oidc.bad': { issuer: 'http://id.example.com', audience: 'a' } }, 'expected an https URL'],
    [{ 'oidc.bad': { issuer: 'https://id.example.com' } }, 'an audience for bearer JWTs'],
  ])
    t.throws(() => configFrom(ConfigSource.read(fleet.configure(sections), {})), new RegExp(why))
})
