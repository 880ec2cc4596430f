import { waitFor } from '@exed/testkit'
import t from 'tap'
import { scripted, scriptedFleet } from '../../../test/support/scripted.js'
import { pool } from './pool.js'

t.test('one cancel, and one timeout, reach the slices that run and those that wait', async (t) => {
  const { fleet, redis, api, submit, begun } = await pool(t, 1, { conf: { runner: { jobs: 1 } } })
  const journal = fleet.path('journal')
  const jid = await submit({ until: fleet.path('never'), journal, label: 'cancelled' })
  await begun(jid, 2)
  t.match(await api.job(jid), { phase: 'running', waiting: { reason: 'workers_busy' } })
  await api.post(`/jobs/${jid}/cancel`)
  const job = await api.ended(jid)
  t.match(job, { phase: 'cancelled', error: /^cancelled by \w+$/ })
  t.equal(job.targets.filter((host) => /before it started/.test(job.return_data[host].at(-1).msg)).length, 4)

  const late = await api.ended(
    await submit({ until: fleet.path('never'), journal, label: 'late' }, { timeout: 5 }),
  )
  t.hasStrict(late, { phase: 'timed_out', error: 'timed out after 5 s' })
  t.equal(fleet.read(journal), 'cancelled\nlate\n', 'the slices that waited never started')
  t.strictSame(await redis.keys('exed:lock:*'), [])
})

t.test('each slice of a playbook is a run with its hosts as the limit', async (t) => {
  const { fleet, api } = await pool(t, 2, { makeFleet: scriptedFleet })
  const play = (name, hosts, tasks) => ({ name, hosts, gather_facts: false, tasks })
  const plays = [
    play('here', 'localhost', [{ fail: {} }]),
    play('db', 'db', [{ debug: {} }]),
    play('web', 'web', [
      { shell: `echo {{ ansible_play_hosts | join(',') }} >> ${fleet.path('once')}`, run_once: true },
      { set_stats: { data: { count: 1 } } },
    ]),
  ]
  fleet.write('playbooks/site.yml', JSON.stringify(plays))
  const { stderr, stdout } = await fleet.exed(['playbook', 'all', 'site.yml', '--slices', '2', '--detach'], {
    env: { EXED_URL: api.url },
  })
  t.equal(stderr, '')
  const job = await api.ended(stdout.trim())
  t.hasStrict(job, { phase: 'done', slice_stats: [{ count: 3 }, { count: 3 }] })
  t.strictSame(fleet.read('once').trim().split('\n').toSorted(), ['web1,web3,web5', 'web2,web4,web6'])
  t.strictSame(
    job.warnings.filter((warning) => /left out/.test(warning)),
    [
      'the play "here" was left out: none of its hosts is among the targets',
      'slice 2 of 2: the play "db" was left out: none of its hosts is among the targets',
    ],
  )

  for (const [path, body] of [
    ['/tasks', { tasktype: 'x' }],
    ['/release', { appname: 'x' }],
  ])
    t.match(await api.post(path, { targets: ['web'], slices: 2, ...body }), {
      status: 400,
      body: { message: /slices/ },
    })
})

t.test('a job on thousands of hosts holds them all, is listed under each, and leaves nothing', async (t) => {
  const { fleet, redis, api, submit } = await pool(t, 1, { makeFleet: scriptedFleet })
  fleet.write('inventory', '[web]\nweb[1:4500]\n')
  const last = await submit({}, { targets: ['web4500'], pool: 'empty' })
  const everywhere = scripted({}, { targets: ['web'] })
  t.match((await api.post('/deploy', everywhere)).body, { jid: last, host: 'web4500' })
  const jid = await submit({ until: fleet.path('never'), steps: 0 }, { on_conflict: 'queue' })
  const next = await submit({}, { targets: ['web1500'], on_conflict: 'queue' })
  for (const host of ['web2000', 'web2001', 'web4499'])
    t.strictSame((await api.get('/jobs', { host })).body, [jid])
  await api.post(`/jobs/${jid}/cancel`)
  t.equal(Object.values((await api.job(jid)).return_data).flat().length, 4500)
  t.equal((await api.ended(next)).phase, 'done')
  t.strictSame(await redis.keys('exed:lock:*'), ['exed:lock:web4500'])

  // As an API leaves it that dies while it lists a job.
  await redis.command('del', 'exed:jobs:host:web4499')
  await redis.command('hset', 'exed:unindexed', jid, '2000')
  await waitFor('the sweep', async () => (await redis.keys('exed:unindexed')).length === 0)
  t.strictSame((await api.get('/jobs', { host: 'web4499' })).body, [jid])
  await api.call('DELETE', `/jobs/${jid}`)
  t.equal((await redis.keys('exed:jobs:host:*')).length, 2)
})
