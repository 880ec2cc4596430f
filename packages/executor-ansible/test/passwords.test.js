import { readdirSync, readFileSync } from 'node:fs'
import { startMachine, waitFor } from '@exed/testkit'
import t from 'tap'
import { setUp } from './variants.js'

const LOGIN = `l0gin 'pä$$" \\word`
const { fleet, exed } = await setUp(t, { conf: { runner: { executor: 'ssh, ansible' } } })
const machine = await startMachine(fleet, 'machine', 'PasswordAuthentication yes')
await machine.run(`useradd -m -s /bin/sh ann && chpasswd < ${fleet.write('accounts', `ann:${LOGIN}\n`)}
useradd -m app
printf 'ann ALL=(root) ALL\\nann ALL=(app) NOPASSWD: ALL\\n' > /etc/sudoers.d/ann`)

let hosts = 0
function addHost(more) {
  const name = `host${++hosts}`
  const variables = {
    ...machine.variables,
    ansible_ssh_private_key_file: undefined,
    ansible_user: 'ann',
    ansible_ssh_extra_args: `${machine.variables.ansible_ssh_extra_args} -o PubkeyAuthentication=no -o SetEnv=N=${hosts}`,
    ansible_password: LOGIN,
    ansible_become_password: LOGIN,
    ...more,
  }
  fleet.write(`host_vars/${name}.json`, JSON.stringify(variables))
  fleet.write('inventory', `${name}\n${fleet.read('inventory')}`)
  return name
}
const count = (pattern) => fleet.read('machine/log').match(pattern)?.length ?? 0
const execute = async (target, cmd, more) =>
  (await exed.get('/execute', { target, cmd, executor: 'ssh', ...more })).body[target]
function deploy(host, tasks) {
  fleet.role(host, tasks)
  return exed.run('/deploy', { targets: [host], role: host })
}
const results = (job, host) => job.return_data[host].filter(({ status }) => status)

await t.test('commands and roles share one login, and sudo is given its password', async (t) => {
  const host = addHost()
  t.match(await execute(host, 'id -un'), { rtc: 0, stdout: 'ann' })
  t.match(await execute(host, 'id -un', { become: true }), { rtc: 0, stdout: 'root', stderr: /^$/ })
  const job = await deploy(host, [
    { command: 'id -un', become: true },
    { copy: { dest: '/etc/motd', content: 'hello' }, become: true },
    { shell: 'id -un; cat /etc/motd' },
  ])
  t.strictSame(
    results(job, host).map(({ result }) => result.stdout),
    ['root', undefined, 'ann\nhello'],
  )
  t.equal(count(/Accepted password/g), 1)
})

await t.test('a password is on no input, whether or not sudo asks for it', async (t) => {
  const host = addHost()
  for (const become_user of ['root', 'app'])
    t.match(await execute(host, 'id -un; cat', { become_user }), { stdout: new RegExp(`^${become_user}$`) })
})

await t.test('it is in no argument and no environment', async (t) => {
  const host = addHost()
  const gate = fleet.gate('secret')
  const running = execute(host, gate.cmd, { become: true })
  await gate.reached(host)
  const read = (path) => {
    try {
      return readFileSync(path, 'utf8')
    } catch {
      return ''
    }
  }
  const shown = readdirSync('/proc').flatMap((pid) =>
    [`/proc/${pid}/cmdline`, `/proc/${pid}/environ`].map(read),
  )
  gate.open()
  t.equal((await running).rtc, 0)
  t.ok(
    shown.some((text) => text.includes(`SetEnv=N=${hosts}`)),
    'its ssh was among them',
  )
  t.strictSame(
    shown.filter((text) => text.includes('l0gin')),
    [],
  )
  t.notMatch(exed.child.stdout, /l0gin/)
})

await t.test('a wrong password is tried once, and named', async (t) => {
  const host = addHost({ ansible_password: 'wrong' })
  const failures = () => count(/Failed password/g)
  t.match(await execute(host, 'true'), { status: 4, msg: /incorrect password/ })
  t.equal(failures(), 1)
  t.match(results(await deploy(host, [{ ping: {} }]), host), [{ status: 4, msg: /incorrect password/ }])
  t.equal(failures(), 2)

  const warming = await fleet.start('up', { ssh: { warm: host, idle_timeout: 0.1 } })
  await waitFor('the warning', () => warming.child.stdout.includes(`no link to ${host}`))
  await warming.get('/execute', { target: 'web1', cmd: 'sleep 1' })
  t.equal(failures(), 3, 'a host that is to be kept warm is not tried again either')
})

await t.test('a wrong or missing sudo password fails as it does in Ansible', async (t) => {
  const [wrong, missing] = ['wrong', undefined].map((word) => addHost({ ansible_become_password: word }))
  const asRoot = [{ ping: {}, become: true }]
  t.match(await execute(wrong, 'true', { become: true }), { status: 3, msg: /Incorrect sudo password/ })
  t.match(results(await deploy(wrong, asRoot), wrong), [{ status: 3, msg: /Incorrect sudo password/ }])
  t.match(results(await deploy(missing, asRoot), missing), [{ status: 3, msg: /Missing sudo password/ }])
})
