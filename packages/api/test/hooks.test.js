import { createHmac } from 'node:crypto'
import { waitFor } from '@exed/testkit'
import { Webhook } from 'standardwebhooks'
import t from 'tap'
import { LOCAL_HOSTS, Repository } from '../../../test/support/repository.js'
import { scriptedFleet } from '../../../test/support/scripted.js'

const SECRET = `whsec_${Buffer.from('a key for the tests only').toString('base64')}`
const { fleet } = await scriptedFleet(t, { local: true })
const saying = (word) =>
  JSON.stringify({
    inputs: { version: { type: 'string' }, byWhom: { type: 'string', default: 'nobody' } },
    steps: [
      {
        name: 'say',
        operate: 'execute',
        request: { targets: ['web1'], cmd: `echo ${word} "$V"`, env: { V: { $input: 'version' } } },
      },
    ],
  })
const origin = await Repository.create(fleet, 'origin', {
  ...LOCAL_HOSTS,
  'runbooks/ship.yml': saying('first'),
})
fleet.conf['project.prod'] = { repository: origin.url, refs: '*', sync_interval: 0 }
const hook = { secret: SECRET, project: 'prod', answer_within: 120 }
fleet.conf['hook.shop'] = {
  ...hook,
  runbook: 'ship',
  'when./ref': 'refs/tags/v*, refs/heads/main',
  'input.version': '/after',
  'input.byWhom': '/Sender/0/a~1b',
}
fleet.conf['hook.any'] = { ...hook, runbook: 'ship', 'input.version': '/after' }
fleet.conf['hook.sync'] = hook
// The example in GitHub's "Validating webhook deliveries".
fleet.conf['hook.example'] = { secret: `"It's a Secret to Everybody"` }
const token = await fleet.token('admin', 'admin')
const sender = await fleet.start('up')
const api = sender.as(token)

const hex = (body, secret = SECRET) => createHmac('sha256', secret).update(body).digest('hex')
const standard = (body, secret = SECRET, id = `msg_${hex(body)}`, at = new Date()) => ({
  'webhook-id': id,
  'webhook-timestamp': `${Math.floor(at / 1000)}`,
  'webhook-signature': `v1,b2xk ${new Webhook(secret).sign(id, at, body)}`,
})
const SENDERS = {
  GitHub: (body, secret) => ({
    'x-hub-signature-256': `sha256=${hex(body, secret)}`,
    'x-github-delivery': crypto.randomUUID(),
  }),
  Gitea: (body, secret) => ({
    'x-gitea-signature': hex(body, secret),
    'x-gitea-delivery': crypto.randomUUID(),
  }),
  GitLab: (body, secret = SECRET) => ({ 'x-gitlab-token': secret, 'idempotency-key': hex(body) }),
  'Standard Webhooks': standard,
}
// With blanks that a parser would drop.
const push = (after, more) => JSON.stringify({ ref: 'refs/tags/v1', after, ...more }, null, 3)
const deliver = (body, headers = SENDERS.GitHub(body), name = 'shop') =>
  sender.post(`/hooks/${name}`, body, headers)
const output = async ({ body }) =>
  (await api.job((await api.ended(body.jid)).steps[0].jid)).return_data.web1[0].stdout

for (const [name, sign] of Object.entries(SENDERS)) {
  await t.test(`a delivery from ${name}`, async (t) => {
    const body = push(`${name} é $(false)`)
    t.equal((await deliver(body, sign(body, `whsec_${btoa('another key')}`))).status, 401)
    if (name !== 'GitLab')
      t.equal((await deliver(JSON.stringify(JSON.parse(body)), sign(body))).status, 401, 'other bytes')
    const replies = await Promise.all([1, 2, 3].map(() => deliver(body, sign(body))))
    t.strictSame(
      [...new Set(replies.map(({ status, body: { jid } }) => `${status} ${jid}`))],
      [`201 ${replies[0].body.jid}`],
    )
    t.equal(await output(replies[0]), `first ${name} é $(false)`)
    await api.call('DELETE', `/jobs/${replies[0].body.jid}`)
    t.strictSame(
      (await deliver(body, sign(body))).body,
      replies[0].body,
      'a repeat starts nothing, even once the job is gone',
    )
  })
}

await t.test('what is not signed as it should be', async (t) => {
  const body = push('unsigned')
  for (const headers of [
    {},
    { authorization: `Bearer ${token}` },
    { 'x-gitlab-token': '' },
    { 'x-hub-signature-256': 'sha256=' },
    standard(body, SECRET, 'a', new Date(Date.now() - 600_000)),
  ])
    t.equal((await deliver(body, headers)).status, 401, JSON.stringify(Object.keys(headers)))
  t.equal((await deliver(body, undefined, 'other')).status, 404)
  const example = {
    'x-hub-signature-256': 'sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17',
  }
  t.equal(
    (await deliver('Hello, World!', example, 'example')).body.code,
    'bad_json',
    "GitHub's example gets past the check",
  )
  await waitFor('the trail', async () =>
    (await api.get('/audit', { action: 'hook', outcome: 'refused' })).body.some(
      ({ status }) => status === 401,
    ),
  )
})

await t.test('what does not match starts nothing', async (t) => {
  const before = (await api.get('/jobs')).body
  for (const body of [
    push('a', { ref: 'refs/heads/v1' }),
    push('a', { ref: ['refs/tags/v1'] }),
    push('0'.repeat(40)),
    push('a'.repeat(40), { before: 'a'.repeat(40) }),
    '{}',
    'null',
  ])
    t.equal((await deliver(body)).status, 204, body)
  t.equal((await deliver('{"zen": "Be brief.", "hook_id": 1}', undefined, 'any')).status, 204)
  t.match(
    (await deliver(push())).body.message,
    'inputs.version is required; the payload has nothing at /after',
  )
  t.match((await deliver(push(7))).body.message, 'inputs.version must be a string')
  t.match((await deliver(push('\ud800'))).body.message, 'inputs.version is not valid Unicode')
  t.strictSame((await api.get('/jobs')).body, before)
})

await t.test("only the configured fields count, and the ref is the project's own", async (t) => {
  await origin.onBranch('theirs', { 'runbooks/ship.yml': saying('theirs') })
  await origin.git('tag', 'v2', 'theirs')
  const commit = await origin.commit({ 'runbooks/ship.yml': saying('second') })
  const payload = push('x', {
    ref: 'refs/tags/v2',
    Sender: [{ 'a/b': 'ci' }],
    check: true,
    inputs: { version: 'y' },
    runbook: 'other',
  })
  const body = new URLSearchParams({ payload }).toString()
  const reply = await deliver(body, {
    ...SENDERS.GitHub(body),
    'content-type': 'application/x-www-form-urlencoded',
  })
  t.equal(await output(reply), 'second x')
  const job = await api.job(reply.body.jid)
  t.strictSame(
    [job.actor, job.commit, job.ref, job.operate_args],
    ['hook:shop', commit, undefined, { runbook: 'ship', inputs: { version: 'x', byWhom: 'ci' } }],
  )
})

await t.test('Gitea signs the JSON inside its form', async (t) => {
  const payload = push('a+b & 100% é', { padding: '"é'.repeat(100_000) })
  const body = new URLSearchParams({ payload }).toString()
  const headers = { ...SENDERS.Gitea(payload), 'content-type': 'application/x-www-form-urlencoded' }
  t.equal((await deliver(body.replace('100', '101'), headers)).status, 401)
  const reply = await deliver(body, headers)
  t.equal(await output(reply), 'second a+b & 100% é')
  t.strictSame(
    (await deliver(body.replace('100', '%3100'), headers)).body,
    reply.body,
    'respelled, it is a repeat',
  )
})

await t.test('a push may have the 25 MB that GitHub sends, though its inputs may not', async (t) => {
  const large = (bytes) => JSON.stringify({ commits: 'c'.repeat(bytes), ref: 'refs/tags/v1', after: 'large' })
  t.equal(await output(await deliver(large(25_000_000))), 'second large')
  const chunked = { ...SENDERS.GitHub(''), 'transfer-encoding': 'chunked', connection: 'keep-alive' }
  t.match(await deliver(large(27_000_000), chunked), {
    status: 413,
    body: { message: /the limit for a hook/ },
  })
  t.match(await deliver(push('a'.repeat(2_000_000))), {
    status: 413,
    body: { message: /the limit max_body/ },
  })
})

await t.test('a hook with no runbook syncs', async (t) => {
  const commit = await origin.commit()
  t.equal((await deliver('{}', undefined, 'sync')).status, 200)
  t.equal((await api.get('/projects')).body.find(({ name }) => name === 'prod').commit, commit)
})

await t.test('a section that is not as meant stops the start', async (t) => {
  const cases = [
    [{ ...hook, 'wen./ref': 'a' }, 'got "wen./ref"'],
    [{ ...hook, runbook: 'ship', 'input.version': 'after' }, 'expected a JSON Pointer'],
    [{ project: 'prod' }, 'expected a secret'],
    [{ ...hook, project: 'prd' }, 'did you mean "prod"'],
  ]
  const { ConfigSource, configFrom } = await import('@exed/config')
  for (const [section, why] of cases)
    t.throws(
      () => configFrom(ConfigSource.read(fleet.configure({ 'hook.bad': section }), {})),
      new RegExp(why),
    )
})
