// A POST whose API loses Redis half way.
import { createHmac } from 'node:crypto'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { faultyRoute, usable } from '../../../test/support/faulty-route.js'
import { writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet, scripted, SHORT_LEASE } from '../../../test/support/scripted.js'

t.jobs = 4

/** An API that loses Redis for good once a creation has arrived there: at once, or after its answer. */
async function cutOffApi(t, isAnswered) {
  const { fleet, redis } = await bareFleet(t)
  Object.assign(fleet.env, SHORT_LEASE)
  const route = faultyRoute(t, fleet, redis)
  const [cutOff, other] = await Promise.all([fleet.start('api', route.conf), fleet.start()])
  await usable(cutOff)
  let jid
  route.drops = (direction, data) => {
    if (jid) return !isAnswered || (direction === 'request' && data.includes(jid))
    if (direction === 'request' && data.includes('maxQueued":'))
      jid = /[\da-f-]{36}(?=\r\n\$\d+\r\n\{)/.exec(data)[0]
    return false
  }
  const post = (api) =>
    api.post('/deploy', scripted({ journal: fleet.path('journal'), label: 'ran' }), {
      'idempotency-key': 'k',
    })
  return { fleet, route, cutOff, other, post }
}

const UNRUN = { phase: 'failed', error: /before it had accepted the job, so nothing ran/, hosts: { web1: 3 } }

t.test('a job that was answered with 503 never runs, although its API cannot withdraw it', async (t) => {
  const { fleet, cutOff, other, post } = await cutOffApi(t, false)
  const { status, body } = await post(cutOff)
  t.equal(status, 503)
  t.match(await other.ended(body.jid), UNRUN)
  t.equal(fleet.read('journal'), '')

  const again = (await post(other)).body.jid
  t.not(again, body.jid, 'its key and its hosts are free')
  t.equal((await other.ended(again)).phase, 'done')
  await other.call('DELETE', `/jobs/${body.jid}`)
  t.equal((await post(other)).body.jid, again, "and the key stays the new job's")
})

t.test('a repeat of the request gets one job, which the first API then leaves alone', async (t) => {
  const { fleet, route, cutOff, other, post } = await cutOffApi(t, false)
  t.equal((await post(cutOff)).status, 503)
  const { status, body } = await post(other)
  t.equal(status, 201)
  route.drops = () => false
  await cutOff.logged(/withdr[ae]w.*503/)
  t.equal((await other.ended(body.jid)).phase, 'done')
  t.equal(fleet.read('journal'), 'ran\n')
})

t.test(
  'once it has sent the confirmation, an API answers 201, and a job that lacks it ends visibly',
  async (t) => {
    const { fleet, cutOff, other, post } = await cutOffApi(t, true)
    const { status, body } = await post(cutOff)
    await cutOff.child.destroy()
    t.equal(status, 201)
    t.match(await other.ended(body.jid), UNRUN)
    t.equal(fleet.read('journal'), '')
  },
)

t.test('it goes on trying to confirm after its answer', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  const route = faultyRoute(t, fleet, redis)
  const api = await fleet.start('api', route.conf)
  await usable(api)
  let isCreated = false
  route.drops = (direction, data, connection) => {
    if (direction === 'reply' || !isCreated) return void (isCreated ||= data.includes('$7\r\ncreated'))
    route.drops = () => false
    connection.destroy()
    return true
  }
  const jid = await api.submit('/deploy', scripted({}))
  await waitFor('the job to be ready', async () => (await redis.command('zscore', 'exed:ready', jid)) !== '')
  t.equal(await redis.command('zcard', 'exed:unconfirmed'), '0')
})

t.test("a hook's delivery that was answered with 503 starts no run, until it is sent again", async (t) => {
  const { fleet, redis } = await bareFleet(t)
  Object.assign(fleet.env, SHORT_LEASE)
  writeRunbook(fleet, 'ship', { steps: [{ name: 'a', operate: 'deploy', request: scripted({}) }] })
  fleet.conf.auth = { secret_key: 'k'.repeat(32) }
  fleet.conf['hook.ship'] = { secret: 'secret', runbook: 'ship', answer_within: 120 }
  const route = faultyRoute(t, fleet, redis)
  const [cutOff, other] = await Promise.all([fleet.start('api', route.conf), fleet.start('api')])
  await usable(cutOff)
  let hasArrived = false
  route.drops = (_, data) => hasArrived || void (hasArrived = data.includes('$4\r\nship\r\n'))
  const headers = { 'x-gitea-signature': createHmac('sha256', 'secret').update('{}').digest('hex') }
  t.equal((await cutOff.post('/hooks/ship', '{}', headers)).status, 503)
  await other.logged(/a delivery failed: its API lost Redis/)
  t.strictSame((await other.get('/jobs')).body, [])
  t.equal((await other.post('/hooks/ship', '{}', headers)).status, 201)
})
