import { readdirSync, readFileSync, rmSync } from 'node:fs'
import {
  CONFORMANCE,
  descendantsOf,
  Fleet,
  isRunning,
  mustRun,
  parseEvents,
  signal,
  waitFor,
} from '@exed/testkit'
import t from 'tap'

const fleet = await Fleet.create({ web: 30 })
t.teardown(() => fleet.close())
// Anything that bash reads at login may print.
fleet.write('sshd/.bashrc', 'printf "Welcome\\0\\377 no newline"; echo warning >&2\n')
const exed = await fleet.start()
const execute = async (target, cmd, more, server = exed) =>
  (await server.get('/execute', { target, cmd, executor: 'ssh', ...more })).body[target]
const helperOf = async (...args) => Number((await execute(args[0], 'echo $PPID', {}, args[1])).stdout)
const logins = () => fleet.read('sshd/log').match(/Accepted publickey/g).length

function hostVariables(t, host, variables) {
  const file = fleet.write(`host_vars/${host}.json`, JSON.stringify(variables))
  t.teardown(() => rmSync(file, { force: true }))
}

await t.test(
  "a helper's first command, which starts in a way of its own, finds what the next does",
  async (t) => {
    const cmd =
      'ls /proc/$$/fd; grep Sig[IB] /proc/self/status; test $(cut -d" " -f6 /proc/$$/stat) = $$ && echo leads'
    const first = await execute('web30', cmd)
    t.match(first.stdout, /^0\n1\n2\n(Sig\w+:\t0+\n){2}leads$/)
    t.strictSame(await execute('web30', cmd), first)
  },
)

for (const [name, check] of Object.entries(CONFORMANCE))
  await t.resolves(check({ fleet, exed, executor: 'ssh' }), name)

await t.test('a cancel ends a child that has left for a session of its own', async (t) => {
  const gate = fleet.gate('orphan')
  const cmd = `(setsid sleep 600 >/dev/null 2>&1 & echo $! > ${fleet.path('orphan')}); ${gate.cmd}`
  const jid = await exed.submit('/execute', { targets: ['web1'], cmd, executor: 'ssh' })
  await gate.reached()
  const orphan = Number(fleet.read('orphan'))
  t.teardown(() => signal(orphan, 'SIGKILL'))
  await exed.post(`/jobs/${jid}/cancel`)
  const [{ stopped }] = (await exed.ended(jid)).return_data.web1
  t.strictSame([stopped, isRunning(orphan)], ['confirmed', false])
})

await t.test('a burst of logins gets through, links are held, and nothing is installed', async (t) => {
  const all = async () => Object.values((await exed.get('/ping', { target: 'web' })).body)
  t.strictSame(
    await all(),
    Array.from({ length: 30 }, () => ({ status: 1 })),
  )
  const before = logins()
  await all()
  await Promise.all(Array.from({ length: 25 }, () => execute('web9', 'sleep 0.1')))
  t.equal(logins(), before, 'not even 25 commands at once need another login')
  t.strictSame(readdirSync(fleet.path('web9')), ['.hushlogin'])
  t.match(await execute('down', 'true'), { status: 4, rtc: -1, msg: /Connection refused/ })
})

await t.test('output is live', async (t) => {
  const gate = fleet.gate('live')
  const jid = await exed.submit('/execute', { targets: ['web1'], cmd: `echo early >&2; ${gate.cmd}` })
  let stream = ''
  ;(await exed.open('GET', `/jobs/${jid}/events`)).on('data', (chunk) => (stream += chunk))
  const [first] = await waitFor('output', () => parseEvents(stream).length && parseEvents(stream))
  t.hasStrict(first.data, { host: 'web1', stream: 'stderr', text: 'early\n' })
  gate.open()
})

await t.test(
  'when a link drops its command is killed and not sent again, and the next one reconnects',
  async (t) => {
    const gate = fleet.gate('drop')
    const running = execute('web2', `echo once >> ~/starts; ${gate.cmd}`)
    await gate.reached('web2')
    const client = descendantsOf(exed.child.pid).find((pid) =>
      readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('\0web2\0'),
    )
    signal(client, 'SIGKILL')
    t.match(await running, { status: 4, rtc: -1, stopped: 'unconfirmed', msg: /connection broke/ })
    await waitFor('the command to end', () => !gate.isRunning('web2'))
    t.equal((await execute('web2', 'cat ~/starts')).stdout, 'once')
  },
)

await t.test('a link that has gone silent is replaced before anything is sent down it', async (t) => {
  const helper = await helperOf('web3')
  signal(helper, 'SIGSTOP')
  t.strictSame((await exed.get('/ping', { target: 'web3' })).body, { web3: { status: 1 } })
  t.not(await helperOf('web3'), helper)
})

await t.test('links end when idle or old, and no more are open than max_links', async (t) => {
  const idle = await helperOf('web1', await fleet.start('api', { ssh: { idle_timeout: 0.3 } }))
  await waitFor('the idle link to end', () => !isRunning(idle))

  const capped = await fleet.start('api', { ssh: { max_links: 2, max_age: 3 } })
  const { body } = await capped.get('/execute', { target: 'web[0:4]', cmd: 'echo $PPID' })
  const helpers = Object.values(body).map(({ stdout }) => Number(stdout))
  t.equal(new Set(helpers.filter(Boolean)).size, 5, 'each host was served by a helper of its own')
  await waitFor('links to be given up', () => helpers.filter(isRunning).length <= 2, 2)
  const young = await helperOf('web1', capped)
  await waitFor('the old link to be replaced', async () => (await helperOf('web1', capped)) !== young)
})

await t.test("the inventory's settings apply, and an edit is seen", async (t) => {
  const extra = `-o UserKnownHostsFile=/dev/null`
  hostVariables(t, 'web4', { ansible_ssh_extra_args: '{{ "-o" }} UserKnownHostsFile=/dev/null' })
  t.match(await execute('web4', 'true'), { status: 4, msg: /Host key verification failed/ })
  hostVariables(t, 'web4', { ansible_ssh_extra_args: extra, ansible_host_key_checking: false })
  t.equal((await execute('web4', 'true')).status, 5)

  const jump = `-o ProxyCommand="ssh -F ssh_config -i ${fleet.sshd.key} -W %h:%p web1"`
  hostVariables(t, 'down', {
    ansible_host: 'db1',
    ansible_port: fleet.sshd.port,
    ansible_ssh_common_args: jump,
  })
  const before = logins()
  t.strictSame(
    [(await execute('down', 'echo $FLEET_HOST $EXED_HOST')).stdout, logins() - before],
    ['db1 down', 2],
  )
})

await t.test('running out of file descriptors fails hosts, not the server', async (t) => {
  const starved = await fleet.start('api')
  const hosts = { target: 'web[19:29]', executor: 'ssh' }
  await starved.get('/ping', { ...hosts, target: 'web1' })
  const { pid } = starved.child
  await mustRun(['prlimit', '--pid', `${pid}`, `--nofile=${readdirSync(`/proc/${pid}/fd`).length + 15}`])
  t.match(JSON.stringify((await starved.get('/ping', hosts)).body), /too many open files/)
  t.equal((await starved.get('/healthz')).status, 200)
})

await t.test('become goes by sudo', async (t) => {
  t.equal((await execute('web5', 'id -un', { become_user: 'nobody' })).stdout, 'nobody')
  hostVariables(t, 'web5', { ansible_become: true, ansible_become_user: 'nobody' })
  t.equal((await execute('web5', 'id -un')).stdout, 'nobody')
  t.not((await execute('web5', 'id -un', { become: false })).stdout, 'nobody')
})

await t.test('a host that it cannot serve identically goes to Ansible', async (t) => {
  hostVariables(t, 'web6', { ansible_connection: 'local' })
  hostVariables(t, 'web7', { ansible_ssh_extra_args: '-tt' })
  hostVariables(t, 'web8', {
    ansible_become: true,
    ansible_become_method: 'su',
    ansible_become_user: 'nobody',
  })
  hostVariables(t, 'web9', { ansible_become: true, ansible_become_user: 'no-such-user' })
  const query = { target: ['web6', 'web7', 'web8', 'web9', 'web10'], cmd: 'echo $EXED_HOST' }
  const alone = (await exed.get('/execute', { ...query, executor: 'ssh' })).body
  t.strictSame(
    Object.values(alone).map(({ msg }) => /cannot do execute on this host/.test(msg)),
    [true, true, true, true, false],
  )
  const { body } = await exed.get('/execute', { ...query, target: ['web6', 'web9', 'web10'] })
  t.match(body, {
    web6: { stdout: 'web6' },
    web9: { status: 3, msg: /unknown user/ },
    web10: { stdout: 'web10' },
  })
})

await t.test('a host without Python still runs commands', async (t) => {
  hostVariables(t, 'web11', {
    ansible_python_interpreter: fleet.write('broken-python', '#!/bin/sh\necho "$3 none"\n', 0o755),
  })
  const cmd = `cat; printf 'a\\0%s' "$KEY$EXED_HOST"; echo "it's" >&2; exit 255`
  const job = await exed.run('/execute', {
    targets: ['web11'],
    executor: 'ssh',
    cmd,
    secret_vars: { KEY: 'hush' },
  })
  t.hasStrict(job.return_data.web11[0], { status: 3, rtc: 255, stdout: 'a\0********web11', stderr: "it's" })
  t.notMatch((await execute('web11', 'cat /proc/$PPID/comm')).stdout, /python/)

  const gate = fleet.gate('bare')
  const jid = await exed.submit('/execute', {
    targets: ['web11'],
    executor: 'ssh',
    cmd: `trap '' TERM; ${gate.cmd}`,
  })
  await gate.reached('web11')
  await exed.post(`/jobs/${jid}/cancel`)
  t.match((await exed.ended(jid)).return_data.web11[0], { stopped: 'unconfirmed' })
  t.notOk(gate.isRunning('web11'), 'the command has ended all the same')
})
