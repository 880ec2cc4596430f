import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import t from 'tap'
import { bareFleet, scripted } from '../../../test/support/scripted.js'
import { foldHosts, fromText } from '../dist/format.js'
import { Client } from '../dist/index.js'

const { fleet } = await bareFleet(t)
const exed = await fleet.start('up', { api: { dialect: '0.0' } })

/** A client whose connections are cut once `budget()` bytes of the answer have come. */
async function unsteadyClient(t, budget) {
  const proxy = createServer((socket) => {
    const upstream = connect(new URL(exed.url).port, '127.0.0.1').on('error', () => {})
    // One that is kept alive would hold up the end of the tests.
    t.teardown(() => void socket.destroy())
    let left = budget()
    socket
      .on('error', () => {})
      .on('close', () => upstream.destroy())
      .pipe(upstream)
    upstream.on('data', (chunk) => {
      if (left > 0) socket.write(chunk.subarray(0, left))
      if ((left -= chunk.length) <= 0) socket.end()
    })
  }).listen(0, '127.0.0.1')
  await once(proxy, 'listening')
  t.teardown(() => void proxy.close().unref())
  return new Client({ url: `http://127.0.0.1:${proxy.address().port}` })
}

await t.test('events resume after dropped connections, each once and in order', async (t) => {
  const client = await unsteadyClient(t, () => 20_011)
  const jid = await client.submit('deploy', scripted({ steps: 300 }))
  let drops = 0
  const seen = []
  for await (const event of client.events(jid, { onInterruption: (error) => error && drops++ }))
    seen.push(event)
  t.ok(drops > 1, 'the connection was dropped more than once')
  t.equal(
    seen
      .slice(0, -1)
      .map(({ entry }) => entry.name)
      .join(),
    [...Array(300).keys()].join(),
  )
  t.hasStrict(seen.at(-1), { type: 'end', job: { phase: 'done', hosts: { web1: 1 } } }, "in today's dialect")
})

await t.test('a submit whose answer is lost makes one job', async (t) => {
  const budgets = [0]
  const client = await unsteadyClient(t, () => budgets.shift() ?? 1e9)
  const jid = await client.submit('execute', { targets: ['db1'], cmd: 'true' })
  t.strictSame((await exed.get('/jobs', { host: 'db1' })).body, [jid])
})

await t.test('after a lost answer, a 503 does not pass for a job that never runs', async (t) => {
  const submitting = (...answers) => {
    const keys = new Set()
    async function transport(_url, { headers }) {
      keys.add(headers['idempotency-key'])
      const status = answers.shift()
      if (!status) throw new Error('socket hang up')
      const body = status === 201 ? { jid: `made with ${keys.size} key` } : { code: 'redis_unavailable' }
      return { status, header() {}, text: [JSON.stringify(body)] }
    }
    return new Client({ url: exed.url, transport }).submit('execute', { targets: ['db1'], cmd: 'true' })
  }
  await t.rejects(submitting(503, 201), { name: 'ApiError', status: 503 })
  t.equal(await submitting(undefined, 503, 201), 'made with 1 key')
  await t.rejects(submitting(undefined, 503, 503), { name: 'ConnectionError', message: /There may be a job/ })
})

await t.test("errors carry the server's code and words", async (t) => {
  const client = new Client({ url: exed.url })
  await t.rejects(client.run('ping', { target: 'nobody' }), {
    name: 'ApiError',
    status: 404,
    code: 'no_such_host',
  })
  await t.rejects(client.events('nonsense').next(), { code: 'no_such_job' })
})

await t.test('formatting', async (t) => {
  t.equal(
    foldHosts(['web10', 'db', 'web2', 'web1', 'web3', 'n08.eu', 'n09.eu', 'n10.eu', 'x7']),
    'db, n[08-10].eu, web[1-3,10], x7',
  )
  const amount = { anyOf: [{ type: 'integer' }, { type: 'string' }] }
  t.strictSame(
    [fromText('2', amount), fromText('25%', amount), fromText('2', { type: 'string' })],
    [2, '25%', '2'],
  )
  for (const [text, schema, value] of [
    ['4 ', { type: 'integer' }, 4],
    [' yes', { type: 'boolean' }, true],
    [' a ', { type: 'string' }, ' a '],
    ['2 ', { enum: [1, 2, 'all'] }, 2],
    ['7', { anyOf: [{ enum: ['all'] }, { type: 'integer' }] }, 7],
    ['7', { oneOf: [{ const: 7 }, { const: 8 }] }, 7],
    ['7', { type: ['string', 'integer'] }, 7],
    ['web1, web3,', { type: 'array' }, ['web1', 'web3']],
  ])
    t.strictSame(fromText(text, schema), value, JSON.stringify([text, schema]))
})
