import { freePort, isRunning, Relay, Sandbox, startSshd, waitFor } from '@exed/testkit'
import t from 'tap'
import { holdSharedPool, runInBareShell } from '../dist/index.js'
import { LinkPool } from '../dist/pool.js'

const LIMITS = { fanout: 8, idle_timeout: 300, max_age: 3600, max_links: 8 }
const box = new Sandbox()
t.teardown(() => box.close())
const sshd = await startSshd(box)

function routeTo(port = sshd.port, more = {}) {
  const settings = [`UserKnownHostsFile=${sshd.knownHosts}`, `HostKeyAlias=[127.0.0.1]:${sshd.port}`]
  const options = [
    '-F',
    '/dev/null',
    '-i',
    sshd.key,
    '-p',
    `${port}`,
    ...settings.flatMap((one) => ['-o', one]),
  ]
  return { argv: ['ssh', ...options, '127.0.0.1'], cwd: box.dir, agent: '', ...more }
}

function poolFor(t, limits) {
  const pool = new LinkPool({ ...LIMITS, ...limits })
  t.teardown(() => pool.close())
  return (route, call) => pool.run(route, call, { trustMs: 0, owner: call.signal })
}

/** `send` is a pool, or what stands in for one. */
async function run(send, cmd, { route = routeTo(), signal = new AbortController().signal, env } = {}) {
  const printed = { stdout: '', stderr: '' }
  const onOutput = (stream, chunk) => (printed[stream] += chunk)
  return { ...(await send(route, { request: { cmd, env }, signal, onOutput })), ...printed }
}

/** The client's port tells one login from another. */
const loginOf = async (send, route) => (await run(send, 'echo $SSH_CLIENT', { route })).stdout

/** A command that runs until it is stopped, and its process. */
const endless = (name) => ({
  cmd: `echo $$ >> ${box.path(name)}; while [ -d ${box.dir} ]; do sleep 0.1; done`,
  started: () => waitFor('the command', () => Number(box.read(name))),
})

for (const [way, sender, expected] of [
  ['a helper', poolFor],
  [
    'a bare shell',
    () => runInBareShell,
    'it was sent TERM and KILL, but the host has no Python to check with',
  ],
]) {
  await t.test(`${way} gives a command's code and streams, and stops it when asked`, async (t) => {
    const send = sender(t)
    t.hasStrict(await run(send, 'echo "$A"; echo no >&2; exit 3', { env: { A: `'$b "c` } }), {
      type: 'exited',
      code: 3,
      stdout: `'$b "c\n`,
      stderr: 'no\n',
    })
    const [{ cmd, started }, stop] = [endless(way.split(' ').at(-1)), new AbortController()]
    const outcome = run(send, cmd, { signal: stop.signal })
    const pid = await started()
    stop.abort()
    const { type, doubt } = await outcome
    t.strictSame([type, doubt, isRunning(pid)], ['stopped', expected, false])
  })
}

await t.test('commands share a login, but not across realms', async (t) => {
  const send = poolFor(t)
  const logins = await Promise.all([1, 2, 3].map(() => loginOf(send)))
  t.match(logins[0], /^127\.0\.0\.1 \d+/)
  t.equal(new Set(logins).size, 1)
  t.not(await loginOf(send, routeTo(sshd.port, { realm: 'other' })), logins[0])
  t.equal(await loginOf(send), logins[0])
})

await t.test('at max_links an idle login makes room', async (t) => {
  const send = poolFor(t, { max_links: 1 })
  const first = await loginOf(send)
  await loginOf(send, routeTo(sshd.port, { realm: 'other' }))
  t.not(await loginOf(send), first)
})

await t.test('a command whose connection breaks is lost, and is not sent again', async (t) => {
  const [send, relay] = [poolFor(t), await Relay.start(sshd.port)]
  t.teardown(() => relay.close())
  const [route, { cmd, started }] = [routeTo(relay.port), endless('cut')]
  const outcome = run(send, cmd, { route })
  const pid = await started()
  relay.cut()
  t.equal((await outcome).type, 'lost')
  t.equal((await run(send, 'true', { route })).code, 0, 'the next one logs in anew')
  t.equal(box.read('cut'), `${pid}\n`)
})

await t.test('a host that is down is an error, since nothing was sent', async (t) => {
  await t.rejects(run(poolFor(t), 'true', { route: routeTo(await freePort()) }), {
    reason: 'unreachable',
    message: /refused/,
  })
})

await t.test('the shared pool lasts until its last holder lets go', async (t) => {
  const [first, second] = [holdSharedPool(LIMITS), holdSharedPool(LIMITS)]
  t.equal(first.pool, second.pool)
  await run((route, call) => first.pool.run(route, call, { trustMs: 0 }), 'true')
  first.release()
  t.equal(second.pool.size, 1)
  second.release()
  t.equal(second.pool.size, 0)
})
