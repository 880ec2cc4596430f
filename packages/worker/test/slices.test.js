import { text } from 'node:stream/consumers'
import { parseEvents, waitFor } from '@exed/testkit'
import t from 'tap'
import { scripted, SHORT_LEASE } from '../../../test/support/scripted.js'
import { pool, slicesOn } from './pool.js'

const { fleet, redis, api, workers, submit, begun } = await pool(t, 3, { env: SHORT_LEASE })
const names = (job, host) => job.return_data[host].map(({ name }) => name)

await t.test('slices are shared among the workers, and are one job', async (t) => {
  const jid = await submit({ steps: 2, until: fleet.path('go'), more: 300, fail: ['web2', 'web6'] })
  const stream = text(await api.open('GET', `/jobs/${jid}/events`))
  await begun(jid, 6)
  t.strictSame(workers.flatMap((worker) => slicesOn(worker, jid)).toSorted(), [1, 2, 3])
  t.strictSame(
    workers.map((worker) => slicesOn(worker, jid).length),
    [1, 1, 1],
  )
  t.match((await api.post('/deploy', scripted({}, { targets: ['web5'] }))).body, {
    code: 'host_conflict',
    jid,
  })

  fleet.write('go', '')
  const job = await api.ended(jid)
  t.hasStrict(job, {
    phase: 'failed',
    error: '2 of 6 hosts failed',
    slices: 3,
    hosts: { web1: 1, web2: 3, web6: 3 },
  })
  t.equal(job.targets.length, 6)
  for (const host of job.targets)
    t.strictSame(
      names(job, host),
      Array.from({ length: 302 }, (_, step) => `${step}`),
    )
  const ids = parseEvents(await stream).map(({ id }) => id)
  t.strictSame(
    ids,
    Array.from({ length: 6 * 302 + 1 }, (_, index) => index + 1),
    'one stream, with no gap',
  )
  t.strictSame(await redis.keys('exed:lock:*'), [])
  t.strictSame(await redis.keys('exed:slices:*'), [])
  const ends = () =>
    api.get('/audit', { jid }).then(({ body }) => body.filter(({ action }) => action === 'end'))
  await waitFor('the audit', async () => (await ends()).length)
  t.match(await ends(), [{ outcome: 'failed' }])

  const again = await api.ended(await api.submit(`/jobs/${jid}/retry`, {}))
  t.hasStrict(again, { slices: 3, targets: ['web2', 'web6'] }, 'a retry may have fewer hosts than slices')
  t.match(await api.ended(await submit({ crash: 'no such role' })), {
    phase: 'failed',
    error: /^no such role$/,
  })
})

await t.test('a slice whose worker dies loses only its own hosts', async (t) => {
  const journal = fleet.path('journal')
  const jid = await submit({ until: fleet.path('go-on'), more: 1, journal, label: 'ran' })
  await begun(jid, 6)
  await workers.find((worker) => slicesOn(worker, jid).includes(2)).child.stop('SIGKILL')
  await waitFor('the slice to be given up', async () => (await api.job(jid)).hosts.web2 === 3, 40)
  t.equal((await api.job(jid)).phase, 'running', 'the others go on')

  fleet.write('go-on', '')
  const job = await api.ended(jid)
  t.hasStrict(job, { phase: 'lost', error: 'slice 2 of 3: its worker stopped answering' })
  t.strictSame(job.hosts, { web1: 1, web2: 3, web3: 1, web4: 1, web5: 3, web6: 1 })
  t.match(job.return_data.web5, [{ name: '0' }, { status: 3, stopped: 'unconfirmed' }])
  t.equal(fleet.read(journal), 'ran\n'.repeat(3), 'no slice ran twice')
  t.strictSame(await redis.keys('exed:lock:*'), [])
})
