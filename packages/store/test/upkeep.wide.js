// What the store has to notice, or tidy, by itself.
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { faultyRoute, usable } from '../../../test/support/faulty-route.js'
import { atGate, stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
const route = faultyRoute(t, fleet, redis)
const [api, slow] = await Promise.all([fleet.start(), fleet.start('api', route.conf)])
const { command, begun } = stepsFor(fleet)
const plan = () => api.run('/deploy', scripted({}, { check: true }))
const apply = async ({ jid }) => (await api.post(`/jobs/${jid}/apply`)).body

await t.test('a schedule that is deleted or replaced while it is resumed stays so', async (t) => {
  const put = (cmd, paused) =>
    api.call('PUT', '/schedules/s', {
      body: { cron: '0 0 1 1 *', operate: 'execute', request: { targets: ['web1'], cmd }, paused },
    })
  async function resumeDuring(change) {
    await usable(slow)
    await put('old', true)
    route.delays = (data) => {
      if (!data.includes('"cmd":"old"')) return undefined
      route.delays = () => undefined
      return change()
    }
    await slow.post('/schedules/s/resume')
    return api.get('/schedules/s')
  }
  t.equal((await resumeDuring(() => api.call('DELETE', '/schedules/s'))).status, 404)
  t.equal((await resumeDuring(() => put('new'))).body.request.cmd, 'new')
})

await t.test('a run can be resumed again once its retry is deleted, unless that has a retry', async (t) => {
  writeRunbook(fleet, 'two', { steps: [command('a'), command('b', `test -e ${fleet.path('mended')}`)] })
  const retry = ({ jid }) => api.run(`/jobs/${jid}/retry`, {})
  const remove = ({ jid }) => api.call('DELETE', `/jobs/${jid}`)
  const first = await api.run('/runbook', { runbook: 'two' })
  const second = await retry(first)
  const third = await retry(second)
  await remove(second)
  t.match((await api.post(`/jobs/${first.jid}/retry`, {})).body, { code: 'wrong_phase', jid: third.jid })
  await remove(third)
  fleet.write('mended', '')
  t.equal((await retry(first)).phase, 'done')
  t.strictSame(begun(), ['a', 'b', 'b', 'b', 'b'])
})

await t.test('a run at an approval is not looked at until its time is over', async (t) => {
  writeRunbook(fleet, 'ask', { steps: [{ name: 'ask', approve: 'Go?' }, command('a')] })
  const jid = await api.submit('/runbook', { runbook: 'ask', timeout: 600 })
  await atGate(api, jid, 'ask')
  const end = Number(await redis.command('hget', `exed:job:${jid}`, 'ranat')) + 600_001
  await waitFor('it to rest', async () => Number(await redis.command('zscore', 'exed:runbooks', jid)) === end)
  await api.post(`/jobs/${jid}/approve`)
  t.equal((await api.ended(jid)).phase, 'done')
})

await t.test(
  'one that an earlier release cannot wake is checked every 30 s, and read once it changes',
  async (t) => {
    writeRunbook(fleet, 'graph', { steps: [{ name: 'ask', approve: 'Go?', timeout: 600 }, command('a')] })
    const jid = await api.submit('/runbook', { runbook: 'graph' })
    await atGate(api, jid, 'ask')
    const restMs = async () => Number(await redis.command('zscore', 'exed:runbooks+4', jid)) - Date.now()
    const ms = await waitFor('it to rest', () => restMs().then((left) => left > 15_000 && left))
    t.ok(ms <= 30_000, `it rests for ${ms} ms`)

    // Whoever reads this record ends the run.
    const record = `exed:job:${jid}`
    await redis.command('hset', record, 'progress', 'damaged')
    const fallDue = () => redis.command('zadd', 'exed:runbooks+4', 'xx', '0', jid)
    await fallDue()
    await waitFor('it to rest again, unread', async () => (await restMs()) > 15_000)
    t.equal(await redis.command('hget', record, 'phase'), 'awaiting_approval')
    await redis.command('hincrby', record, 'turn', '1')
    await fallDue()
    await waitFor('it to be read', async () => (await redis.command('hget', record, 'phase')) === 'failed')
  },
)

await t.test('a GET that is changing a host makes a plan stale, also if its API dies', async (t) => {
  await usable(slow)
  const gate = fleet.gate('get')
  const asked = slow.get('/execute', { target: 'web1', cmd: gate.cmd }).catch(() => {})
  await gate.reached()
  await usable(slow)
  const made = await plan()
  const stale = { code: 'stale_plan', host: 'web1', message: /run by GET/ }
  t.match(await apply(made), stale)
  await slow.child.destroy()
  await asked
  await redis.command(
    'zadd',
    'exed:changing-gets',
    '0',
    await redis.command('zrange', 'exed:changing-gets', '0', '0'),
  )
  await waitFor('the sweep', async () => (await redis.keys('exed:changing-gets')).length === 0)
  t.match(await apply(made), stale)
  t.equal((await api.ended((await apply(await plan())).jid)).phase, 'done')
})

await t.test('a packing that fails is logged, and tried again', async (t) => {
  const until = fleet.path('end')
  const jid = await api.submit('/deploy', scripted({ until }))
  await waitFor('its entry', async () => (await api.job(jid)).hosts.web1)
  const events = `exed:job:${jid}:events`
  await redis.command('rename', events, 'aside')
  fleet.write('end', '')
  await api.logged(new RegExp(`"warn".*${jid}.*not packed`))
  await redis.command('rename', 'aside', events)
  await waitFor('the packing', async () => (await redis.command('type', events)) === 'list')
  t.equal((await api.job(jid)).return_data.web1.length, 1)
})

await t.test("a host's last change is forgotten once no plan is older", async (t) => {
  for (const jid of (await api.get('/jobs')).body) await api.call('DELETE', `/jobs/${jid}`)
  await api.run('/execute', { targets: ['web2'], cmd: 'true' })
  const made = await plan()
  await api.run('/execute', { targets: ['web1'], cmd: 'true' })
  // A process looks when it starts, and then every hour.
  await fleet.start('api')
  await waitFor('the pruning', async () => (await redis.command('hkeys', 'exed:touched:default')) === 'web1')
  t.equal((await apply(made)).code, 'stale_plan')
})
