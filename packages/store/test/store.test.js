import assert from 'node:assert/strict'
import { Sandbox, TestRedis, waitFor } from '@exed/testkit'
import fc from 'fast-check'
import t from 'tap'
import { openStore } from '../dist/index.js'
import { expire } from '../dist/sweep/sweeper.js'

const silentLog = { debug() {}, info() {}, warn() {}, error() {} }
const box = new Sandbox()
const { socket } = await new TestRedis(box).start()
const store = openStore({ options: { path: socket }, label: 'test' }, silentLog)
await store.tried
const { jobs, forWorker, connection } = store
const worker = { id: 'w', features: [] }
t.teardown(async () => {
  store.close()
  await box.close()
})

const outcome = (promise) => promise.catch((error) => error.code)
const isOpen = ({ phase }) => phase === 'queued' || phase === 'running'
const overlap = (a, b) => a.exclusive && b.exclusive && a.hosts.some((host) => b.hosts.includes(host))

/** Each action does one thing to the real store, and checks it against a plain list of jobs. */
const ACTIONS = {
  async create(model, _job, { hosts, exclusive, waits }) {
    const job = { hosts, exclusive, phase: 'queued' }
    const spec = {
      operate: exclusive ? 'deploy' : 'ping',
      hosts,
      params: {},
      options: {},
      actor: '',
      pool: 'p',
      onConflict: waits ? 'queue' : 'reject',
    }
    const made = await outcome(jobs.create(spec, { maxQueued: 100 }))
    if (!waits && model.some((other) => isOpen(other) && overlap(job, other)))
      assert.equal(made, 'host_conflict')
    else model.push({ ...job, jid: made.jid })
  },
  async claim(model, job, { owner }) {
    const blocked = model.slice(0, model.indexOf(job)).some((other) => isOpen(other) && overlap(job, other))
    const wins = job.phase === 'queued' && !blocked
    const claim = await forWorker.claim(worker, job.jid, owner)
    assert.equal(claim !== undefined, wins || (job.phase === 'running' && job.owner === owner))
    if (wins) Object.assign(job, { phase: 'running', owner })
  },
  async append(_model, job, { owner }) {
    const record = await jobs.get(job.jid)
    const taken = await forWorker.append({ ...record, owner }, record.lastEvent, [
      ['entry', job.hosts[0], '{}', 0],
    ])
    assert.equal(taken, job.phase === 'running' && job.owner === owner)
  },
  async finish(_model, job, { owner }) {
    await forWorker.finish({ ...(await jobs.get(job.jid)), owner }, { phase: 'failed', error: 'why' }, 'why')
    if (job.phase === 'running' && job.owner === owner) job.phase = 'failed'
  },
  async lose(_model, job, { expired }) {
    if (expired) await connection.redis.zadd('exed:leases', 'XX', 0, job.jid)
    await expire(jobs.parts, job.jid)
    if (expired && job.phase === 'running') job.phase = 'lost'
    assert.equal((await jobs.get(job.jid)).job.phase, job.phase)
  },
  async cancel(_model, job) {
    assert.equal(
      await outcome(jobs.cancel(await jobs.get(job.jid), 'why')),
      isOpen(job) ? undefined : 'wrong_phase',
    )
    if (job.phase === 'queued') job.phase = 'cancelled'
  },
  async remove(model, job) {
    assert.equal(await outcome(jobs.remove(job.jid)), isOpen(job) ? 'job_running' : undefined)
    if (!isOpen(job)) model.splice(model.indexOf(job), 1)
  },
}

const step = fc.record({
  action: fc.constantFrom('create', 'create', 'claim', 'claim', ...Object.keys(ACTIONS)),
  pick: fc.nat(),
  hosts: fc.shuffledSubarray(['a', 'b', 'c'], { minLength: 1 }),
  exclusive: fc.constantFrom(true, true, true, false),
  waits: fc.constantFrom(true, true, false),
  owner: fc.constantFrom('one', 'one', 'two'),
  expired: fc.boolean(),
})

async function agreesWith(model) {
  for (const phase of ['queued', 'running', 'failed', 'lost', 'cancelled']) {
    const listed = (await jobs.list({ phase }, 100)).jids
    assert.deepEqual(
      listed.toReversed(),
      model.filter((job) => job.phase === phase).map(({ jid }) => jid),
    )
  }
}

/** Taking the jobs in order of arrival ends them all: nothing waits for ever, and nothing is left. */
async function drains(model) {
  for (const job of model) {
    if (job.phase === 'queued') await ACTIONS.claim(model, job, { owner: 'last' })
    await ACTIONS.finish(model, job, job)
    assert.deepEqual(Object.keys((await jobs.get(job.jid)).job.hosts).toSorted(), job.hosts.toSorted())
  }
  while (model.length > 0) {
    assert.ok(!isOpen(model[0]))
    await ACTIONS.remove(model, model[0])
  }
  const left = await connection.redis.keys('exed:*')
  assert.deepEqual(
    left.filter((key) => !/^exed:(bull|format|sequence|audit|stats)/.test(key)),
    [],
  )
}

await t.test('jobs and locks behave as the model does, under any order of events', async (t) => {
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 10, maxLength: 50, size: 'max' }),
    async (steps) => {
      await connection.redis.flushdb()
      const model = []
      for (const { action, pick, ...choices } of steps) {
        await ACTIONS[model.length > 0 ? action : 'create'](model, model[pick % model.length], choices)
      }
      await agreesWith(model)
      await drains(model)
    },
  )
  await t.resolves(fc.assert(property, { seed: 20_260_101, numRuns: 120 }))
})

await t.test('a firing that is delivered to several workers makes one job', async (t) => {
  const work = { operate: 'ping', params: {}, options: {}, pool: 'p', onConflict: 'reject' }
  await store.schedules.put({ name: 's', cron: '0 0 1 1 *', tz: 'UTC', targets: ['a'], work, owner: '' })
  const fire = (at) =>
    jobs.create({ ...work, hosts: ['a'], actor: '' }, { maxQueued: 100, firing: { name: 's', at } })
  const made = (await Promise.allSettled([1000, 1000, 1000].map(fire))).flatMap(({ value }) => value ?? [])
  t.equal(made.length, 1, 'one of the three makes the job')
  await t.rejects(fire(2000), /has not ended/)
  await jobs.cancel(await jobs.get(made[0].jid), 'why')
  await t.rejects(fire(1000), /already/, 'not even once that job has ended')
  await t.resolves(fire(2000))
})

await t.test('reading events that Redis no longer has ends with an error', async (t) => {
  const spec = { operate: 'ping', hosts: ['z'], params: {}, options: {}, actor: '', pool: 'p' }
  const { jid } = await jobs.create({ ...spec, onConflict: 'reject' }, { maxQueued: 100 })
  await t.rejects(store.feed.stored(jid, 1).next(), { code: 'redis_unavailable' })
})

await t.test('a job is not offered while its API may still answer 503', async (t) => {
  const spec = { operate: 'deploy', hosts: ['y'], params: {}, options: {}, actor: '', pool: 'p' }
  const create = () => jobs.create({ ...spec, onConflict: 'queue' }, { maxQueued: 100 })
  const first = await forWorker.claim(worker, (await create()).jid, 'owner')
  const offers = t.capture(jobs.parts.delivery, 'offer')
  const offered = () => offers.calls.flatMap(({ args: [some] }) => some.map(([jid]) => jid))

  // The job before it ends while the answer is on its way.
  const strictly = jobs.parts.replication.strictly.bind(jobs.parts.replication)
  t.capture(jobs.parts.replication, 'strictly', async (...call) => {
    const reply = await strictly(...call)
    await forWorker.finish(first, { phase: 'done', error: '' }, '')
    t.strictSame(offered(), [])
    return reply
  })
  const { jid } = await create()
  await t.resolves(
    waitFor('the offer', () => offered().includes(jid)),
    'it is once the API knows',
  )
})
