import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { AS_ROOT, Fleet, freePort, mustRun } from '@exed/testkit'
import t from 'tap'

const fleet = await Fleet.create({ web: 4 })
t.teardown(() => fleet.close())
const exed = await fleet.start()

const note = (what) => `echo ${what} $EXED_HOST >> ${fleet.path('journal')}`
const journal = () => fleet.read('journal').trim().split('\n')
const DRAINING = { drain_cmd: note('drain'), restart_cmd: note('restart'), undrain_cmd: note('undrain') }
const request = (taskopts, more) => ({ targets: ['web'], tasktype: 'rolling-restart', taskopts, ...more })
const restart = (taskopts, more) => exed.run('/tasks', request(taskopts, more))
const outcomes = (job) => job.targets.map((host) => job.return_data[host].at(-1).result.outcome)
t.beforeEach(() => rmSync(fleet.path('journal'), { force: true }))

await t.test('it is listed, and bad options are refused before anything is queued', async (t) => {
  t.match((await exed.get('/task')).body, [
    { name: 'rolling-restart', type: 'rolling-restart', options: { properties: { batch: { default: 1 } } } },
  ])
  for (const [taskopts, message] of [
    [{}, /one of service and restart_cmd is required/],
    [{ service: 'a', restart_cmd: 'b' }, /taskopts.service cannot go with taskopts.restart_cmd/],
    [{ service: 'a', drain_cmd: 'b' }, /taskopts.drain_cmd requires taskopts.undrain_cmd/],
    [{ service: 'a', batch: '0%' }, /taskopts.batch must be a whole number from 1 up, or a share/],
    [{ service: 'a', bacth: 2 }, /"taskopts.bacth"; did you mean "batch"/],
    [
      { service: 'a', health: { port: 80, cmd: 'true' } },
      /taskopts.health must be an object with exactly one of/,
    ],
    [{ service: 'a', health: { port: 80, timout: 1 } }, /"taskopts.health.timout"/],
  ]) {
    t.match(await exed.post('/tasks', request(taskopts)), { status: 400, body: { message } })
  }
  t.match(await exed.post('/task', request({}, { tasktype: 'other' })), {
    status: 400,
    body: { message: /one of rolling-restart/ },
  })
  t.strictSame((await exed.get('/jobs')).body, [])
})

await t.test('check shows the plan and does nothing', async (t) => {
  const job = await restart({ ...DRAINING, canary: true, batch: '50%' }, { check: true })
  t.strictSame(
    job.targets.map((host) => job.return_data[host][0].result.batch),
    [1, 2, 2, 3],
  )
  t.notOk(fleet.has('journal'), 'no command ran')
})

await t.test(
  'past max_failures it stops, an unhealthy host stays drained, and retry takes the rest',
  async (t) => {
    const health = {
      cmd: `[ $EXED_HOST != web2 ] || [ -e ${fleet.path('mended')} ]`,
      timeout: 1,
      interval: 0.2,
    }
    const job = await restart({ ...DRAINING, health })
    t.strictSame(journal(), ['drain web1', 'restart web1', 'undrain web1', 'drain web2', 'restart web2'])
    t.strictSame(outcomes(job), ['restarted', 'failed', 'untouched', 'untouched'])
    t.match(job, {
      phase: 'failed',
      error: /1 restarted, 1 failed, 2 untouched/,
      hosts: { web1: 5, web2: 3, web3: 2 },
    })
    t.match(job.return_data.web2.at(-1), { msg: /not healthy.*left drained/, result: { drained: true } })

    fleet.write('mended', '')
    t.hasStrict(await exed.run(`/jobs/${job.jid}/retry`), {
      phase: 'done',
      targets: ['web2', 'web3', 'web4'],
    })
  },
)

await t.test('tolerated failures let it go on, but not a failed canary', async (t) => {
  const taskopts = { restart_cmd: '[ $EXED_HOST != web1 ]', batch: 2, max_failures: '50%' }
  const job = await restart(taskopts, { targets: ['web1', 'down', 'web2', 'web3'] })
  t.strictSame([job.hosts.down, outcomes(job)], [4, ['failed', 'failed', 'restarted', 'restarted']])
  t.match(await restart({ ...taskopts, canary: 1 }), {
    error: /the canary failed: 0 restarted, 1 failed, 3 untouched/,
  })
})

await t.test('a host whose connection broke while it was drained is undrained', async (t) => {
  const job = await restart(
    { ...DRAINING, drain_cmd: `${note('drain')}; kill -9 $PPID` },
    { targets: ['web1'] },
  )
  t.strictSame([job.hosts.web1, journal()], [4, ['drain web1', 'undrain web1']])
})

await t.test('on cancel it undrains the healthy host that it interrupted', async (t) => {
  const gate = fleet.gate('restart')
  const jid = await exed.submit(
    '/tasks',
    request({ ...DRAINING, restart_cmd: gate.cmd, health: { cmd: 'true' } }),
  )
  await gate.reached()
  t.equal((await exed.post('/tasks', request({ service: 'x' }))).status, 409)
  await exed.post(`/jobs/${jid}/cancel`)
  const job = await exed.ended(jid)
  t.strictSame([job.phase, journal(), gate.isRunning()], ['cancelled', ['drain web1', 'undrain web1'], false])
  t.strictSame(outcomes(job), ['failed', 'untouched', 'untouched', 'untouched'])
})

await t.test(
  'a service with an odd name is reloaded, and checked by URL until it is good twice in a row',
  async (t) => {
    const service = `-exed test's ${process.pid}`
    await mustRun([
      ...AS_ROOT,
      'install',
      '-m',
      '755',
      fleet.write('init', `#!/bin/sh\n${note('"$1"')}`),
      `/etc/init.d/${service}`,
    ])
    t.teardown(() => mustRun([...AS_ROOT, 'rm', `/etc/init.d/${service}`]))
    const answers = [200, 500, 200, 200]
    const server = createServer((_, response) => response.writeHead(answers.shift() ?? 200).end()).listen(
      0,
      '127.0.0.1',
    )
    t.teardown(() => void server.close())
    await once(server, 'listening')
    const { port } = server.address()

    const health = { url: `http://127.0.0.1:${port}/?a=$(id)&b='[1]'`, successes: 2, interval: 0.05 }
    const job = await restart({ service, graceful: true, health }, { targets: ['web1'] })
    t.strictSame([job.error, journal(), answers], ['', ['reload web1'], []])

    const healthy = async (check) =>
      (await restart({ health: check }, { targets: ['web1'], query: true })).return_data.web1[0].result
        .healthy
    t.strictSame([await healthy({ port }), await healthy({ port: await freePort() })], [true, false])
  },
)
