// An upgrade under way: processes of the earlier release and of this one share a Redis.
import t from 'tap'
import { Fleet, Server, waitFor } from '../../packages/testkit/dist/index.js'
import { earlierExed } from '../../scripts/setup/earlier-release.js'
import { LOCAL_HOSTS, play, Repository, said, saying } from '../support/repository.js'
import { atGate, stepsFor, writeRunbook } from '../support/runbooks.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
await fleet.useRedis()
fleet.write('playbooks/where.yml', saying('default'))
const origin = await Repository.create(fleet, 'origin', { ...LOCAL_HOSTS, 'where.yml': saying('prod') })
fleet.conf['project.prod'] = { repository: origin.url }
const startOld = (command, format = 1) =>
  new Server(fleet.spawn([earlierExed(format), ...[command].flat(), '-c', fleet.configure()])).ready()
const [api, oldApi, oldWorker] = await Promise.all([fleet.start('api'), startOld('api'), startOld('worker')])
const newWorkers = []
const takenByOld = (jid) => oldWorker.log.some((line) => line.jid === jid && line.msg === 'job started')

const tasks = [
  { name: 'first', fail: {} },
  { name: 'second', debug: { msg: '= {{ ratio | to_json }}' } },
]
fleet.write('playbooks/site.yml', JSON.stringify([{ hosts: 'localhost', gather_facts: false, tasks }]))
const request =
  '{"targets": ["all"], "playbook": "site.yml", "start_at_task": "second", "extra_vars": {"ratio": 2.0}, "on_conflict": "queue"}'
const outcome = async (jid) => {
  const job = await api.ended(jid)
  return [job.phase, job.pool, job.return_data.localhost?.at(-1).result.msg, takenByOld(jid)]
}
const RIGHT = ['done', 'default', '= 2.0', false]

await t.test('an old worker runs what it understands, and leaves the rest to a new one', async (t) => {
  const gate = fleet.gate('old')
  fleet.role('holding', [{ shell: `EXED_HOST=web1; ${gate.cmd}` }])
  const holder = await api.submit('/deploy', { targets: ['web1'], role: 'holding' })
  await gate.reached()
  const waiting = await api.submit('/playbook', request)
  // It is the old worker that releases the hosts, and so offers the job that waits for them.
  gate.open()
  t.strictSame([(await api.ended(holder)).phase, takenByOld(holder)], ['done', true])
  t.equal((await api.run('/ping', { targets: ['web1'] })).phase, 'done', 'later jobs pass it')
  t.match(await api.job(waiting), { phase: 'queued', waiting: { reason: 'no_worker', message: /too old/ } })
  t.equal((await oldApi.job(waiting)).phase, 'queued', 'an old API can read it')

  const schedule = `{"cron": "* * * * * *", "operate": "playbook", "request": ${request}}`
  await api.call('PUT', '/schedules/often', { body: schedule })
  const fired = await waitFor(
    'the old worker to fire',
    async () => (await api.get('/schedules/often')).body.last_run?.jid,
  )
  await api.call('DELETE', '/schedules/often')

  newWorkers.push(await fleet.start('worker'))
  t.strictSame(await outcome(waiting), RIGHT, 'the job')
  t.strictSame(await outcome(fired), RIGHT, "the old worker's firing of a new schedule")
  t.strictSame(
    await outcome(await oldApi.submit(`/jobs/${waiting}/retry`, { hosts: 'all' })),
    RIGHT,
    "an old API's retry",
  )
})

await t.test('an old API passes over notes, and an old worker over a paused schedule', async (t) => {
  fleet.write('playbooks/loop.yml', play({ debug: {}, loop: [1, 2] }))
  const job = await api.run('/playbook', { targets: ['web1'], playbook: 'loop.yml' })
  t.match((await api.get(`/jobs/${job.jid}/events`, { notes: 1 })).body, 'event: note')
  t.strictSame((await oldApi.job(job.jid)).return_data, job.return_data)
  t.strictSame(
    [...new Set((await oldApi.get(`/jobs/${job.jid}/events`)).body.match(/^event: .*/gm))],
    ['event: entry', 'event: end'],
  )

  const body = { cron: '* * * * * *', operate: 'ping', request: { targets: ['web1'] } }
  await api.call('PUT', '/schedules/paused', { body: { ...body, paused: true } })
  await api.call('PUT', '/schedules/witness', { body })
  // A worker starts the clocks of all the schedules that it knows when it starts.
  const restarted = await startOld('worker')
  await waitFor('it to fire another', () => restarted.log.some(({ msg }) => msg === 'schedule fired'), 120)
  t.equal((await api.get('/schedules/paused')).body.last_run, null)
  for (const name of ['paused', 'witness']) await api.call('DELETE', `/schedules/${name}`)
  await restarted.child.stop()
})

await t.test('a new worker runs the jobs of an old API', async (t) => {
  await oldWorker.child.stop()
  const job = await oldApi.run('/playbook', { targets: ['all'], playbook: 'site.yml' })
  t.strictSame([job.phase, job.hosts.localhost], ['done', undefined], 'on the hosts that it was accepted for')
})

for (const format of [1, 2]) {
  await t.test(
    `no process of format ${format} runs a project's job, or keeps its hosts locked`,
    async (t) => {
      const pool = `projects${format}`
      const [old, oldOne] = await Promise.all([
        startOld('api', format),
        startOld(['worker', '--pool', pool], format),
      ])
      await Promise.all(newWorkers.splice(0).map(({ child }) => child.stop()))
      const request = { project: 'prod', targets: ['web1'], playbook: 'where.yml', pool }
      const cancelled = await api.submit('/playbook', request)
      const behind = await api.submit('/playbook', { ...request, on_conflict: 'queue' })
      const classic = await old.run('/playbook', { targets: ['web1'], playbook: 'where.yml', pool })
      t.equal(said(classic), 'default', "the default project's web1 is free")
      t.equal((await old.post(`/jobs/${cancelled}/cancel`)).status, 202)
      t.ok((await old.post(`/jobs/${cancelled}/retry`, { hosts: 'all' })).status >= 400, 'no retry')
      t.equal((await old.call('DELETE', `/jobs/${cancelled}`)).status, 204)

      const body = {
        cron: '* * * * * *',
        operate: 'ping',
        request: { project: 'prod', targets: ['web1'], pool },
      }
      await api.call('PUT', `/schedules/${pool}`, { body })
      t.strictSame((await old.get('/schedules')).body, [])
      const worker = await fleet.start(['worker', '--pool', pool])
      t.equal(said(await api.ended(behind)), 'prod', 'the job behind the cancelled one')
      const fired = await waitFor(
        'a firing',
        async () => (await api.get(`/schedules/${pool}`)).body.last_run?.jid,
      )
      await api.call('DELETE', `/schedules/${pool}`)
      t.hasStrict(await api.ended(fired), { phase: 'done', project: 'prod' })
      const started = oldOne.log.filter(({ msg }) => msg === 'job started').map(({ jid }) => jid)
      t.strictSame(started, [classic.jid])
      t.equal((await api.job(classic.jid)).project, 'default')
      await Promise.all([old, oldOne, worker].map(({ child }) => child.stop()))
    },
  )

  await t.test(`no process of format ${format} runs a runbook, or a command without its env`, async (t) => {
    const pool = `runbooks${format}`
    const [old, oldOne] = await Promise.all([
      startOld('api', format),
      startOld(['worker', '--pool', pool], format),
    ])
    const { command, begun } = stepsFor(fleet)
    writeRunbook(fleet, 'ask', { steps: [command('a'), { name: 'ask', approve: 'Go?' }, command('b')] })
    const run = await api.submit('/runbook', { runbook: 'ask', pool })
    const withEnv = await api.submit('/execute', {
      targets: ['web1'],
      cmd: 'echo $A',
      env: { A: 'set' },
      pool,
    })
    const deploy = await old.submit('/playbook', {
      targets: ['web1'],
      playbook: 'where.yml',
      pool,
      on_conflict: 'queue',
    })
    for (const jid of [run, withEnv]) t.match((await api.job(jid)).waiting.message, 'too old')

    const worker = await fleet.start(['worker', '--pool', pool])
    const { steps } = await atGate(api, run, 'ask')
    t.equal((await api.ended(withEnv)).return_data.web1[0].stdout, 'set')
    t.match(
      (await old.get('/jobs', { detail: 1 })).body.find(({ jid }) => jid === run),
      { state: 1 },
      'an old API lists it',
    )
    t.equal((await old.job(deploy)).waiting.jid, run, 'and respects its locks')
    await api.post(`/jobs/${run}/approve`)
    t.strictSame([(await api.ended(run)).phase, (await api.ended(deploy)).phase], ['done', 'done'])
    for (const jid of [run, steps[0].jid, withEnv])
      t.equal((await old.post(`/jobs/${jid}/retry`, { hosts: 'all' })).status, 400, 'no retry')

    const cancelled = await api.submit('/runbook', { runbook: 'ask', pool })
    await atGate(api, cancelled, 'ask')
    await old.post(`/jobs/${cancelled}/cancel`)
    t.strictSame(
      (await api.ended(cancelled)).steps.map(({ phase }) => phase),
      ['done', 'cancelled', 'skipped'],
    )
    t.equal((await api.get('/hosts/web1')).body.held_by, null)
    t.strictSame(begun(), ['a', 'b', 'a'])
    t.notOk(oldOne.log.some(({ msg, jid }) => msg === 'job started' && jid !== deploy))
    await Promise.all([old, oldOne, worker].map(({ child }) => child.stop()))
  })

  await t.test(`no worker of format ${format} runs a job in slices, whoever makes it`, async (t) => {
    const pool = `upgrade${format}`
    const [old, oldOne] = await Promise.all([
      startOld('api', format),
      startOld(['worker', '--pool', pool], format),
    ])
    // So that the old worker has to fire the schedule.
    await Promise.all(newWorkers.splice(0).map(({ child }) => child.stop()))
    const sliced = { targets: ['web'], slices: 2, pool }
    const cancelled = await api.submit('/ping', sliced)
    t.match(await api.job(cancelled), { phase: 'queued', waiting: { message: /too old/ } })
    await old.post(`/jobs/${cancelled}/cancel`)
    const retried = await old.submit(`/jobs/${cancelled}/retry`, {})
    await api.call('PUT', `/schedules/${pool}`, {
      body: { cron: '* * * * * *', operate: 'ping', request: sliced },
    })
    const fired = await waitFor(
      'a firing',
      async () => (await api.get(`/schedules/${pool}`)).body.last_run?.jid,
    )
    await api.call('DELETE', `/schedules/${pool}`)

    const worker = await fleet.start(['worker', '--pool', pool])
    for (const jid of [retried, fired]) {
      t.hasStrict(await api.ended(jid), { phase: 'done', slices: 2, pool, hosts: { web1: 1, web2: 1 } })
      t.equal((await old.job(jid)).return_data.web2.length, 1, 'the old API reads it')
      t.equal(worker.log.filter((line) => line.jid === jid && line.msg === 'job started').length, 2)
    }
    t.notMatch(oldOne.child.stdout, /job started/)
    await Promise.all([old, oldOne, worker].map(({ child }) => child.stop()))
  })
}

await t.test(
  "a process of format 3 runs no job that needs a sandbox, and passes over a worker's token",
  async (t) => {
    const pool = 'boxed'
    fleet.conf['project.boxed'] = { repository: origin.url, sandbox: true, pool }
    const token = await fleet.token('admin', 'admin')
    await fleet.token('dialling', 'worker')
    const [own, old, oldOne] = await Promise.all([
      fleet.start('api'),
      startOld('api', 3),
      startOld(['worker', '--pool', pool], 3),
    ])
    const jid = await own
      .as(token)
      .submit('/playbook', { project: 'boxed', targets: ['web1'], playbook: 'where.yml' })
    await waitFor('it to say why it waits', async () =>
      /job\.sandboxed/.test((await own.as(token).job(jid)).waiting.message),
    )
    t.equal((await old.as(token).job(jid)).phase, 'queued')

    await fleet.start(['worker', '--pool', pool])
    t.equal(said(await own.as(token).ended(jid)), 'prod')
    t.notMatch(oldOne.child.stdout, /job started/)
    t.equal((await old.as(token).post(`/jobs/${jid}/retry`, { hosts: 'all' })).status, 400, 'no retry')
  },
)
