// Deliveries whose work outlasts their sender's patience.
import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { connect } from 'node:net'
import { json } from 'node:stream/consumers'
import { Keyring } from '@exed/secrets'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { LOCAL_HOSTS, Repository } from '../../../test/support/repository.js'
import { scriptedFleet, SHORT_LEASE } from '../../../test/support/scripted.js'

const { fleet, redis } = await scriptedFleet(t, { local: true })
const request = { targets: ['web1'], cmd: 'true' }
const files = {
  ...LOCAL_HOSTS,
  'runbooks/ship.yml': JSON.stringify({
    inputs: { version: { type: 'string' } },
    steps: [{ name: 'ship', operate: 'execute', request }],
  }),
}
const origin = await Repository.create(fleet, 'origin', files)
// In place of ssh: a git server that says nothing while the file "stalled" is there.
const server = fleet.write('server', `while [ -e ${fleet.path('stalled')} ]; do sleep 0.05; done; eval "$2"`)
fleet.env = { ...SHORT_LEASE, GIT_SSH_COMMAND: `sh ${server}`, GIT_SSH_VARIANT: 'simple' }
const stall = () => fleet.write('stalled', '')
const recover = () => rmSync(fleet.path('stalled'))

const notices = []
const receiver = createServer((incoming, response) => {
  void json(incoming).then((notice) => response.end(void notices.push(notice)))
})
await once(receiver.listen(0, '127.0.0.1'), 'listening')
t.teardown(() => void receiver.close())

const KEY = 'the key that the two servers share'
const hook = {
  secret: 'secret',
  project: 'prod',
  runbook: 'ship',
  'input.version': '/after',
  answer_within: 0.2,
}
Object.assign(fleet.conf, {
  'project.prod': { repository: `git-server:${origin.url}`, sync_interval: 0 },
  'project.unborn': { repository: fleet.path('unborn'), sync_interval: 0 },
  auth: { secret_key: KEY },
  'hook.ship': hook,
  'hook.patient': { ...hook, answer_within: 120 },
  'hook.early': { ...hook, project: 'unborn' },
  'hook.sync': { secret: 'secret', project: 'prod', answer_within: 0.2 },
  'webhook.ops': { format: 'slack', url: `http://127.0.0.1:${receiver.address().port}/`, on: 'failure' },
})
const [first, second] = await Promise.all([fleet.start('api'), fleet.start('api')])

function deliver(api, name, after) {
  const body = JSON.stringify({ after })
  const signature = createHmac('sha256', 'secret').update(body).digest('hex')
  return api.post(`/hooks/${name}`, body, { 'x-gitea-signature': signature })
}
const settled = () => waitFor('the deliveries', async () => (await redis.keys('exed:inboxes')).length === 0)
/** Oldest first. */
const runsOf = async (name) =>
  (await second.get('/jobs', { detail: 1 })).body.filter(({ actor }) => actor === `hook:${name}`).toReversed()
const versionsOf = async (name) => (await runsOf(name)).map((job) => job.operate_args.inputs.version)

await t.test('they are answered, outlive their API, and start once each and in order', async (t) => {
  stall()
  const commit = await origin.commit()
  const statuses = []
  for (const [api, version] of [
    [first, 'one-of-three'],
    [second, 'two'],
    [second, 'one-of-three'],
    [first, 'three'],
  ])
    statuses.push((await deliver(api, 'ship', version)).status)
  t.strictSame(statuses, [202, 202, 202, 202])
  const [oldest] = (await redis.command('lrange', 'exed:inbox:ship', '0', '0')).split('\n')
  const stored = await redis.command('hget', `exed:inbox:ship:${oldest}`, 'parcel')
  t.match(JSON.stringify(new Keyring([KEY]).open(stored)), 'one-of-three')
  t.throws(() => new Keyring([]).open(stored), /sealed with a key/, 'its inputs are sealed')

  await first.child.stop('SIGKILL')
  recover()
  await settled()
  t.strictSame(await versionsOf('ship'), ['one-of-three', 'two', 'three'])
  const [run] = await runsOf('ship')
  t.equal(run.commit, commit, 'at the commit that was pushed')
  t.hasStrict(await deliver(second, 'ship', 'one-of-three'), { status: 201, body: { jid: run.jid } })
})

await t.test('an API that lacks the key of one leaves it to an API that has it', async (t) => {
  const conf = { auth: { secret_key: 'another key, which is just as long' } }
  const other = await fleet.start('api', conf)
  stall()
  t.equal((await deliver(other, 'ship', 'sealed elsewhere')).status, 202)
  await other.child.stop('SIGKILL')
  recover()
  await second.logged(/a delivery waits for an API that has its key/)
  const successor = await fleet.start('api', conf)
  await settled()
  t.equal((await versionsOf('ship')).at(-1), 'sealed elsewhere')
  await successor.child.stop()
})

await t.test('a refusal that its sender no longer hears is a failure', async (t) => {
  t.equal((await deliver(second, 'patient', 7)).status, 400)
  stall()
  const { status, body } = await deliver(second, 'ship', 7)
  t.equal(status, 202)
  recover()
  const { text } = await waitFor('the notice', () => notices[0])
  t.match(text, /^\*Failed\*[^]*the hook ship could not start its run: inputs.version must be a string/)
  t.notMatch(text, '#/jobs/', 'there is no job to link to')
  t.match((await second.get('/metrics')).body, 'exed_project_jobs_total{project="prod",outcome="failed"} 1')
  const refusals = async () => (await second.get('/audit', { action: 'hook', outcome: 'refused' })).body
  await waitFor('the trail', async () => (await refusals()).some(({ reqId }) => reqId === body.reqId))
  t.strictSame(
    (await refusals()).map(({ actor }) => actor),
    ['hook:ship', 'hook:patient'],
  )
})

await t.test('one for a project that cannot be used yet is kept until it can', async (t) => {
  t.equal((await deliver(second, 'early', 'kept')).status, 202)
  await second.logged(/a delivery waits, and is tried again: the project unborn cannot be used/)
  await origin.git('clone', '-q', '--bare', '.', fleet.path('unborn'))
  await settled()
  t.strictSame(await versionsOf('early'), ['kept'])
})

await t.test('a slow sync goes on after its answer', async (t) => {
  stall()
  const commit = await origin.commit()
  t.equal((await deliver(second, 'sync')).status, 202)
  recover()
  await settled()
  t.equal((await second.get('/projects')).body.find(({ name }) => name === 'prod').commit, commit)
})

await t.test("strangers' large bodies are not held in memory", async (t) => {
  const [SENDERS, PIECE] = [20, Buffer.alloc(24 * 2 ** 20, 'a')]
  const peak = () =>
    Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${second.child.pid}/status`, 'utf8'))[1]) / 1024
  const before = peak()
  const head = `POST /hooks/ship HTTP/1.1\r\nHost: localhost\r\nX-Gitea-Signature: 00\r\nContent-Length: ${PIECE.length + 1}\r\n\r\n`
  const sockets = Array.from({ length: SENDERS }, () => connect(new URL(second.url).port, '127.0.0.1'))
  await Promise.all(
    sockets.map((socket) => new Promise((resolve) => socket.write(head) | socket.write(PIECE, resolve))),
  )
  const answers = await Promise.all(sockets.map((socket) => (socket.write('a'), once(socket, 'data'))))
  for (const socket of sockets) socket.destroy()
  t.strictSame(new Set(answers.map(([answer]) => answer.toString().split(' ')[1])), new Set(['401']))
  t.ok(peak() - before < 160, `480 MiB raised the peak by ${Math.round(peak() - before)}`)
})

await t.test('without Redis a run is refused, and a sync is done', async (t) => {
  await redis.child.stop()
  t.equal((await deliver(second, 'ship', 'unstored')).status, 503)
  t.equal((await deliver(second, 'sync')).status, 200)
})
