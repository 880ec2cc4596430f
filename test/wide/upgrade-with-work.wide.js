// An upgrade, one process at a time, of a service that has work of every kind under way.
import t from 'tap'
import { Fleet, Server, waitFor } from '../../packages/testkit/dist/index.js'
import { earlierExed } from '../../scripts/setup/earlier-release.js'
import { faultyRoute, usable } from '../support/faulty-route.js'
import { atGate, phases, stepsFor, writeRunbook } from '../support/runbooks.js'

t.jobs = 2

const ECHO = `import { defineExecutor, Status, stepEntry, Type } from '@exed/core'
export default defineExecutor({ name: 'echo', options: { deploy: { patience: Type.Integer() } }, create: () => ({ operations: {
  async *deploy({ hosts, options }) {
    for (const host of hosts) yield { type: 'entry', host, entry: stepEntry('echo', Status.ok, { result: options }) }
  } } }) })`

async function oldService(t, format) {
  const fleet = await Fleet.create()
  t.teardown(() => fleet.close())
  const redis = await fleet.useRedis()
  const startOld = (...command) =>
    new Server(fleet.spawn([earlierExed(format), ...command, '-c', fleet.configure()])).ready()
  const [oldApi, oldWorker] = await Promise.all([startOld('api'), startOld('worker')])
  return { fleet, redis, oldApi, oldWorker }
}

const takenBy = (worker) => worker.log.filter(({ msg }) => msg === 'job started').map(({ jid }) => jid)

t.test(
  'beside format 3, a graph waits for a new worker, and either release decides on the runs of the other',
  async (t) => {
    const { fleet, oldApi, oldWorker } = await oldService(t, 3)
    const { command, begun } = stepsFor(fleet)
    const api = await fleet.start('api')
    const ask = { name: 'ask', approve: 'Go?' }
    writeRunbook(fleet, 'plain', {
      steps: [ask, command('never')],
      on_failure: [command('undo')],
      always: [command('tidy')],
    })
    const plain = await oldApi.submit('/runbook', { runbook: 'plain' })
    await atGate(oldApi, plain, 'ask')
    await api.post(`/jobs/${plain}/reject`, { reason: 'no' })
    t.hasStrict(await oldApi.ended(plain), {
      phase: 'cancelled',
      error: 'the step ask was rejected by anonymous: no',
    })

    const mend = { ...command('mend'), after: { failure: ['build'] } }
    writeRunbook(fleet, 'graph', {
      steps: [command('build'), ask, mend, { ...command('ship'), after: { success: ['ask'] } }],
    })
    const graph = await api.submit('/runbook', { runbook: 'graph' })
    await waitFor('the reason', async () =>
      (await api.job(graph)).waiting?.message.includes('runbook.graphs'),
    )
    const ping = { name: 'ping', operate: 'ping', request: { targets: ['db1'] } }
    writeRunbook(fleet, 'soak', { steps: [ping, { name: 'soak', wait: 1 }] })
    writeRunbook(fleet, 'witness', { steps: [{ ...ping, request: { targets: ['web2'] } }] })
    const soak = { cron: '* * * * * *', operate: 'runbook', request: { runbook: 'soak' } }
    t.equal((await api.call('PUT', '/schedules/soak', { body: soak })).status, 201)
    await api.call('PUT', '/schedules/witness', { body: { ...soak, request: { runbook: 'witness' } } })
    await waitFor(
      'the old worker to fire',
      () => oldWorker.log.filter(({ msg }) => msg === 'schedule fired').length >= 2,
    )
    await api.call('DELETE', '/schedules/witness')
    t.equal((await api.get('/schedules/soak')).body.last_run, null, 'and so does its schedule')
    await fleet.start('worker')
    await waitFor('its firing', async () => (await api.get('/schedules/soak')).body.last_run?.jid)
    await api.call('DELETE', '/schedules/soak')
    await atGate(oldApi, graph, 'ask')
    t.equal((await oldApi.post(`/jobs/${graph}/approve`)).status, 200)
    t.strictSame(phases(await api.ended(graph, 90)), ['build done', 'ask done', 'mend skipped', 'ship done'])
    t.equal((await oldApi.post(`/jobs/${graph}/retry`, { hosts: 'all' })).status, 400)
    t.strictSame([begun(), oldWorker.child.alive], [['tidy', 'build', 'ship'], true])
  },
)

for (const format of [1, 3]) {
  t.test(`work that is under way outlives an upgrade from format ${format}`, async (t) => {
    const { fleet, redis, oldApi, oldWorker } = await oldService(t, format)
    const { command, begun } = stepsFor(fleet)
    writeRunbook(fleet, 'ask', { steps: [command('a'), { name: 'ask', approve: 'Go?' }, command('b')] })
    fleet.role('note', [{ shell: `echo behind >> ${fleet.path('journal')}` }])
    const note = (name) => `echo $FLEET_HOST >> ${fleet.path(name)}`
    const schedule = {
      cron: '*/2 * * * * *',
      operate: 'execute',
      request: { targets: ['db1'], cmd: note('fired') },
    }
    await oldApi.call('PUT', '/schedules/often', { body: schedule })
    const queued = await oldApi.submit('/execute', { targets: ['web1'], cmd: note('queued'), pool: 'later' })

    // Format 1 has neither slices nor runbooks, so there the new processes make them, beside the old.
    const startNew = () => Promise.all([fleet.start('api'), fleet.start('worker')])
    const early = format === 1 && (await startNew())
    const maker = early ? early[0] : oldApi
    const gate = fleet.gate('slices')
    const sliced = await maker.submit('/execute', {
      targets: ['web'],
      slices: 2,
      cmd: `${note('sliced')}; ${gate.cmd}`,
    })
    const run = await maker.submit('/runbook', { runbook: 'ask' })
    await Promise.all([gate.reached('web1'), gate.reached('web2'), atGate(maker, run, 'ask')])
    const behind = await oldApi.submit('/deploy', { targets: ['web1'], role: 'note', on_conflict: 'queue' })

    const [api, worker] = early || (await startNew())
    for (const one of [oldApi, api]) {
      const now = await Promise.all([queued, sliced, run, behind].map((jid) => one.job(jid)))
      t.strictSame(
        now.map(({ phase }) => phase),
        ['queued', 'running', 'awaiting_approval', 'queued'],
      )
      t.equal(now[3].waiting.jid, run)
    }
    gate.open()
    t.hasStrict(await api.ended(sliced), { phase: 'done', hosts: { web1: 5, web2: 5 } })
    await oldWorker.child.stop()
    await maker.post(`/jobs/${run}/approve`)
    t.strictSame(phases(await api.ended(run)), ['a done', 'ask done', 'b done'])
    t.equal((await oldApi.ended(behind)).phase, 'done')
    await oldApi.child.stop()

    await fleet.start(['worker', '--pool', 'later'])
    t.equal((await api.ended(queued)).phase, 'done')
    await worker.logged(/schedule fired/)
    await api.call('DELETE', '/schedules/often')
    await waitFor('the last firing', async () => (await api.get('/jobs', { state: 1 })).body.length === 0)
    const firings = (await api.get('/jobs', { host: 'db1' })).body
    t.equal(fleet.read('fired'), 'db1\n'.repeat(firings.length), 'each firing ran once')
    t.strictSame(begun(), ['a', 'b', 'behind'])
    t.strictSame(
      [fleet.read('queued'), fleet.read('sliced').split('\n').toSorted()],
      ['web1\n', ['', 'web1', 'web2']],
    )
    t.strictSame(await redis.keys('exed:lock:*'), [])
  })

  t.test(
    `no process of format ${format} runs a job that is unconfirmed, or has a later option`,
    async (t) => {
      const { fleet, redis, oldApi, oldWorker } = await oldService(t, format)
      fleet.write('later/echo.js', ECHO)
      const later = { modules: fleet.path('later'), executor: 'echo, ansible' }
      const route = faultyRoute(t, fleet, redis)
      const [api, cutOff] = await Promise.all([
        fleet.start('api', { runner: later }),
        fleet.start('api', route.conf),
      ])

      async function refused(key) {
        route.drops = () => false
        await usable(cutOff)
        let hasArrived = false
        route.drops = (_direction, data) => hasArrived || void (hasArrived = data.includes('maxQueued":'))
        const post = (server) => server.post('/ping', { targets: ['db1'] }, { 'idempotency-key': key })
        const { status, body } = await post(cutOff)
        t.equal(status, 503)
        return { jid: body.jid, post }
      }
      const repeated = await refused('repeated')
      t.equal((await repeated.post(oldApi)).body.jid, repeated.jid)
      t.equal((await api.ended(repeated.jid)).phase, 'done', "an old API's 201 for a repeat holds")
      const unconfirmed = await refused('once')

      const request = { targets: ['web1'], role: 'any', patience: 3, on_conflict: 'queue' }
      writeRunbook(fleet, 'ship', {
        steps: [{ name: 'a', operate: 'deploy', request: { ...request, on_conflict: undefined } }],
      })
      const [job, run] = [
        await api.submit('/deploy', request),
        await api.submit('/runbook', { runbook: 'ship', on_conflict: 'queue' }),
      ]
      await api.call('PUT', '/schedules/often', { body: { cron: '* * * * * *', operate: 'deploy', request } })
      t.match(await api.ended(unconfirmed.jid), { phase: 'failed', error: /nothing ran/ })
      t.equal(
        (await oldApi.get('/jobs', { detail: 1 })).body.length,
        4,
        'it lists them, and has fired nothing',
      )

      await fleet.start('worker', { runner: later })
      const fired = await waitFor(
        'a firing',
        async () => (await api.get('/schedules/often')).body.last_run?.jid,
      )
      await api.call('DELETE', '/schedules/often')
      for (const jid of [job, (await api.ended(run)).steps[0].jid, fired])
        t.strictSame((await api.ended(jid)).return_data.web1[0].result, { patience: 3 })
      t.equal((await oldApi.post(`/jobs/${job}/retry`, { hosts: 'all' })).status, 400, 'no retry')
      t.strictSame(takenBy(oldWorker), [repeated.jid])
    },
  )
}
