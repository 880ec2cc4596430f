import { readdirSync } from 'node:fs'
import { Fleet, mustRun, startMachine } from '@exed/testkit'
import t from 'tap'
import { filesBelow, textIfThere } from '../../../test/support/files.js'
import { play, said } from '../../../test/support/repository.js'

const [LOGIN, PHRASE, CLOUD] = [`l0gin 'pä$$" {{ 1 }}`, 'an 0pen sesame', 'cl0ud-key/with=signs']
const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const machine = await startMachine(fleet, 'machine', 'PasswordAuthentication yes')
await machine.run(`useradd -m -s /bin/sh ann && chpasswd < ${fleet.write('accounts', `ann:${LOGIN}\n`)}
echo 'Defaults timestamp_timeout=0\nann ALL=(root) ALL' > /etc/sudoers.d/ann`)

const program = (name, file) => fleet.write(name, `#!/bin/sh\ncat '${file}'\n`, 0o755)
const login = fleet.write('secrets/login', `\uFEFF${LOGIN}\r\n`)
const locked = fleet.write('secrets/locked', fleet.read(machine.key), 0o600)
await mustRun(['ssh-keygen', '-q', '-p', '-a', '1', '-N', PHRASE, '-f', locked])
const variables = { ...machine.variables, ansible_user: 'ann', ansible_ssh_private_key_file: undefined }
fleet.write('site/hosts.json', JSON.stringify({ all: { hosts: { web1: variables } } }))
fleet.write('site/ansible.cfg', '[defaults]\ninterpreter_python = /usr/bin/python3\n')
fleet.write(
  'site/root.yml',
  play({ command: 'id -un', become: true, register: 'id' }, { debug: { msg: '{{ id.stdout }}' } }),
)
fleet.write('site/env.yml', play({ debug: { msg: "is {{ lookup('env', 'CLOUD_KEY') }}" } }))
fleet.write(
  'site/cloud',
  `#!/bin/sh
[ "$CLOUD_KEY" = '${CLOUD}' ] || { echo "the key $CLOUD_KEY is refused" >&2; exit 1; }
echo '{"all": {"hosts": ["web1"]}, "_meta": {"hostvars": {}}}'`,
  0o755,
)
for (const id of ['dev', 'prod']) {
  const password = fleet.write(`secrets/vault-${id}`, `${id} vault w0rd\n`)
  const file = fleet.write(`vaulted/group_vars/all/${id}.yml`, `${id}: opened\n`)
  await mustRun(['ansible-vault', 'encrypt', '--vault-id', `${id}@${password}`, file])
}
fleet.write('vaulted/inventory', 'web1\n')
fleet.write(
  'vaulted/site.yml',
  // From 2.22 on, Ansible itself hides what was vaulted, unless it has been altered.
  play({
    debug: {
      msg: `{{ dev | upper }} {{ prod | upper }} {{ lookup('file', '${fleet.path('secrets/vault-dev')}') }}`,
    },
  }),
)

const site = { workdir: 'site', inventory: 'hosts.json' }
const projects = {
  passwords: {
    ...site,
    ssh_password_file: login,
    become_password_file: program('secrets/ask', fleet.write('secrets/plain', `${LOGIN}\n`)),
  },
  none: site,
  phrase: { ...site, sshkey: locked, sshkey_passphrase_file: fleet.write('secrets/phrase', `${PHRASE}\n`) },
  stored: { ...site, sshkey: program('secrets/get-key', machine.key) },
  wrong: { ...site, sshkey: locked, sshkey_passphrase_file: login },
  sealed: {
    ...site,
    ssh_password_file: fleet.write('secrets/sealed', '#!/bin/sh\necho "Vault is sealed" >&2; exit 2', 0o755),
  },
  cloud: {
    workdir: 'site',
    inventory: 'cloud',
    environment_file: fleet.write('secrets/env', `# The cloud\r\nexport CLOUD_KEY="${CLOUD}"\r\n`),
  },
  stale: {
    workdir: 'site',
    inventory: 'cloud',
    environment_file: fleet.write('secrets/old', 'CLOUD_KEY=expired-k3y\n'),
  },
  marked: {
    workdir: 'vaulted',
    vault_password_file: fleet.write('secrets/marked', '\uFEFFdev vault w0rd\r\n'),
  },
  pasted: { ...site, ssh_password_file: fleet.write('secrets/pasted', `${LOGIN}\u200B\n`) },
  profile: { ...site, environment_file: fleet.write('secrets/profile', '\n\nexport PATH=$PATH:/opt/bin\n') },
  vaulted: {
    workdir: 'vaulted',
    vault_password_file: `dev@${fleet.path('secrets/vault-dev')}, prod@${program('secrets/get-vault', fleet.path('secrets/vault-prod'))}`,
  },
}
for (const [name, keys] of Object.entries(projects)) fleet.conf[`project.${name}`] = keys
// Kept from the keys of whoever runs the tests.
fleet.env = { SSH_AUTH_SOCK: '' }
const redis = await fleet.useRedis()
const exed = await fleet.start('up', { auth: { secret_key: 'k'.repeat(40) } })

async function execute(project, cmd, more) {
  const { body } = await exed.get('/execute', { project, target: 'web1', cmd, ...more })
  return body.web1 ?? body
}
const run = (project, playbook, more) =>
  exed.run('/playbook', { project, targets: ['web1'], playbook, ...more })

await t.test('passwords come from a file or a program, and are masked', async (t) => {
  t.match(await execute('passwords', 'id -un', { executor: 'ssh' }), { stdout: 'ann' })
  t.match(await execute('passwords', 'id -un', { become: true }), { stdout: 'root' })
  t.equal(said(await run('passwords', 'root.yml')), 'root')
  t.match(await execute('passwords', `cat ${fleet.path('accounts')}`), { stdout: 'ann:********' })
})

await t.test("another project does not get in by that project's login", async (t) => {
  for (const executor of ['ssh', 'ansible'])
    t.match(await execute('none', 'true', { executor }), { status: 4, msg: /Permission denied/ }, executor)
})

await t.test('a key may have a passphrase, or come from a program', async (t) => {
  for (const project of ['phrase', 'stored']) {
    for (const executor of ['ssh', 'ansible'])
      t.match(await execute(project, 'id -un', { executor }), { stdout: 'ann' }, `${project}, ${executor}`)
  }
  t.match(await execute('none', 'true'), { status: 4 })
})

await t.test('a credential that cannot be had says why', async (t) => {
  t.match(JSON.stringify(await execute('wrong', 'true')), /the passphrase is wrong/)
  t.match(
    JSON.stringify(await execute('sealed', 'true')),
    /ssh_password_file .*exited with 2: Vault is sealed/,
  )
})

await t.test('a request brings its own become password, which is kept for no other', async (t) => {
  t.equal(said(await run('phrase', 'root.yml', { become_password: LOGIN })), 'root')
  const asRoot = { project: 'phrase', targets: ['web1'], cmd: 'id -un', become: true }
  const job = await exed.run('/execute', { ...asRoot, become_password: LOGIN })
  t.match(job.return_data.web1, [{ stdout: 'root' }])
  t.notMatch(JSON.stringify(job), /l0gin/)
  t.match(await execute('phrase', 'id -un', { become: true }), { status: 3, msg: /Missing sudo password/ })
  t.match(said(await run('phrase', 'root.yml')), /Missing sudo password/)
  t.match(said(await run('phrase', 'root.yml', { become_password: 'not it' })), /Incorrect sudo password/)

  const bin = new URL('../../../bin/exed', import.meta.url).pathname
  const asking = `${bin} run web1 --project phrase -bK -- id -un < ${fleet.path('secrets/plain')}`
  t.equal(await mustRun(['sh', '-c', asking], { env: { EXED_URL: exed.url } }), 'root\n')
})

await t.test("an environment reaches its project's inventory and lookups, and no other's", async (t) => {
  t.equal(said(await run('cloud', 'env.yml')), 'is ********')
  t.equal(said(await run('none', 'env.yml')), 'is ')
  const { status, body } = await exed.get('/targets', { project: 'stale' })
  t.match([status, body.message], [503, /the key \*{8} is refused/])
})

await t.test('vault ids each have their password', async (t) => {
  t.match(said(await run('vaulted', 'site.yml')), /^OPENED OPENED (\*{8}|\$REDACTED\$)$/)
})

await t.test('what is wrong with the way a file was written is named', async (t) => {
  const { error, warnings } = await run('marked', 'site.yml')
  t.match(`${error} ${warnings.join()}`, /vault_password_file \S+marked has a byte-order mark \(U\+FEFF\)/)
  t.match(
    JSON.stringify(await execute('pasted', 'true')),
    /ssh_password_file \S+pasted: it has a zero-width space/,
  )
  t.match((await execute('profile', 'true')).message, /environment_file \S+profile, line 3: PATH has a "\$"/)
})

await t.test('doctor names it too', async (t) => {
  const lines = Object.entries({
    workdir: 'vaulted',
    vault_password_file: fleet.write('secrets/wide', Buffer.from('\uFEFFw0rd', 'utf16le')),
  })
  const conf = `[runner]\nredis_url = ${redis.url}\n[ansible]\n${lines.map((pair) => pair.join(' = ')).join('\n')}`
  const { stdout } = await fleet.exed(['doctor', '-c', fleet.write('doctor.conf', conf)])
  t.match(stdout, /warning +ansible +vault_password_file \S+wide is saved as UTF-16LE/)
})

await t.test('none of them is in Redis, the log, a temporary file or an argument', async (t) => {
  await redis.command('config', 'set', 'rdbcompression', 'no')
  await redis.command('--rdb', fleet.path('dump.rdb'))
  const keyLine = fleet.read(machine.key).split('\n')[4]
  const places = {
    redis: fleet.read('dump.rdb'),
    log: exed.child.stdout,
    files: filesBelow(fleet.path('tmp')).map(textIfThere).join(),
    arguments: readdirSync('/proc')
      .filter(Number)
      .map((pid) => textIfThere(`/proc/${pid}/cmdline`))
      .join(),
  }
  t.match(places.redis, 'root.yml')
  for (const [name, text] of Object.entries(places)) {
    const secrets = [LOGIN, PHRASE, CLOUD, 'expired-k3y', 'vault w0rd', keyLine]
    t.strictSame(
      secrets.filter((secret) => text.includes(secret)),
      [],
      name,
    )
  }
})
