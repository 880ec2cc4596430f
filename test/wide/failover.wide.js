import t from 'tap'
import { Sentinels, waitFor } from '../../packages/testkit/dist/index.js'
import { bareFleet, scripted } from '../support/scripted.js'

const { fleet } = await bareFleet(t)
const group = await Sentinels.start(fleet)
Object.assign(fleet.conf.runner, { redis_url: group.url, redis_replicas: 1 })
const [api] = await Promise.all([fleet.start('api'), fleet.start('worker'), fleet.start('worker')])
const ready = () => waitFor('/readyz', async () => (await api.get('/readyz')).status === 200)
const noted = (label, more) =>
  scripted({ journal: fleet.path('journal'), label, ...more }, { on_conflict: 'queue' })
const runs = () => fleet.read('journal').split('\n').filter(Boolean)

await t.test(
  'through the death of the primary, what was accepted runs once, and what was refused never',
  async (t) => {
    await ready()
    const long = await api.submit('/execute', {
      targets: ['web2'],
      cmd: `echo before; ${fleet.gate('long').cmd}; echo after`,
    })
    await fleet.gate('long').reached('web2')
    const accepted = new Map()
    const refused = []
    let over = false
    const load = (async () => {
      for (let count = 0; !over; count++) {
        const { status, body } = await api.call('POST', '/deploy', {
          query: { wait: 1 },
          body: noted(`job${count}`),
        })
        if (status < 300) accepted.set(body.jid, `job${count}`)
        else refused.push(`job${count}`)
        if (status >= 300)
          await api.get('/readyz').then(() => new Promise((resolve) => setTimeout(resolve, 50)))
      }
    })()
    await waitFor('some jobs', () => accepted.size > 20)
    await group.failOver()
    const before = accepted.size
    await waitFor('jobs on the new primary', () => accepted.size > before + 20)
    over = true
    await load
    fleet.gate('long').open()

    for (const [jid, label] of accepted) {
      const { phase } = await api.ended(jid)
      const count = runs().filter((run) => run === label).length
      if (phase === 'done' ? count !== 1 : count > 1)
        t.fail(`${label} ended ${phase}, and ran ${count} times`)
    }
    t.ok(refused.length > 0, `${refused.length} were refused meanwhile`)
    t.strictSame(
      refused.filter((label) => runs().includes(label)),
      [],
      'none of those ran',
    )
    t.equal(
      (await api.ended(long)).return_data.web2[0].stdout,
      'before\nafter',
      'a job that was running went on',
    )
    t.strictSame(await group.keys('exed:lock:*'), [], 'no lock is left')
  },
)

await t.test(
  'with no replica to confirm it, no job is accepted or started, and that is reported',
  async (t) => {
    await group.settled()
    await ready()
    const until = fleet.path('go')
    const first = await api.submit('/deploy', noted('holder', { until }))
    const second = await api.submit('/deploy', noted('waiting'))
    await waitFor('the first to run', () => runs().includes('holder'))
    const primary = await group.primary()
    const replicas = group.nodes.filter((node) => node !== primary)
    for (const { child } of replicas) child.signal('SIGSTOP')

    t.match(await api.post('/deploy', noted('unconfirmed')), {
      status: 503,
      body: { message: /0 replicas confirmed/ },
    })
    t.match(await api.get('/readyz'), { status: 503, body: { message: /redis_replicas asks for 1/ } })
    fleet.write('go', '')
    t.equal((await api.ended(first)).phase, 'done', 'a running job still ends')
    t.strictSame(
      [(await api.job(second)).waiting.reason, runs().includes('waiting')],
      ['redis_refuses', false],
    )

    for (const { child } of replicas) child.signal('SIGCONT')
    t.equal((await api.ended(second)).phase, 'done', 'the next starts once they are back')
    t.notOk(runs().includes('unconfirmed'), 'the refused one never ran')
  },
)

await t.test('a withdrawal is repeated until a replica has it', async (t) => {
  await group.settled()
  await ready()
  const primary = await group.primary()
  const replicas = group.nodes.filter((node) => node !== primary)
  for (const { child } of replicas) child.signal('SIGSTOP')
  t.teardown(() => replicas.forEach(({ child }) => child.signal('SIGCONT')))
  const { body } = await api.post('/deploy', noted('in doubt'))

  // As after a failover to a replica that the withdrawal had not reached.
  const mark = `exed:withdrawn:${body.jid}`
  await waitFor('the withdrawal', async () => (await group.command('del', mark)) === '1')
  for (const { child } of replicas) child.signal('SIGCONT')
  await t.resolves(waitFor('another', async () => (await group.command('exists', mark)) === '1'))
  t.equal((await api.get(`/jobs/${body.jid}`)).status, 404)
})
