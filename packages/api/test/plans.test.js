import { waitFor } from '@exed/testkit'
import t from 'tap'
import { play } from '../../../test/support/repository.js'
import { writeRunbook } from '../../../test/support/runbooks.js'
import { scripted, scriptedFleet } from '../../../test/support/scripted.js'

const { fleet } = await scriptedFleet(t, { local: true })
const tokens = [await fleet.token('admin', 'admin')]
tokens.push(
  ...(await Promise.all([
    fleet.token('junior', 'operator', '--needs-approval'),
    fleet.token('db', 'viewer', '--hosts', 'db'),
  ])),
)
const server = await fleet.start('up')
const [api, junior, db] = tokens.map((token) => server.as(token))
const plan = (more) => api.run('/deploy', scripted({}, { check: true, ...more }))
const apply = async ({ jid }) => (await api.post(`/jobs/${jid}/apply`)).body
const writing = (content) => ({
  name: 'write',
  copy: { content, dest: fleet.path('motd.{{ inventory_hostname }}') },
})

await t.test('a plan says what it could not judge, and is applied as it was made', async (t) => {
  fleet.write(
    'playbooks/motd.yml',
    play(
      writing('{{ ratio }}'),
      { command: 'true' },
      { command: 'true' },
      { name: 'looped', shell: 'echo {{ item }}', loop: [1, 2] },
      { name: 'raw', raw: 'true' },
      { name: 'unsupported', tempfile: { path: fleet.dir } },
      { name: 'fetch', fetch: { src: fleet.path('inventory'), dest: fleet.path('fetched') } },
      { name: 'not wanted', command: 'true', when: false },
      { name: 'no items', command: 'true', loop: [] },
      { name: 'none wanted', command: 'true', loop: [1], when: false },
      { name: 'guarded', command: { cmd: 'true', creates: fleet.path('absent') } },
      { name: 'done before', command: { cmd: 'true', creates: fleet.dir } },
      { name: 'quiet', debug: { verbosity: 2 } },
    ),
  )
  const made = await api.run(
    '/playbook',
    '{"targets": ["web1"], "playbook": "motd.yml", "check": true, "diff": true, "extra_vars": {"ratio": 2.0}}',
  )
  t.strictSame(
    [made.unjudged, made.unjudged_steps],
    [6, ['command', 'looped', 'raw', 'unsupported', 'fetch']],
  )
  t.match(
    (await api.get(`/jobs/${made.jid}/log`)).body,
    'check mode could not judge 6 steps: command, looped',
  )
  t.notOk(fleet.has('motd.web1'))

  const applied = await api.run(`/jobs/${made.jid}/apply`)
  t.hasStrict(applied, { phase: 'done', plan: made.jid, targets: ['web1'], unjudged: undefined })
  t.equal(fleet.read('motd.web1'), '2.0')
  t.match(await apply(made), { code: 'stale_plan', jid: applied.jid, host: 'web1' }, 'once only')
  t.match(await apply(applied), { code: 'wrong_phase', message: 'it is not a dry run' })
  t.match(await apply(await plan({ extra_vars: { fail: ['web1'] } })), { message: 'it ended as failed' })
})

await t.test('only what may have changed its hosts makes it stale', async (t) => {
  const made = await plan()
  await plan()
  await api.run('/ping', { targets: ['web1'] })
  await api.run('/execute', { targets: ['web2'], cmd: 'true' })
  t.equal((await api.ended((await apply(made)).jid)).phase, 'done')

  const beforeCommand = await plan()
  const { jid } = await api.run('/execute', { targets: ['web1'], cmd: 'true' })
  await api.call('DELETE', `/jobs/${jid}`)
  t.match(await apply(beforeCommand), { code: 'stale_plan', jid }, 'even if that job is deleted')

  const beforeGet = await plan()
  await api.get('/execute', { target: 'web1', cmd: 'true' })
  t.match(await apply(beforeGet), { code: 'stale_plan', message: 'an operation run by GET' })

  const gate = fleet.gate('long')
  const long = await api.submit('/execute', { targets: ['web1'], cmd: gate.cmd })
  await gate.reached()
  t.match(await apply(await plan()), { code: 'stale_plan', jid: long }, 'or began earlier, and still runs')
  gate.open()
  await api.ended(long)
})

await t.test('a plan that goes stale while its job waits is not applied', async (t) => {
  const script = { journal: fleet.path('journal'), label: 'ran' }
  const made = await plan({ extra_vars: script, on_conflict: 'queue' })
  const holder = await api.submit('/deploy', scripted({ until: fleet.path('go') }, { check: true }))
  const queued = (await apply(made)).jid
  const unapproved = await junior.submit(`/jobs/${made.jid}/apply`)
  t.hasStrict(await api.job(unapproved), { phase: 'awaiting_approval', plan: made.jid })
  await api.run('/execute', { targets: ['web1'], cmd: 'true' })
  t.equal((await api.post(`/jobs/${unapproved}/approve`)).body.code, 'stale_plan')
  fleet.write('go', '')
  await api.ended(holder)
  t.match(await api.ended(queued), { phase: 'failed', error: /^the plan is stale/ })
  t.equal(fleet.read('journal'), 'ran\n', 'only the dry run ran')
})

await t.test("a runbook's plan is applied with the steps that were planned", async (t) => {
  const steps = (name) => [
    { name, operate: 'execute', request: { targets: ['web2'], cmd: `touch ${fleet.path(name)}` } },
  ]
  writeRunbook(fleet, 'touch', { steps: steps('planned') })
  const made = await api.run('/runbook', { runbook: 'touch', check: true })
  writeRunbook(fleet, 'touch', { steps: steps('edited') })
  t.notOk(fleet.has('planned'))
  await api.run(`/jobs/${made.jid}/apply`)
  t.strictSame(
    [fleet.has('planned'), fleet.has('edited'), (await apply(made)).code],
    [true, false, 'stale_plan'],
  )
})

await t.test('a scheduled dry run marks the hosts that it would change', async (t) => {
  fleet.write('playbooks/watch.yml', play(writing('2.0')))
  const body = {
    cron: '* * * * * *',
    operate: 'playbook',
    request: { targets: ['web'], playbook: 'watch.yml', check: true },
  }
  await api.call('PUT', '/schedules/watch', { body })
  const drift = async (as = api) => (await as.get('/drift')).body
  const [first] = await waitFor('drift', async () => (await drift()).length > 0 && drift())
  await api.post('/schedules/watch/pause')
  await waitFor(
    'its last job',
    async () => (await api.get('/jobs', { state: 1, operate: 'playbook' })).body.length === 0,
  )
  const [mark] = await drift()
  t.hasStrict(await drift(), [{ host: 'web2', schedule: 'watch', project: 'default', since: first.since }])
  t.strictSame(
    [(await api.get('/hosts/web2')).body.drift, (await api.get('/hosts/web1')).body.drift],
    [[mark], []],
  )
  const metrics = async (as = api) => (await as.get('/metrics')).body.match(/^exed_\w*drift.*/gm)
  t.strictSame(await metrics(), [
    'exed_drifted_hosts{project="default",schedule="watch"} 1',
    'exed_host_drifted{project="default",schedule="watch",host="web2"} 1',
  ])
  t.strictSame(await drift(db), [], "a token sees only its own hosts' marks")

  await api.run(`/jobs/${mark.jid}/apply`)
  t.strictSame(
    await metrics(),
    ['exed_drifted_hosts{project="default",schedule="watch"} 0'],
    'applying it clears them',
  )
  fleet.write('motd.web1', 'by hand')
  await api.run('/schedules/watch/run')
  t.match(await drift(), [{ host: 'web1' }])
  fleet.write('motd.web1', '2.0')
  await api.run('/schedules/watch/run')
  t.strictSame(await drift(), [], 'and so does a dry run that finds nothing')

  fleet.write('playbooks/watch.yml', play(writing('2.0'), { fail: {} }))
  fleet.write('motd.web1', 'by hand')
  const { jid, phase } = await api.run('/schedules/watch/run')
  t.strictSame(
    [phase, (await drift()).map((each) => [each.host, each.jid])],
    ['failed', [['web1', jid]]],
    'a later step that fails hides no drift',
  )
})

for (const more of [{ targets: ['web1'] }, { targets: ['web'], slices: 2 }])
  await t.test(
    `an edit while its job waits leaves the plan unapplied until undone, in ${more.slices ?? 'no'} slices`,
    async (t) => {
      fleet.write('playbooks/edited.yml', play(writing('reviewed')))
      const made = await api.run('/playbook', { ...more, playbook: 'edited.yml', check: true })
      const waiting = await junior.submit(`/jobs/${made.jid}/apply`)
      fleet.write('playbooks/edited.yml', play(writing('unseen')))
      await api.post(`/jobs/${waiting}/approve`)
      t.match(await api.ended(waiting), { phase: 'failed', error: /^the plan is stale/, not_run: true })
      t.equal((await api.job(made.jid)).applied_by, undefined)
      t.equal((await apply(made)).code, 'stale_plan')
      fleet.write('playbooks/edited.yml', play(writing('reviewed')))
      await api.run(`/jobs/${made.jid}/apply`)
      t.equal(fleet.read('motd.web1'), 'reviewed')
    },
  )

await t.test('of two jobs that wait to apply a plan, it names the one that did', async (t) => {
  const made = await plan()
  const [first, second] = [
    await junior.submit(`/jobs/${made.jid}/apply`),
    await junior.submit(`/jobs/${made.jid}/apply`),
  ]
  await api.post(`/jobs/${first}/approve`)
  await api.ended(first)
  t.equal((await api.job(made.jid)).applied_by, first)
  await api.post(`/jobs/${second}/cancel`)
  t.equal((await api.job(made.jid)).applied_by, first)
})

await t.test('applied to the planned hosts, it leaves out the controller if that failed', async (t) => {
  const unplanned = { name: 'unplanned', fail: {}, when: 'ansible_check_mode' }
  const last = { ...JSON.parse(play(unplanned, writing('unplanned')))[0], hosts: 'localhost' }
  fleet.write('playbooks/last.yml', JSON.stringify([...JSON.parse(play(writing('planned'))), last]))
  const made = await api.run('/playbook', { targets: ['all'], playbook: 'last.yml', check: true })
  t.hasStrict(made, { phase: 'failed', hosts: { localhost: 3 } })
  t.equal((await api.run(`/jobs/${made.jid}/apply`, { hosts: 'planned' })).phase, 'done')
  t.strictSame([fleet.read('motd.web1'), fleet.has('motd.localhost')], ['planned', false])
})

await t.test('a search tells a confined caller nothing of the jobs that it cannot see', async (t) => {
  const run = (host, cmd) => api.run('/execute', { targets: [host], cmd })
  await run('web1', 'echo hidden-right')
  const own = [await run('db1', 'echo hidden-right hidden-wrong')]
  const search = async (subject, more) => {
    const { body, headers } = await db.get('/jobs', { subject, limit: 1, ...more })
    return [body, /cursor=(\d+)/.exec(headers.link)?.[1]]
  }
  for (const guess of ['hidden-right', 'hidden-wrong'])
    t.strictSame(await search(guess), [[own[0].jid], undefined])
  await run('web1', 'echo hidden-right')
  own.push(await run('db1', 'echo hidden-right hidden-wrong'))
  const [page, cursor] = await search('hidden-right')
  t.strictSame([page, cursor], await search('hidden-wrong'))
  t.strictSame([page, await search('hidden-right', { cursor })], [[own[1].jid], [[own[0].jid], undefined]])
})
