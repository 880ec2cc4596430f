import t from 'tap'
import { createRepository, webFarm } from './support/web-app.js'

const { fleet, hosts, underLoad, versions } = await webFarm(t)
const repository = await createRepository(fleet)
const exed = await fleet.start()
for (const version of ['v1', 'v2', 'bad']) await repository.commit(version)

const health = {
  cmd: `${process.execPath} -e "fetch('http://127.0.0.1:$(cat ~/port)/health').then((r) => process.exit(r.ok ? 0 : 1))"`,
  interval: 0.1,
}
const release = (revision, more) =>
  exed.run('/release', {
    targets: ['web'],
    appname: 'app',
    revision,
    extra_opts: { giturl: repository.url, path: '~/app', restart_cmd: 'sh ./restart.sh', health, ...more },
  })
const pids = () => hosts.map((host) => fleet.read(`${host}/pid`))

t.equal((await release('v1', { concurrency: '100%' })).error, '')

await t.test('a rolling restart drops no request', async (t) => {
  const before = pids()
  const taskopts = {
    restart_cmd: 'sh ~/app/current/restart.sh',
    batch: '50%',
    drain_cmd: 'touch ~/drained',
    undrain_cmd: 'rm ~/drained',
    health,
  }
  const { job, statuses } = await underLoad(() =>
    exed.run('/tasks', { targets: ['web'], tasktype: 'rolling-restart', taskopts }),
  )
  t.strictSame([job.error, statuses], ['', ['200']])
  t.strictSame(
    pids().filter((pid) => before.includes(pid)),
    [],
  )
})

await t.test('a good release drops no request', async (t) => {
  const { job, statuses } = await underLoad(() => release('v2'))
  t.strictSame([job.error, statuses], ['', ['200']])
  t.strictSame(await versions(), ['v2', 'v2', 'v2', 'v2'])
})

await t.test('a bad release ends with every host serving the old version', async (t) => {
  // The first host passes for healthy, so there is a batch to put back beside the one that fails.
  const lenient = {
    cmd: `[ $EXED_HOST-$(cat version) = web1-bad ] || ${health.cmd}`,
    interval: 0.1,
    timeout: 3,
  }
  const { job, statuses } = await underLoad(() => release('bad', { health: lenient }))
  t.match(job, {
    phase: 'failed',
    error: /^web2 failed at health: .*not healthy.*every switched host was put back$/s,
  })
  t.strictSame(
    hosts.map((host) => job.return_data[host].at(-1).result.outcome),
    ['put back', 'put back', 'untouched', 'untouched'],
  )
  t.strictSame([await versions(), statuses], [['v2', 'v2', 'v2', 'v2'], ['200']])
})
