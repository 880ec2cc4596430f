// A held link must give what a new connection and a fresh sudo give. These hosts have their own /etc.
import { mustRun, Relay, runProgram, startMachine, startSshd, waitFor } from '@exed/testkit'
import t from 'tap'
import { MINOR } from './release.js'
import { setUp } from './variants.js'

const { fleet, exed } = await setUp(t, { conf: { runner: { executor: 'ssh, ansible' } } })
const machine = await startMachine(
  fleet,
  'machine',
  `Banner ${fleet.write('banner', 'Authorised use only\n')}`,
)

/** Puts a new host into the inventory, so that no link to it is held yet. */
let hosts = 0
function addHost(variables) {
  const name = `host${++hosts}`
  fleet.write(`host_vars/${name}.json`, JSON.stringify(variables))
  fleet.write('inventory', `${name}\n${fleet.read('inventory')}`)
  return name
}
const onMachine = (more, options = '') =>
  addHost({
    ...machine.variables,
    ansible_ssh_extra_args: `${machine.variables.ansible_ssh_extra_args} -o SetEnv=N=${hosts} ${options}`,
    ...more,
  })

function deploy(host, tasks, more) {
  fleet.role(`for-${host}`, tasks)
  return exed.run('/deploy', { targets: [host].flat(), role: `for-${host}`, ...more })
}
const look = (shell, more) => ({ name: 'look', shell, ...more })
const outputs = (job, host) =>
  job.error ||
  job.return_data[host]
    .filter(({ status, name }) => status && name.endsWith('look'))
    .map(({ result }) => result.stdout.trim())
const execute = async (target, cmd, more) =>
  (await exed.get('/execute', { target, cmd, ...more })).body[target]
const asApp = { become: true, become_user: 'app' }
const logins = () =>
  fleet.read('machine/log').match(/Accepted publickey|PAM account configuration/g)?.length ?? 0

const box = onMachine()

await t.test('an account that a step has run as can be changed and removed', async (t) => {
  const job = await deploy(box, [
    { user: { name: 'app', uid: 4001 } },
    look('id -u', asApp),
    { user: { name: 'app', uid: 4002 } },
    look('id -u', asApp),
    { user: { name: 'app', home: '/home/moved', move_home: true } },
    look('echo $HOME', asApp),
    { raw: 'usermod -u 4003 app' },
    look('id -u', asApp),
    { user: { name: 'app', state: 'absent' } },
    { user: { name: 'app' } },
    look('true', asApp),
  ])
  t.strictSame(outputs(job, box), ['4001', '4002', '/home/moved', '4003', ''])
  t.equal(await machine.run('pgrep -u app; true'), '', 'a job leaves no process of that user')
  for (const executor of ['ssh', 'ansible']) {
    t.equal((await execute(box, 'id -un', { become_user: 'app', executor })).stdout, 'app', `by ${executor}`)
    t.equal(await machine.run('pgrep -u app; true'), '', `nor does a command by ${executor}`)
  }
})

await t.test('a step sees what a fresh sudo would, with one login for all users', async (t) => {
  await machine.run("useradd -m admin; echo 'admin ALL=(ALL) NOPASSWD: ALL' > /etc/sudoers.d/admin")
  await machine.run(
    "echo 'session required pam_env.so' >> /etc/pam.d/sudo; echo 'session required pam_limits.so' >> /etc/pam.d/sudo",
  )
  const host = onMachine({ ansible_user: 'admin' })
  const state = 'echo $(id -Gn) ${COLOUR:-none} ${KEPT:-none} $(ulimit -c)'
  const before = logins()
  await deploy(host, [look('true'), look('true', asApp), look('true', { become: true })])
  t.equal(logins() - before, 1, 'become needs no login of its own')

  const job = await deploy(
    host,
    [
      look(state),
      { shell: 'groupadd extra; usermod -aG extra root; usermod -aG extra app' },
      look(state),
      look('id -Gn', asApp),
      { lineinfile: { path: '/etc/environment', line: 'COLOUR=blue' } },
      look(state),
      {
        shell:
          "echo KEPT=yes > /etc/sudo.env; echo 'Defaults env_file=/etc/sudo.env' >> /etc/sudoers.d/admin",
      },
      look(state),
      look('echo $COLOUR', { become: false }),
    ],
    { become: true },
  )
  t.strictSame(outputs(job, host), [
    'root none none 0',
    'root extra none none 0',
    'app extra',
    'root extra blue none 0',
    'root extra blue yes 0',
    'blue',
  ])
  await machine.run('echo COLOUR=green > /etc/environment')
  t.equal(
    (await execute(host, 'echo $COLOUR', { become: true })).stdout,
    'green',
    'also a change from outside',
  )
  await machine.run('rm /etc/sudoers.d/admin')
  t.match(
    await execute(host, 'true', { become: true }),
    { status: 3, msg: /password/i },
    'and rights that were taken',
  )
})

await t.test('facts have the true time after the zone has changed', async (t) => {
  const facts = { setup: { gather_subset: ['!all', '!min', 'date_time'] } }
  const job = await deploy(box, [
    facts,
    { file: { src: '/usr/share/zoneinfo/Asia/Tokyo', dest: '/etc/localtime', state: 'link', force: true } },
    facts,
  ])
  const time = job.return_data[box].at(-1).result.ansible_facts.ansible_date_time
  t.equal(time.tz_offset, '+0900')
  t.ok(Number(time.epoch) >= job.startat && Number(time.epoch) <= job.endat, 'the epoch is within the job')
})

await t.test('a role that locks new logins out goes on, as it does over a ControlMaster', async (t) => {
  await machine.run("useradd -m setup; echo 'setup ALL=(ALL) NOPASSWD: ALL' > /etc/sudoers.d/setup")
  const host = onMachine({ ansible_user: 'setup' })
  const lockOut = "echo 'account required pam_succeed_if.so user != setup' >> /etc/pam.d/sshd"
  const job = await deploy(host, [{ shell: lockOut, become: true }, look('id -un'), look('id -un', asApp)])
  t.strictSame(outputs(job, host), ['setup', 'app'])
  t.equal(
    (await execute(onMachine({ ansible_user: 'setup' }), 'true')).status,
    4,
    'a new login is indeed refused',
  )
})

await t.test('an expired account costs one login, and gives its reason', async (t) => {
  await machine.run('useradd -m -e 2001-01-01 former')
  const host = onMachine({ ansible_user: 'former' })
  for (const more of [{ executor: 'ssh' }, { executor: 'ssh', become: true }, { executor: 'ansible' }]) {
    const before = logins()
    t.match(
      await execute(host, 'true', more),
      { status: 4, msg: /account has expired/ },
      JSON.stringify(more),
    )
    t.equal(logins() - before, 1, 'one login')
  }
})

await t.test("a forced command's message shows behind a banner", async (t) => {
  const forced = await startMachine(
    fleet,
    'forced',
    `Banner ${fleet.path('banner')}\nForceCommand echo Log in as ubuntu; exit 142`,
  )
  t.match(await execute(addHost(forced.variables), 'true'), {
    status: 3,
    msg: /Authorised use only\nLog in as ubuntu/,
  })
})

await t.test("a raw step ends at an expired password's prompt", async (t) => {
  await machine.run('useradd -m lapsed; echo lapsed:old-password | chpasswd; chage -d 0 lapsed')
  const host = onMachine({ ansible_user: 'lapsed' })
  t.match((await deploy(host, [{ raw: 'true' }])).return_data[host].at(-1), {
    status: 4,
    msg: /password has expired/,
  })
})

await t.test('commands run under an sh that would take "--" for the command', async (t) => {
  const strict = await startMachine(fleet, 'strict')
  const standIn = fleet.write(
    'strict-sh',
    '#!/bin/bash\n[ "$2" = -- ] && exit 127\nexec bash --posix "$@"\n',
    0o755,
  )
  await strict.run(`mount --bind ${standIn} "$(readlink -f /bin/sh)"`)
  const noPython = fleet.write('no-python', '#!/bin/bash\necho "$3 none"\n', 0o755)
  const [host, bare] = [
    addHost(strict.variables),
    addHost({ ...strict.variables, ansible_python_interpreter: noPython }),
  ]
  for (const [target, executor] of [
    [host, 'ssh'],
    [host, 'ansible'],
    [bare, 'ssh'],
  ])
    t.hasStrict(
      await execute(target, '-x 2>/dev/null; echo ran', { executor }),
      { rtc: 0, stdout: 'ran' },
      executor,
    )
})

await t.test('one address behind two gateways is two hosts, for raw steps too', async (t) => {
  const behind = async (name) => {
    const { port, key } = await startSshd(fleet, name)
    const gateway = `ssh -F ${fleet.path('ssh_config')} -i ${fleet.sshd.key} -W 127.0.0.1:${port} web1`
    return addHost({
      ansible_host: 'inner',
      ansible_ssh_private_key_file: key,
      ansible_ssh_common_args: `-o ProxyCommand="${gateway}" -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null`,
    })
  }
  const [east, west] = [await behind('east'), await behind('west')]
  const where = 'basename $HOME'
  for (const [host, name] of [
    [east, 'east'],
    [west, 'west'],
  ]) {
    t.strictSame(outputs(await deploy(host, [{ name: 'look', raw: where }, look(where)]), host), [name, name])
    t.equal((await execute(host, where)).stdout, name, `a direct command for ${name}`)
  }
})

await t.test('a ControlMaster that is logged in is used', async (t) => {
  const socket = fleet.path('master')
  const { port, key, knownHosts } = machine
  fleet.spawn([
    'ssh',
    '-MN',
    '-S',
    socket,
    '-p',
    `${port}`,
    '-i',
    key,
    '-o',
    `UserKnownHostsFile=${knownHosts}`,
    'root@127.0.0.1',
  ])
  await waitFor('the master', () => fleet.has(socket))
  const host = onMachine({
    ansible_ssh_private_key_file: fleet.sshd.key,
    ansible_ssh_args: `-o ControlPath=${socket}`,
  })
  t.equal((await execute(host, 'echo in', { executor: 'ssh' })).stdout, 'in')
  t.strictSame(
    outputs(await deploy(host, [look('cut -c1-5 /proc/$PPID/comm')]), host),
    ['exed-'],
    'by a link',
  )
})

await t.test("a host that falls silent ends its step, by the keepalives of the user's config", async (t) => {
  const gate = fleet.gate('silence')
  const config = fleet.write('impatient', 'ServerAliveInterval 1\nServerAliveCountMax 2\n')
  for (const [kind, task] of Object.entries({ module: 'shell', raw: 'raw' })) {
    const relay = await Relay.start(machine.port)
    t.teardown(() => relay.close())
    const ansible_ssh_args = `-F ${config} -o HostKeyAlias=[127.0.0.1]:${machine.port}`
    const host = onMachine({ ansible_port: relay.port, ansible_ssh_args })
    const running = deploy(host, [{ [task]: `FLEET_HOST=${kind}; ${gate.cmd}` }])
    await gate.reached(kind)
    const client = await mustRun(['pgrep', '-af', `^ssh .*Port=${relay.port} `])
    t.notMatch(client, /ServerAlive/, 'ours are not put before them')
    relay.silent = true
    t.hasStrict((await running).return_data[host].at(-1), { status: 4, stopped: 'unconfirmed' }, kind)
  }
})

await t.test('where the config has no keepalives, every connection gets ours', async (t) => {
  const gate = fleet.gate('keepalives')
  for (const task of ['shell', 'raw']) {
    const host = onMachine({ ansible_ssh_args: '-F /dev/null' }, `-o SendEnv=${task}`)
    const running = deploy(host, [{ [task]: `FLEET_HOST=${task}; ${gate.cmd}` }])
    await gate.reached(task)
    t.match(await mustRun(['pgrep', '-af', `^ssh .*SendEnv=${task} `]), /ServerAliveInterval=10/, task)
    if (task === 'raw') gate.open()
    t.teardown(() => running)
  }
})

if (MINOR >= 19) {
  await t.test('ssh_agent, as a path and as auto', async (t) => {
    const [config, socket] = [fleet.read('ansible.cfg'), fleet.path('agent')]
    fleet.spawn(['ssh-agent', '-D', '-a', socket])
    await waitFor('the agent', () =>
      mustRun(['ssh-add', machine.key], { env: { SSH_AUTH_SOCK: socket } }).then(() => true),
    )
    const host = onMachine({ ansible_ssh_private_key_file: fleet.sshd.key, ansible_ssh_args: '-F /dev/null' })
    fleet.write('ansible.cfg', `${config}[connection]\nssh_agent = ${socket}\n`)
    for (const executor of ['ssh', 'ansible'])
      t.equal((await execute(host, 'echo in', { executor })).stdout, 'in', executor)

    fleet.write('ansible.cfg', `${config}[connection]\nssh_agent = auto\n`)
    for (const reading of ['first', 'second']) {
      const keyed = onMachine({
        ansible_private_key: fleet.read(machine.key),
        ansible_ssh_args: '-F /dev/null',
      })
      t.strictSame(outputs(await deploy(keyed, [look('echo in')]), keyed), ['in'], `the ${reading} reading`)
    }
    const agents = () => runProgram(['pgrep', '-f', `ssh-agent -D -s -a .*exed-run-${exed.child.pid}-`])
    await t.resolves(waitFor('the agents to end', async () => (await agents()).code === 1))
  })
}
