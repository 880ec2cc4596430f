// Freezes, jobs for a set time, and schedules by a rule.
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { freeze, fromNow } from '../../../test/support/freezes.js'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

const { fleet } = await bareFleet(t)
const api = await fleet.start('up')
const exed = (...args) => fleet.exed(args, { env: { EXED_URL: api.url } })

await t.test('a freeze stops changes to its hosts, also those that were queued', async (t) => {
  const holder = await api.submit('/deploy', scripted({ until: fleet.path('go') }))
  const queued = await api.submit('/deploy', scripted({}, { on_conflict: 'queue' }))
  await waitFor('its start', async () => (await api.job(holder)).phase === 'running')
  await freeze(t, api, 'sale', { hosts: 'web', reason: 'the big sale' })
  const refused = {
    status: 409,
    body: { code: 'frozen', message: /^web2 is frozen until .*: the big sale$/ },
  }
  t.match(await api.post('/execute', { targets: ['db1', 'web2'], cmd: 'true' }), refused)
  t.match(await api.get('/execute', { target: 'web2', cmd: 'true' }), refused)
  t.equal((await api.run('/execute', { targets: ['db1'], cmd: 'true' })).phase, 'done')

  fleet.write('go', '')
  t.equal((await api.ended(holder)).phase, 'done')
  t.match(await api.ended(queued), { phase: 'failed', not_run: true, error: /the freeze sale/ })
  t.equal((await api.run('/deploy', scripted({}, { check: true }))).phase, 'done')
  t.equal((await exed('jobs', 'retry', queued, '--override-freeze', 'a fix')).code, 0)
  t.match((await api.get('/audit', { action: 'override-freeze' })).body, [
    { args: { name: 'sale' }, message: 'a fix', hosts: ['web1'] },
  ])
})

await t.test('a job waits for its run_at, and holds no host until then', async (t) => {
  const later = await api.submit('/deploy', scripted({}, { run_at: fromNow(3600) }))
  const late = { operate: 'deploy', request: scripted({}, { run_at: fromNow(-3600) }) }
  t.match(
    (await api.post('/preview', late)).body.message,
    'has passed',
    'a preview is refused as its POST is',
  )
  const run_at = fromNow(1)
  const soon = await api.run('/deploy', scripted({}, { run_at }))
  t.ok(soon.return_data.web1[0].result.at >= Date.parse(run_at))
  t.match(await api.job(later), { phase: 'queued', waiting: { reason: 'run_at' } })
})

await t.test('a schedule fires by a rule, until that has run out', async (t) => {
  const start = fromNow(2).replace(/[-:]|\.\d+/g, '')
  const body = {
    rrule: `DTSTART:${start} FREQ=SECONDLY;COUNT=2`,
    operate: 'ping',
    request: { targets: ['web1'] },
  }
  const { next_run: first } = (await api.call('PUT', '/schedules/twice', { body })).body
  const read = async () => (await api.get('/schedules/twice')).body
  await waitFor('a firing', async () => (await read()).last_run?.at >= first)
  await waitFor('its end', async () => (await read()).next_run === 0)
  t.match(await read(), { rrule: body.rrule, cron: undefined })
})
