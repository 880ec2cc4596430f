import t from 'tap'
import { leftRedis, PASSWORD, useHistory } from '../../../test/support/postgres.js'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
const postgres = await useHistory(fleet, { recent_jobs: 1 })
const exed = await fleet.start()
const viewsOf = (jid) =>
  Promise.all(
    ['?outputs=1', '/events', '/log', '?follow=1'].map(
      async (path) => (await exed.get(`/jobs/${jid}${path}`)).body,
    ),
  )

const failed = await exed.run(
  '/deploy',
  scripted({ steps: 2, says: 20, fail: ['web2'] }, { targets: ['web'] }),
)
const before = await viewsOf(failed.jid)
const printed = await exed.run('/execute', {
  targets: ['db1'],
  cmd: "echo fine; echo 'No space on /var/LIB/100%'",
})
const latest = await exed.run('/ping', { targets: ['web1'] })
await leftRedis(redis, failed.jid, printed.jid)

t.test('a job that has left Redis reads as before', async (t) => {
  t.strictSame(await viewsOf(failed.jid), before)
  t.strictSame((await exed.get('/jobs')).body, [latest.jid, printed.jid, failed.jid])
  t.strictSame(
    await postgres.query('select phase, subject from exed.job_history where jid = $1', [failed.jid]),
    [{ phase: 'failed', subject: 'scripted' }],
  )
})

t.test('a search finds a part of a line', async (t) => {
  const { body } = await exed.get('/jobs', { text: 'ar/lib/100%' })
  t.strictSame(
    body.map(({ jid, matches }) => [jid, matches]),
    [[printed.jid, [{ host: 'db1', step: '', line: 'No space on /var/LIB/100%' }]]],
  )
  const { stdout } = await fleet.exed(['jobs', 'search', 'web2 at 1'], { env: { EXED_URL: exed.url } })
  t.match(stdout, new RegExp(`^${failed.jid} .* failed  deploy scripted\n  web2 \\[1\\]: web2 at 1 \\.+\n$`))
})

t.test('it can be retried and deleted', async (t) => {
  const retry = await exed.run(`/jobs/${failed.jid}/retry`, {})
  t.strictSame([retry.targets, (await exed.job(failed.jid)).retries], [['web2'], [retry.jid]])
  t.equal((await exed.call('DELETE', `/jobs/${printed.jid}`)).status, 204)
  t.equal((await exed.get(`/jobs/${printed.jid}`)).status, 404)
  t.strictSame((await exed.get('/jobs', { text: 'no space' })).body, [])
  t.notOk(exed.child.stdout.includes(PASSWORD))
})
