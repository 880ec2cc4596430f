import { Fleet, freePort, isRunning, Server, signal, waitFor } from '@exed/testkit'
import t from 'tap'

const fleet = await Fleet.create()
t.teardown(() => fleet.close())

await t.test('version and help', async (t) => {
  t.match(await fleet.exed(['-v']), { code: 0, stdout: /^\d+\.\d+\.\d+\n$/ })
  t.match(await fleet.exed(['-h']), { code: 0, stdout: /worker[^]*--conf/ })
  t.match(await fleet.exed([]), { code: 1, stderr: /exed.conf does not exist.*exed init/ })
})

await t.test('a classic config runs as a daemon, with its pid file and logs', async (t) => {
  const port = await freePort()
  const redis = await fleet.useRedis()
  fleet.conf = {}
  fleet.write(
    'classic.conf',
    `[api]
listen = '127.0.0.1'
listen_port = '${port}'
pid_file = 'run/exed.pid'
[runner]
executor = 'ansible'
concurrency = '0'
modules = './modules'
redis_url = '${redis.url}'
broker_url = 'amqp://guest:guest@localhost:5672//'
[log]
log_level = 'warning'
error_log = 'logs/error.log'
access_log = 'logs/access.log'
[ansible]
workdir = '${fleet.dir}'
playbooks = 'playbooks'
inventory = 'inventory'
sshkey = 'sshd/key'
`,
  )
  t.match(await fleet.exed(['-c', 'classic.conf', '-d']), { code: 0, stderr: /broker_url is ignored/ })
  t.equal(
    (await fleet.exed(['worker', '--exe-conf', 'classic.conf', '-d', '--pid-file', 'run/worker.pid'])).code,
    0,
  )
  const pids = ['exed', 'worker'].map((name) => Number(fleet.read(`run/${name}.pid`)))
  t.teardown(() => pids.forEach((pid) => signal(pid, 'SIGKILL')))

  const api = Object.assign(new Server(), { url: `http://127.0.0.1:${port}` })
  t.strictSame((await api.run('/ping', { targets: ['web1'] })).return_data, { web1: [{ status: 1 }] })
  t.match(JSON.parse(fleet.read('logs/access.log').split('\n')[0]), {
    method: 'POST',
    url: '/ping',
    status: 201,
  })
  t.match(fleet.read('logs/error.log'), /broker_url/)
  t.notMatch(fleet.read('logs/error.log'), /"info"|guest/)

  t.match(await fleet.exed(['--conf=classic.conf', '--daemon']), {
    code: 1,
    stderr: /already running as process/,
  })
  const env = { EXED_API_PID_FILE: 'other.pid' }
  t.match(await fleet.exed(['-d', '-c', 'classic.conf'], { env }), {
    code: 1,
    stderr: /cannot listen.*EADDRINUSE/,
  })
  t.notOk(fleet.has('other.pid'), 'a daemon that failed leaves no pid file')
  t.match(await fleet.exed(['doctor', '-c', 'classic.conf']), {
    code: 0,
    stdout: /ok +inventory +4 hosts[^]*ok +workers +1 running/,
  })

  for (const pid of pids) signal(pid, 'SIGTERM')
  await waitFor('the daemons to end', () => !pids.some(isRunning))
  t.notOk(fleet.has('run/exed.pid'), 'the pid file goes with the daemon')
})

await t.test('without tokens it does not listen beyond loopback', async (t) => {
  const conf = fleet.configure({ api: { listen_addr: '0.0.0.0' } })
  t.match(await fleet.exed(['up', '-c', conf]), { code: 1, stderr: /listen_addr is 0.0.0.0.*tokens_file/ })
})
