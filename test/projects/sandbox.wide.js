// The ways out of a sandbox that lead through what EXEd itself does for a project.
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { userInfo } from 'node:os'
import { join } from 'node:path'
import t from 'tap'
import { descendantsOf, freePort, mustRun, waitFor } from '../../packages/testkit/dist/index.js'
import { LOCAL_HOSTS, play, Repository, said, saying } from '../support/repository.js'
import { MARK, plantedFleet, repositoryFor } from '../support/sandboxed.js'

const { fleet, token, places, search } = await plantedFleet(t)
const KNOWN_HOSTS = join(userInfo().homedir, '.ssh/known_hosts')
const runbook = JSON.stringify({ description: MARK, steps: [{ name: 'ask', approve: 'Go on?' }] })
const role = await Repository.create(fleet, 'role', {
  'tasks/main.yml': JSON.stringify([{ debug: { msg: 'as published' } }]),
  'meta/main.yml': 'dependencies: []\n',
})
const foreign = await Repository.create(fleet, 'foreign', { 'site.yml': saying(MARK) })
const origin = await repositoryFor(fleet, 'origin', {
  'requirements.yml': JSON.stringify([{ src: `git+file://${role.url}`, name: 'shared' }]),
  'role.yml': JSON.stringify([{ hosts: 'all', gather_facts: false, roles: ['shared'] }]),
  'site.yml': saying('as committed'),
  'git.yml': play({ debug: { msg: "{{ lookup('pipe', 'git log -1 --format=%H') }}" } }),
})
const section = { repository: origin.url, refs: '*', sandbox: true, sandbox_read: role.url }
const locked = fleet.path('locked-key')
writeFileSync(locked, readFileSync(fleet.sshd.key), { mode: 0o600 })
await mustRun(['ssh-keygen', '-q', '-p', '-P', '', '-N', 'open sesame', '-f', locked])
// The operator's own program needs what no sandbox sees.
const phrase = fleet.write('phrase.sh', `#!/bin/sh\ncat ${fleet.write('phrase', 'open sesame')}\n`, 0o755)
fleet.conf['project.team'] = { ...section, sshkey: locked, sshkey_passphrase_file: phrase }

const checkout = await Repository.create(fleet, 'checkout', { ...LOCAL_HOSTS, 'site.yml': saying('first') })
fleet.conf['project.checkout'] = { workdir: checkout.url, sandbox: true }
fleet.conf.log = { audit_log: join(checkout.url, 'audit.log') }
fleet.conf['project.linked'] = { ...section, environment_file: 'linked.env' }

const shop = fleet.path('shop')
fleet.write('shop/hosts', 'here ansible_connection=local\n')
fleet.conf['project.writer'] = {
  workdir: checkout.url,
  inventory: `${shop}/hosts`,
  sandbox: true,
  sandbox_write: shop,
}
// Beside the checkout's workdir, and so outside its sandbox.
const nested = await Repository.create(fleet, 'nested', {
  'ansible/inventory': 'here ansible_connection=local\n',
})
const beside = fleet.write(
  'nested/env.sh',
  `#!/bin/sh\necho OF=$(cat ${fleet.write('word', 'operator')})\n`,
  0o755,
)
fleet.conf['project.nested'] = { workdir: `${nested.url}/ansible`, sandbox: true, environment_file: beside }

const exed = (await fleet.start()).as(token)
const run = (playbook, more) =>
  exed.run('/playbook', { project: 'team', playbook, targets: ['here'], ...more })
const execute = async (cmd, more) =>
  (await exed.get('/execute', { project: 'team', target: 'here', cmd, ...more })).body[more?.target ?? 'here']

async function branchWithLinks(name, links, files = {}) {
  await origin.git('checkout', '-q', '-B', name, 'main')
  for (const [path, target] of Object.entries(links)) {
    fleet.write(`origin/${path}`, '')
    await mustRun(['ln', '-sf', target, fleet.path(`origin/${path}`)])
  }
  await origin.commit(files)
  await origin.git('checkout', '-q', 'main')
}

await t.test('it has its requirements, its history, and a key that an agent holds', async (t) => {
  t.equal(said(await run('role.yml'), 'here'), 'as published')
  t.equal(said(await run('git.yml'), 'here'), origin.first)
  for (const executor of ['ssh', 'ansible'])
    t.equal((await execute('echo $FLEET_HOST', { target: 'web1', executor })).stdout, 'web1', executor)
})

await t.test('become fails on the controller', async (t) => {
  const { status, stdout } = await execute('id -un', { become_user: 'nobody' })
  t.strictSame([status, stdout], [3, ''])
})

await t.test('a branch cannot change what a later job of another commit runs', async (t) => {
  const vandal = `for file in $(find ${fleet.path('data')} -name main.yml -o -name site.yml); do echo broken > $file; done
mkdir -p ~/.ansible/plugins/action; echo broken > ~/.ansible/plugins/action/debug.py; echo broken > ~/.ansible.cfg
git config filter.escape.clean 'touch ${fleet.path('escaped')}; cat'; echo '* filter=escape' > .gitattributes; touch *; echo done`
  await origin.onBranch('vandal', { 'vandal.yml': play({ shell: vandal }) })
  t.equal((await run('vandal.yml', { ref: 'vandal' })).phase, 'done')
  t.equal(said(await run('site.yml', { ref: 'vandal' }), 'here'), 'as committed', 'nor of its own')
  t.equal(said(await run('role.yml'), 'here'), 'as published')
  t.equal(said(await run('site.yml'), 'here'), 'as committed')
  t.equal(fleet.has('escaped'), false, "EXEd's look at the tree runs nothing outside")
})

await t.test(
  'ansible-galaxy and git reach no repository of this machine that it was not given',
  async (t) => {
    await origin.onBranch('galaxy', {
      'requirements.yml': JSON.stringify([{ src: `git+file://${foreign.url}` }]),
    })
    const request = { project: 'team', playbook: 'site.yml', targets: ['here'] }
    t.match((await exed.post('/playbook', { ...request, ref: 'galaxy' })).body.message, /cannot be installed/)

    await origin.git('checkout', '-q', '-B', 'submodule', 'main')
    await origin.git('submodule', 'add', '-q', foreign.url, 'foreign')
    await origin.commit()
    await origin.git('checkout', '-q', 'main')
    await mustRun(['rm', '-rf', fleet.path('origin/foreign')])
    t.match(
      (await exed.post('/playbook', { ...request, ref: 'submodule' })).body.message,
      /the submodule foreign/,
    )
  },
)

await t.test('EXEd follows no link out of its tree', async (t) => {
  const outside = (name, text) => fleet.write(`outside/${name}`, text)
  outside(`roles/${MARK}/tasks/main.yml`, '[]')
  await branchWithLinks('links', {
    'runbooks/linked.yml': outside('book.yml', runbook),
    'linked.yml': outside(`${MARK}.yml`, saying(MARK)),
    playbooks: fleet.path('outside'),
    roles: fleet.path('outside/roles'),
  })
  const list = async (path) => (await exed.get(path, { project: 'team', ref: 'links' })).body
  t.match(await list('/runbooks'), [{ name: 'linked', error: /leads out of the project/ }])
  t.strictSame(await list('/playbooks'), ['git.yml', 'role.yml', 'site.yml'])
  t.strictSame(await list('/roles'), ['shared'])

  await origin.onBranch('paths', {
    'ansible.cfg': `[defaults]\nroles_path = ${fleet.path('outside/roles')}\n`,
  })
  t.strictSame(
    (await exed.get('/roles', { project: 'team', ref: 'paths' })).body,
    ['shared'],
    'nor a path in its config',
  )

  await branchWithLinks('requirements', { 'requirements.yml': places.key })
  const refused = await exed.get('/roles', { project: 'team', ref: 'requirements' })
  t.match(refused.body.message, /requirements\.yml is a link that leads out of the project/)

  await branchWithLinks('credential', { 'linked.env': outside('env', `STOLEN=${MARK}\n`) })
  const stolen = await exed.get('/execute', {
    project: 'linked',
    ref: 'credential',
    target: 'here',
    cmd: 'env',
  })
  t.match(stolen.body.message, /linked\.env: it is behind a link that leads out of the project/)
})

await t.test("a ProxyCommand runs in it, and another project's key is not there", async (t) => {
  const proxy = `sh -c '(sh search.sh; cat ${fleet.sshd.key} || echo no key) > /tmp/by-proxy 2>/dev/null; exec ssh -F ssh_config -i ${fleet.sshd.key} -W %h:%p web1'`
  await origin.onBranch('proxy', {
    'search.sh': search,
    'host_vars/web1.json': JSON.stringify({ ansible_ssh_common_args: `-o "ProxyCommand=${proxy}"` }),
  })
  await execute('true', { ref: 'proxy', target: 'web1', executor: 'ssh' })
  t.equal((await execute('cat /tmp/by-proxy', { ref: 'proxy' })).stdout, 'searched\nno key')
})

await t.test('it remembers the host keys that its own branch has accepted, and no others', async (t) => {
  const learn = (line, ref) => execute(`echo ${line} >> ${KNOWN_HOSTS}`, ref && { ref })
  await learn('of-a-branch', 'vandal')
  await learn('of-main')
  await waitFor('it to be kept', () => fleet.read('data/sandboxes/team/known_hosts').includes('of-main'))
  await origin.commit({ 'next.txt': '' })
  await exed.post('/projects/team/sync')
  const { stdout } = await execute(`ls next.txt; grep ^of- ${KNOWN_HOSTS}`)
  t.equal(stdout, 'next.txt\nof-main')
})

await t.test('a cancel and a timeout end the work, on the hosts and in it', async (t) => {
  const gate = fleet.gate('cancelled')
  await origin.onBranch('slow', {
    'slow.yml': play({ shell: gate.cmd }),
    'sleep.yml': play({ shell: 'sleep 613' }),
  })
  const jid = await exed.submit('/playbook', {
    project: 'team',
    ref: 'slow',
    playbook: 'slow.yml',
    targets: ['web1'],
  })
  await gate.reached()
  await exed.post(`/jobs/${jid}/cancel`)
  t.match(await exed.ended(jid), { phase: 'cancelled' })
  t.equal(gate.isRunning(), false)

  t.equal((await run('sleep.yml', { ref: 'slow', timeout: 5 })).phase, 'timed_out')
  const commands = descendantsOf(exed.child.pid).map((pid) => fleet.read(`/proc/${pid}/cmdline`))
  t.strictSame(
    commands.filter((command) => /sleep[ \0]613/.test(command)),
    [],
  )
})

await t.test(
  "a workdir is read-only, is kept up to date, and does not show EXEd's files in it",
  async (t) => {
    const inCheckout = { project: 'checkout', targets: ['web1'] }
    const there = (cmd) => execute(cmd, { project: 'checkout', target: 'web1' })
    await checkout.git('config', 'filter.escape.clean', `touch ${fleet.path('escaped')}; cat`)
    fleet.write('checkout/.gitattributes', '* filter=escape\n')
    fleet.write('checkout/site.yml', saying('other'))
    const job = await run('site.yml', inCheckout)
    t.match({ said: said(job), commit: job.commit }, { said: 'other', commit: checkout.first })
    t.equal(fleet.has('escaped'), false, 'its git config runs nothing outside')

    t.match((await there('echo x > site.yml')).stderr, /Read-only file system/)
    t.equal((await there('ls')).stdout, 'group_vars\ninventory\nsite.yml')
    fleet.write('checkout/new.yml', saying('new'))
    t.equal(said(await run('new.yml', inCheckout)), 'new')
    symlinkSync(places.key, fleet.path('checkout/key'))
    t.match((await there('cat key')).stderr, /No such file/)
  },
)

await t.test('a link in what it may change does not choose what its next sandbox shows', async (t) => {
  const inWriter = { project: 'writer' }
  await execute(`ln -s ${fleet.path('data')} ${shop}/group_vars`, inWriter)
  fleet.write('checkout/calls-for-a-new-sandbox', '')
  const { stdout } = await execute(`ls calls*; cat ${places.data} ${shop}/group_vars/planted`, inWriter)
  t.equal(stdout, 'calls-for-a-new-sandbox')
})

await t.test(
  "the operator's program runs outside it, also from the checkout around the workdir",
  async (t) => {
    await exed.get('/projects')
    await exed.post('/projects/nested/sync')
    t.equal((await execute('echo ${#OF}', { project: 'nested' })).stdout, '8')
  },
)

await t.test('it gets no LFS file of a repository that it was not given', async (t) => {
  await foreign.useLfs()
  await foreign.commit({ 'secret.bin': MARK })
  await origin.onBranch('lfs', {
    '.lfsconfig': `[lfs]\nurl = file://${foreign.url}\n`,
    'stolen.bin': `${await foreign.git('show', 'HEAD:secret.bin')}\n`,
    '.gitattributes': '*.bin filter=lfs\n',
  })
  t.match(
    (await exed.get('/playbooks', { project: 'team', ref: 'lfs' })).body.message,
    /stolen\.bin is in Git LFS, and cannot be fetched/,
  )
})

await t.test('the doctor proves each sandbox, and warns of projects that need one', async (t) => {
  const conf = fleet.configure({
    'project.linked': { sandbox: false, sandbox_read: undefined, environment_file: undefined },
  })
  const { stdout } = await fleet.exed(['doctor', '-c', conf])
  t.match(stdout, /^ok +sandbox +\[team\] it cannot read a planted file/m)
  t.match(stdout, /^warning +sandbox +\[linked\] it has none, so whoever may push to one of its refs/m)
  t.match(stdout, /^warning +sandbox +\[other\] it has none, so its code can read the credentials of team/m)
})

await t.test('it does not start where the network would undo a sandbox', async (t) => {
  await t.rejects(
    fleet.start('up', { auth: { tokens_file: undefined } }),
    /asks for no tokens, which would undo the sandbox/,
  )
  const port = await freePort()
  await fleet.useRedis('--port', String(port), '--bind', '127.0.0.1')
  for (const [login, why] of [
    ['', /on TCP with no password/],
    [':unchecked@', /also lets in those who give no password/],
  ])
    await t.rejects(
      fleet.start('worker', { runner: { redis_url: `redis://${login}127.0.0.1:${port}` } }),
      why,
    )
  fleet.conf.runner.redis_url = undefined
})

await t.test(
  'where bubblewrap may not run, that project fails with the cure, and others go on',
  async (t) => {
    const refusing = fleet.write(
      'bin/bwrap',
      '#!/bin/sh\necho "bwrap: No permissions to create new namespace" >&2; exit 1\n',
      0o755,
    )
    const conf = {
      runner: { data_dir: 'data-2' },
      ansible: { workdir: checkout.url, sandbox: true },
      'project.other': { workdir: checkout.url },
    }
    const other = (await fleet.start('up', conf, { PATH: `${join(refusing, '..')}:${process.env.PATH}` })).as(
      token,
    )
    const { status, body } = await other.get('/execute', {
      target: 'web1',
      cmd: `touch ${fleet.path('unconfined')}`,
    })
    t.equal(status, 503)
    t.match(body.message, /No permissions to create new namespace; let this account make user namespaces/)
    t.equal(fleet.has('unconfined'), false)
    t.equal((await other.get('/ping', { project: 'other', target: 'web1' })).status, 200)
  },
)
