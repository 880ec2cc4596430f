import { readdirSync } from 'node:fs'
import { descendantsOf, Fleet, isRunning, waitFor } from '@exed/testkit'
import t from 'tap'
import { SHORT_LEASE } from '../../../test/support/scripted.js'

// Each case waits out a lease, so they run side by side.
t.jobs = 4

/** The temporary directories of a worker: those of its helpers, and one for each run. */
const runsOf = (fleet, { child }) =>
  readdirSync(fleet.path('tmp')).filter((name) => name.includes(`-${child.pid}-`))

async function deployUnderWay(t, { workerConf, withCommand, env = {} } = {}) {
  const fleet = await Fleet.create()
  t.teardown(() => fleet.close())
  fleet.env = env
  const redis = await fleet.useRedis()
  const gate = fleet.gate('deploy')
  fleet.role('slow', [
    { name: 'first', shell: `echo started >> ${fleet.path('journal')}` },
    { name: 'hang', shell: gate.cmd },
    { name: 'last', shell: `echo finished >> ${fleet.path('journal')}` },
  ])
  const [api, worker] = await Promise.all([fleet.start('api'), fleet.start('worker', workerConf)])
  const jid = await api.submit('/deploy', { targets: ['web1'], role: 'slow' })
  // A command over a link has to meet the same end as the deploy.
  const command = fleet.gate('command')
  const commandJid =
    withCommand && (await api.submit('/execute', { targets: ['web2'], executor: 'ssh', cmd: command.cmd }))
  if (withCommand) await command.reached('web2')
  await gate.reached()
  await waitFor('the step to be announced', async () =>
    /hang/.test((await api.job(jid)).return_data.web1.at(-1).name),
  )
  const commandEnd = async () => [(await api.ended(commandJid)).phase, command.isRunning('web2')]
  return { fleet, redis, gate, api, worker, jid, commandEnd }
}

t.test("a killed worker's job is lost, with its results so far, though no worker is left", async (t) => {
  const { fleet, redis, gate, api, worker, jid, commandEnd } = await deployUnderWay(t, { withCommand: true })
  const helpers = descendantsOf(worker.child.pid)
  worker.child.signal('SIGKILL')

  const job = await api.ended(jid, 20)
  t.match(job, { phase: 'lost', state: 2, hosts: { web1: 3 } })
  t.match(
    job.return_data.web1.filter(({ status }) => status),
    [
      { name: /first/, status: 5 },
      { status: 3, stopped: 'unconfirmed' },
    ],
  )
  t.strictSame(helpers.filter(isRunning), [], 'its Ansible processes ended before the hosts were released')
  t.notOk(gate.isRunning(), 'and so did the command on the host')
  t.strictSame(await commandEnd(), ['lost', false])
  t.strictSame(await redis.keys('exed:lock:*'), [])
  t.strictSame(
    runsOf(fleet, worker).flatMap((name) => readdirSync(fleet.path(`tmp/${name}`))),
    ['socket'],
    'no temporary file is left',
  )

  await fleet.start('worker')
  await waitFor(
    'BullMQ to deliver it again',
    async () => (await redis.keys(`exed:bull:*${jid}`)).length === 0,
  )
  t.equal(fleet.read('journal'), 'started\n', 'it does not run again')
})

t.test("a frozen worker's job is lost, and does not go on after the thaw", async (t) => {
  const { fleet, gate, api, worker, jid, commandEnd } = await deployUnderWay(t, {
    withCommand: true,
    env: SHORT_LEASE,
  })
  worker.child.signal('SIGSTOP')
  const job = await api.ended(jid, 20)
  t.equal(job.phase, 'lost')
  t.notOk(gate.isRunning(), 'the command has ended')
  t.strictSame(await commandEnd(), ['lost', false])

  gate.open()
  worker.child.signal('SIGCONT')
  t.equal((await api.run('/ping', { targets: ['web1'] })).phase, 'done', 'the worker takes new jobs')
  await waitFor('the worker to drop the job', () =>
    worker.log.some((line) => line.jid === jid && line.msg === 'job ended'),
  )
  t.strictSame(await api.job(jid), job)
  t.equal(fleet.read('journal'), 'started\n')
})

t.test('a job that ends during a short freeze is reported as it ended', async (t) => {
  // With its own connections, Ansible can finish without the worker.
  const workerConf = { ansible: { accelerate: false } }
  const { fleet, gate, api, worker, jid } = await deployUnderWay(t, { workerConf })
  worker.child.signal('SIGSTOP')
  gate.open()
  await waitFor(
    'the run to end',
    () => fleet.read('journal').includes('finished') && runsOf(fleet, worker).length === 1,
  )
  worker.child.signal('SIGCONT')
  t.hasStrict(await api.ended(jid), { phase: 'done', hosts: { web1: 5 } })
})

t.test('on SIGTERM a worker takes nothing new and finishes its jobs', async (t) => {
  const { gate, api, worker, jid } = await deployUnderWay(t, {
    workerConf: { runner: { shutdown_grace: 120 } },
  })
  const exited = worker.child.stop()
  await waitFor('the worker to wind down', () => worker.child.stdout.includes('waiting up to'))
  const later = await api.submit('/ping', { targets: ['web1'] })
  gate.open()
  t.equal(await exited, 0)
  t.equal((await api.job(jid)).phase, 'done')
  t.match(await api.job(later), { phase: 'queued', waiting: { reason: 'no_worker' } })
})

t.test('a job that outlasts the grace time is stopped, and says why', async (t) => {
  const { gate, api, worker, jid } = await deployUnderWay(t, {
    workerConf: { runner: { shutdown_grace: 0.2 } },
  })
  t.equal(await worker.child.stop(), 0)
  t.match(await api.job(jid), { phase: 'cancelled', error: 'its worker was shut down' })
  t.notOk(gate.isRunning(), 'the command has ended')
})
