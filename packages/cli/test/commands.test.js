import { dirname } from 'node:path'
import { Fleet, freePort, isRunning, Server, signal, waitFor } from '@exed/testkit'
import t from 'tap'
import { RELEASES } from '../../../scripts/setup/ansible-releases.js'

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

await t.test('init writes a project that works, and overwrites nothing', async (t) => {
  const cwd = fleet.path('new project')
  t.match(await fleet.exed(['init', cwd]), {
    code: 0,
    stdout: /wrote +new project\/exed.conf[^]*EXED_TOKEN=exed_/,
  })
  t.match(await fleet.exed(['doctor'], { cwd }), { code: 0, stdout: /ok +inventory +3 hosts/ })
  fleet.write('new project/inventory', 'mine\n')
  t.notMatch((await fleet.exed(['init'], { cwd })).stdout, /wrote|exed_/)
  t.equal(fleet.read('new project/inventory'), 'mine\n')
})

await t.test("a newcomer's usual mistakes get a hint", async (t) => {
  const play = '- hosts: all\n'
  for (const file of ['site.yml', 'playbooks/web.yml']) fleet.write(`mixed/${file}`, play)
  const cwd = fleet.path('mixed')
  const doctor = async (keys) => {
    fleet.write(
      'mixed/exed.conf',
      `[auth]\ntokens_file = new.json\n[runner]\nredis_url = embedded\n[ansible]\n${keys}`,
    )
    return (await fleet.exed(['doctor'], { cwd })).stdout
  }
  t.match(await doctor(''), /and so not site.yml\n +remedy: set \[ansible\] playbooks = \./)
  t.notMatch(await doctor('playbooks = .'), 'site.yml')

  const create = (conf, options) =>
    fleet.exed(['token', 'create', 'a', '--role', 'admin', '-c', conf], options)
  t.match(await create('mixed/exed.conf'), { code: 0, stderr: 'if the server runs in another directory' })
  t.match(await create('exed.conf', { cwd }), { code: 0, stderr: /^$/ })
  t.match(await fleet.exed(['playbook', 'site.yml']), { code: 1, stderr: 'the hosts come first' })
})

await t.test('doctor says when Ansible is newer than any that was tested', async (t) => {
  const tested = Object.keys(RELEASES).at(-1)
  const next = `2.${Number(tested.slice(2)) + 1}`
  for (const [release, warns] of [
    [tested, false],
    [next, true],
  ]) {
    const script = `#!/bin/sh\nPATH=\${PATH#*:}; ansible "$@" | sed 's/\\[core [^]]*/[core ${release}.1/'\n`
    const bin = dirname(fleet.write('later/ansible', script, 0o755))
    const { stdout } = await fleet.exed(['doctor', '-c', fleet.configure()], {
      env: { PATH: `${bin}:${process.env.PATH}` },
    })
    t.equal(stdout.includes(`${release}.1 is newer than ${tested}`), warns, release)
  }
})

await t.test('doctor names each failure and its remedy', async (t) => {
  const conf = fleet.configure({
    runner: { redis_url: `redis://:hunter2@127.0.0.1:${await freePort()}`, job: 1 },
    ansible: { inventory: 'absent', sshkey: 'lost' },
  })
  const { code, stdout } = await fleet.exed(['doctor', '-c', conf])
  t.equal(code, 1)
  for (const expected of [
    /"job".*"jobs"/,
    /cannot read .*lost: it does not exist\n +remedy/,
    /absent does not exist.*\n +remedy/,
    /ECONNREFUSED.*\n +remedy: start Redis/,
  ]) {
    t.match(stdout, expected)
  }
  t.notMatch(stdout, 'hunter2')
})

await t.test(
  'a plugin that is broken, a duplicate or for another version is refused by file and cause',
  async (t) => {
    const executor = (fields) =>
      `import { defineExecutor } from '@exed/core'\nexport default defineExecutor({ create() {}, ${fields} })`
    const cases = [
      ['syntax.js', 'export default {', /syntax.js: Unexpected end/],
      ['empty.mjs', 'export default {}', /empty.mjs: its default export is not a plugin/],
      [
        'twin/index.js',
        executor("name: 'ansible'"),
        /twin\/index.js: the name "ansible" is taken by .*executor-ansible/,
      ],
      ['future.mjs', executor("name: 'future', sdk: 2"), /future.mjs: .*SDK version 2/],
    ]
    for (const [index, [file, source, stderr]] of cases.entries()) {
      fleet.write(`modules${index}/${file}`, source)
      t.match(await fleet.exed(['-c', fleet.configure({ runner: { modules: `modules${index}` } })]), {
        code: 1,
        stderr,
      })
    }
  },
)
