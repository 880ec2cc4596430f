// A process of an earlier release runs nothing that it would misread as to its time or its credentials.
import t from 'tap'
import { Server, waitFor } from '../../packages/testkit/dist/index.js'
import { earlierExed } from '../../scripts/setup/earlier-release.js'
import { freeze, fromNow } from '../support/freezes.js'
import { bareFleet, scripted } from '../support/scripted.js'

const { fleet } = await bareFleet(t)
fleet.conf['project.ansible'] = { executor: 'ansible' }
fleet.conf['credential.cloud'] = { remote_user: 'cloud', projects: 'ansible' }
const [token, junior] = [
  await fleet.token('root', 'admin'),
  await fleet.token('junior', 'operator', '--needs-approval', '--credentials', 'cloud'),
]
const starting = new Server(fleet.spawn([earlierExed(3), 'up', '-c', fleet.configure()]))
const [api, old] = (await Promise.all([fleet.start('api'), starting.ready()])).map((one) => one.as(token))
const takenByOld = (jid) => old.log.some((line) => line.jid === jid && line.msg === 'job started')

await t.test('it takes a token that has credentials, and no job that has', async (t) => {
  t.equal((await old.as(junior).get('/whoami')).status, 200)
  const jid = await api.submit('/ping', { targets: ['web1'], project: 'ansible', credentials: ['cloud'] })
  t.equal((await api.run('/ping', { targets: ['web1'], project: 'ansible' })).phase, 'done')
  t.match((await api.job(jid)).waiting, { message: /ping\.credentials/ })
  await old.post(`/jobs/${jid}/cancel`)
  t.equal((await old.post(`/jobs/${jid}/retry`, { hosts: 'all' })).status, 400)
})

await t.test('it neither lists, resumes nor runs a schedule that has a rule', async (t) => {
  const body = { rrule: 'FREQ=SECONDLY', operate: 'ping', request: { targets: ['web1'] } }
  await api.call('PUT', '/schedules/rule', { body })
  t.strictSame((await old.get('/schedules')).body, [])
  for (const verb of ['resume', 'run']) t.ok((await old.post(`/schedules/rule/${verb}`)).status >= 400, verb)
  t.equal((await api.get('/schedules/rule')).body.last_run, null)
})

await t.test('it starts no job early, and none that a freeze may come to stop', async (t) => {
  const later = await api.as(junior).submit('/deploy', scripted({}, { run_at: fromNow(3600) }))
  t.equal((await old.post(`/jobs/${later}/approve`)).status, 200)
  const { headers } = await freeze(t, api, 'soon', { from: fromNow(600) })
  t.match(headers['exed-warnings'], /1 worker of an earlier release/)
  const change = await api.submit('/execute', { targets: ['web1'], cmd: 'true' })
  t.equal((await api.run('/ping', { targets: ['web1'] })).phase, 'done', 'later jobs pass them')
  t.match((await api.job(change)).waiting, { message: /job\.heedsFreezes/ })

  await fleet.start('worker')
  t.equal((await api.ended(change)).phase, 'done')
  await waitFor('the rule to fire', async () => (await api.get('/schedules/rule')).body.last_run)
  await waitFor('its host to be free', async () => (await api.get('/hosts/web1')).body.held_by === null)
  t.match(await api.job(later), { phase: 'queued', waiting: { reason: 'run_at' } })
  t.strictSame([later, change].filter(takenByOld), [])
  await old.post(`/jobs/${later}/cancel`)
  t.equal((await old.post(`/jobs/${later}/retry`, { hosts: 'all' })).status, 400)
})
