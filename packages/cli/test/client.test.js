import { fileURLToPath } from 'node:url'
import { Fleet, freePort, waitFor } from '@exed/testkit'
import t from 'tap'
import { ON_A_TERMINAL } from './terminal.js'

const EXED = fileURLToPath(new URL('../../../bin/exed', import.meta.url))
const fleet = await Fleet.create({ web: 3 })
t.teardown(() => fleet.close())
const token = await fleet.token('me', 'admin')
const server = (await fleet.start()).as(token)
const env = {
  EXED_URL: server.url,
  EXED_TOKEN: token,
  FORCE_COLOR: undefined,
  NO_COLOR: undefined,
  TERM: 'xterm',
}
const exed = (args, more) => fleet.exed(args, { env: { ...env, ...more } })
const json = async (...args) => JSON.parse((await exed([...args, '--json'])).stdout)

await t.test('hosts, ping and facts', async (t) => {
  t.hasStrict(await exed(['hosts', 'web']), { code: 0, stdout: 'web1\nweb2\nweb3\n' })
  t.match(await exed(['ping', 'all']), {
    code: 2,
    stdout: /^db1, web\[1-3\] {2}ok$[^]*^4 ok, 1 unreachable$/m,
  })
  t.strictSame(await json('facts', 'web1', '--filter', 'ansible_system'), {
    web1: { status: 1, facts: { ansible_system: 'Linux' } },
  })
})

await t.test(
  'run shows results as they come, folds those that are alike, and ends with a recap',
  async (t) => {
    const gate = fleet.gate('run')
    const child = fleet.spawn(
      [
        EXED,
        'run',
        'web:db',
        '--',
        `case $EXED_HOST in db1) echo odd; exit 3;; web3) ${gate.cmd};; esac; echo same`,
      ],
      { env },
    )
    await waitFor('the first results', () => child.stdout.includes('odd') && child.stdout.includes('same'))
    gate.open()
    t.equal(await child.exited, 2)
    t.equal(child.stdout.match(/^ {4}same$/gm).length, 1, 'the same output is printed once')
    for (const line of [
      /^db1 {2}failed \(exit 3\)\n {4}odd$/m,
      /^web3 {2}ok {2}same as web[12]$/m,
      /^3 ok, 1 failed.*1 of 4 hosts failed/m,
    ])
      t.match(child.stdout, line)
  },
)

await t.test("one host's output comes as from ssh, but cannot drive the terminal", async (t) => {
  const cmd = ['printf', "'a\\033]0;x\\007\\302\\233\\rb\\n';", 'echo', 'e', '>&2']
  t.match(await exed(['run', 'web1', '--', ...cmd]), {
    code: 0,
    stdout: /^a\\u001b\]0;x\\u0007\\u009b\\u000db\n$/,
    stderr: /^e\n1 ok; done/,
  })
  for (const args of [['run', 'web', '--', ...cmd], ['run', 'web1', '--json', '--', ...cmd], ['jobs']]) {
    t.notMatch((await exed(args)).stdout, /[^\P{Cc}\n]/u, args.join(' '))
  }
})

await t.test('deploy takes variables, and shows steps and coloured diffs', async (t) => {
  fleet.role('page', [{ name: 'write', copy: { dest: '~/page', content: '{{ a }} {{ b }} {{ c + 1 }}\n' } }])
  fleet.write('web1/page', 'old\n')
  fleet.write('vars.yml', Buffer.from('\uFEFFa: "1.10"\r\nb: lost\r\n', 'utf16le'))
  const args = [
    'deploy',
    'web1',
    'page',
    '-e',
    '@vars.yml',
    '-e',
    'b={{ x=y }}',
    '-e',
    'c:=1',
    '--check',
    '--diff',
  ]
  const { code, stdout } = await exed(args, { FORCE_COLOR: '1' })
  t.equal(code, 0)
  for (const part of ['page : write', '\x1b[31m-old', '\x1b[32m+1.10 {{ x=y }} 2'])
    t.ok(stdout.includes(part), part.slice(-8))
  t.equal(fleet.read('web1/page'), 'old\n')
  t.notOk(
    (await exed(['ping', 'web1'], { FORCE_COLOR: '1', NO_COLOR: '1' })).stdout.includes('\x1b'),
    'NO_COLOR wins',
  )
})

await t.test('the other operations send what was typed', async (t) => {
  const sent = async (...args) => {
    const { stdout } = await exed([...args, '--detach', '--pool', 'idle'], { KEY: 'hush' })
    return (await server.job(stdout.trim())).operate_args
  }
  t.hasStrict(await sent('service', 'web1', 'nginx', 'reload', '--no-enabled'), {
    state: 'restarted',
    graceful: true,
    enabled: false,
  })
  t.hasStrict(await sent('module', 'web1', 'file', 'mode=0755', '--secret', 'KEY'), {
    args: { mode: '0755' },
    secret_vars: { KEY: '********' },
  })
  t.hasStrict(await sent('playbook', 'web2', 'a.yml', '-t', 'x', '--skip-tags', 'y'), {
    tags: ['x'],
    skip_tags: ['y'],
  })
  t.hasStrict(
    await sent('task', 'web3', 'rolling-restart', '-e', 'service=1', '-e', 'batch=2', '-e', 'health.port=80'),
    {
      taskopts: { service: '1', batch: 2, health: { port: 80 } },
    },
  )
  t.hasStrict(await sent('release', 'db1', 'shop', '--rollback'), { revision: 'previous', rollback: true })
})

await t.test('jobs and schedules', async (t) => {
  const [{ jid }] = await json('jobs', '--phase', 'failed')
  t.match(await exed(['jobs', 'show', jid]), { code: 2, stdout: /web\[1-3\] {2}ok/ })
  t.strictSame((await json('jobs', 'retry', jid)).targets, ['db1'])
  t.equal((await exed(['jobs', 'delete', jid])).code, 0)
  t.equal(
    (await exed(['schedules', 'put', 'yearly', '0 3 1 1 *', 'deploy', 'web', 'role=page', 'extra_vars.a=1']))
      .code,
    0,
  )
  t.match((await exed(['schedules'])).stdout, /^yearly +0 3 1 1 \* UTC +deploy page .* never$/m)
})

await t.test('usage and connection errors exit with 1, and say what is wrong', async (t) => {
  fleet.write('version.yml', '\nversion: .inf')
  for (const [args, stderr, more] of [
    [['run', 'web'], /missing required argument/],
    [['ping', 'nobody'], /no host matches "nobody"/],
    [['deploy', 'web', 'page', '-e', '@version.yml'], /line 2: JSON has no .inf/],
    [['hosts'], /EXED_TOKEN/, { EXED_TOKEN: '' }],
    [['hosts'], /cannot reach EXEd at .*ECONNREFUSED/, { EXED_URL: `http://127.0.0.1:${await freePort()}` }],
  ]) {
    t.match(await exed(args, more), { code: 1, stderr })
  }
  t.match((await exed(['run', '--help'])).stdout, /Examples:\n {2}exed run 'web\*' -- uptime/)
})

await t.test('on a terminal it shows progress, and Ctrl-C offers to cancel', async (t) => {
  for (const [answer, code, phase] of [
    ['y', 2, 'cancelled'],
    ['n', 130, 'running'],
  ]) {
    const gate = fleet.gate(answer)
    const child = fleet.spawn([...ON_A_TERMINAL, EXED, 'run', 'web', '--', gate.cmd], { env })
    await gate.reached()
    await waitFor('progress', () => child.stdout.includes('0 of 3 hosts'))
    child.process.stdin.write('\x03')
    await waitFor('the question', () => child.stdout.includes('Cancel the job?'))
    child.process.stdin.write(`${answer}\r`)
    t.strictSame(
      [await child.exited, (await server.get('/jobs', { detail: 1, limit: 1 })).body[0].phase],
      [code, phase],
    )
  }
})

await t.test("on a terminal the server's logs are for reading", async (t) => {
  const child = fleet.spawn([
    ...ON_A_TERMINAL,
    EXED,
    '-c',
    fleet.configure({ runner: { redis_url: 'embedded' } }),
  ])
  const [, url] = await waitFor('the API', () => /is ready: listening on (http:[\d/.:]+)/.exec(child.stdout))
  await fetch(`${url}/healthz`)
  t.ok(
    await waitFor('the access log', () => /INFO.*GET \/healthz 200 [\d.]+ ms/.test(child.stdout)),
    'the log is readable on a terminal',
  )
})

await t.test('a client command loads nothing of the server', async (t) => {
  const { stderr } = await exed(['run', 'web1', 'true'], { NODE_DEBUG: 'esm,module' })
  t.match(stderr, 'commander')
  t.notMatch(stderr, /fastify|bullmq|ioredis|typebox|pino|packages\/(runtime|config|plugins|projects|engine)/)
})
