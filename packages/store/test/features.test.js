// Processes that differ in what they can do share one Redis.
import { cpSync } from 'node:fs'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { writeRunbook } from '../../../test/support/runbooks.js'
import { scriptedFleet } from '../../../test/support/scripted.js'

const { fleet, redis } = await scriptedFleet(t)
fleet.conf.auth = { secret_key: 'a key for the features test, long enough' }

/** The config of a process with one more executor, which reports the options that it was given. */
function having(option) {
  const modules = fleet.path(`with-${option}`)
  cpSync(fleet.conf.runner.modules, modules, { recursive: true })
  fleet.write(
    `with-${option}/echo.js`,
    `import { defineExecutor, Status, stepEntry, Type } from '@exed/core'
export default defineExecutor({ name: 'echo', options: { deploy: { ${option}: Type.Integer() } }, create: () => ({ operations: {
  async *deploy({ hosts, options }) {
    for (const host of hosts) yield { type: 'entry', host, entry: stepEntry('echo', Status.ok, { result: options }) }
  } } }) })`,
  )
  return { runner: { modules, executor: `echo, ${fleet.conf.runner.executor}` } }
}

const [api, plain, other] = await Promise.all([
  fleet.start('api', having('patience')),
  fleet.start('up'),
  fleet.start('up', having('haste')),
])
const request = { targets: ['web1'], role: 'scripted', patience: 3, on_conflict: 'queue' }
const optionsOf = async (jid) => Object.values((await api.ended(jid)).return_data)[0][0].result
const waiting = []

await t.test('a job waits for a worker that has its option, and others pass it', async (t) => {
  writeRunbook(fleet, 'ship', {
    steps: [{ name: 'a', operate: 'deploy', request: { ...request, on_conflict: undefined } }],
  })
  const withSecret = { ...request, targets: ['db1'], on_conflict: undefined, secret_vars: { key: 'sealed' } }
  writeRunbook(fleet, 'sealed', { steps: [{ name: 'a', operate: 'deploy', request: withSecret }] })
  waiting.push(
    await api.submit('/deploy', request),
    await api.submit('/runbook', { runbook: 'ship', on_conflict: 'queue' }),
    await api.submit('/runbook', { runbook: 'sealed' }),
  )
  t.equal((await other.run('/deploy', { targets: ['web2'], role: 'scripted', haste: 1 })).phase, 'done')
  t.match(await plain.job(waiting[0]), {
    phase: 'queued',
    operate_args: { patience: 3 },
    waiting: { reason: 'no_worker', message: /has deploy\.patience/ },
  })
  t.match(
    (await plain.job(waiting[2])).waiting,
    { message: /has deploy\.patience/ },
    'and so does a sealed run',
  )
  const timed = await api.submit('/deploy', {
    ...request,
    targets: ['web2'],
    run_at: new Date().toISOString(),
  })
  await waitFor('its time', async () => (await plain.job(timed)).waiting.reason === 'no_worker')
  t.match(
    (await plain.job(timed)).waiting.message,
    'has deploy.patience: they',
    'only what they lack is named',
  )
  await api.post(`/jobs/${timed}/cancel`)
  t.strictSame(
    (await plain.get('/workers')).body
      .map(({ features }) =>
        features.filter((one) => !/^(job|runbook)\.|\.(credentials|runbook_vars)$/.test(one)).join(),
      )
      .toSorted(),
    ['', 'deploy.haste'],
  )
})

await t.test('a firing that no worker understands is a failure', async (t) => {
  await api.call('PUT', '/schedules/often', { body: { cron: '* * * * * *', operate: 'deploy', request } })
  const last = await waitFor('a firing', async () => (await api.get('/schedules/often')).body.last_run)
  t.match(last, { outcome: 'failed', message: /needs deploy\.patience/ })
  t.equal((await plain.post('/schedules/often/run')).body.code, 'unsupported')
})

await t.test('the worker that has it gets them all', async (t) => {
  await fleet.start('worker', having('patience'))
  t.strictSame(await optionsOf(waiting[0]), { patience: 3 })
  for (const run of waiting.slice(1))
    t.strictSame(await optionsOf((await api.ended(run)).steps[0].jid), { patience: 3 })
  const fired = await waitFor('a job', async () => (await api.get('/schedules/often')).body.last_run.jid)
  await api.call('DELETE', '/schedules/often')
  t.strictSame(await optionsOf(fired), { patience: 3 })
  t.notMatch(plain.child.stdout, /job started/)
})

await t.test('a scheduled runbook is fired by a worker that can read its steps', async (t) => {
  const stepWith = (option) => ({
    steps: [{ name: 'a', operate: 'deploy', request: { targets: ['web2'], role: 'scripted', ...option } }],
  })
  const body = { cron: '* * * * * *', operate: 'runbook', request: { runbook: 'nightly' } }
  const firings = async (schedule) => (await api.get('/audit', { schedule, action: 'runbook' })).body
  async function failuresOf(schedule) {
    await waitFor('some firings', async () => (await firings(schedule)).length >= 4)
    await api.call('DELETE', `/schedules/${schedule}`)
    return (await firings(schedule)).filter(({ message }) => /patience/.test(message))
  }
  writeRunbook(fleet, 'nightly', stepWith({ patience: 3 }))
  await api.call('PUT', '/schedules/early', { body })
  t.strictSame(await failuresOf('early'), [])

  await other.child.stop()
  writeRunbook(fleet, 'nightly', stepWith({}))
  await api.call('PUT', '/schedules/late', { body: { ...body, paused: true } })
  writeRunbook(fleet, 'nightly', stepWith({ patience: 3 }))
  await api.post('/schedules/late/resume')
  t.strictSame(await failuresOf('late'), [], 'also if the file gets the option later')
})

await t.test('an API that lacks it does not retry the job without it', async (t) => {
  const again = (server) => server.post(`/jobs/${waiting[0]}/retry`, { hosts: 'all' })
  t.match((await again(plain)).body, { code: 'unsupported', message: /needs deploy\.patience/ })
  t.strictSame(await optionsOf((await again(api)).body.jid), { patience: 3 })
})

await t.test('an unknown option is never dropped, even if the record does not list it', async (t) => {
  const body = { targets: ['db1'], cmd: `touch ${fleet.path('ran')}`, pool: 'late' }
  const jid = await plain.submit('/execute', body)
  const spec = JSON.parse(await redis.command('hget', `exed:job:${jid}`, 'spec'))
  await redis.command(
    'hset',
    `exed:job:${jid}`,
    'spec',
    JSON.stringify({ ...spec, options: { gently: true } }),
  )
  await fleet.start(['worker', '--pool', 'late'])
  t.match(await plain.ended(jid), { phase: 'failed', error: /needs execute\.gently/ })
  t.notOk(fleet.has('ran'))
})
