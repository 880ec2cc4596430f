// Named credentials: who may use them, where they work, and that nothing of them is left.
import { execSync } from 'node:child_process'
import { userInfo } from 'node:os'
import { Fleet, mustRun, waitFor } from '@exed/testkit'
import t from 'tap'
import {
  ALL_SHOWN,
  MARK,
  NONE_SHOWN,
  plantCredential,
  SHOWING,
  shownBy,
} from '../../../test/support/credentials.js'
import { startDialling } from '../../../test/support/dial-out.js'
import { writeRunbook } from '../../../test/support/runbooks.js'
import { repositoryFor } from '../../../test/support/sandboxed.js'

const fleet = await Fleet.create({ web: 1 })
t.teardown(() => fleet.close())
const redis = await fleet.useRedis()
fleet.addPlugin(new URL('../../../test/plugins/scripted.js', import.meta.url))
fleet.write('playbooks/show.yml', SHOWING)
const cloud = await plantCredential(fleet)
const vault = fleet.write('lent/vault', `${MARK}-vault\n`, 0o600)
const vaulted = await mustRun(['ansible-vault', 'encrypt_string', '--vault-password-file', vault, 'opened'])
const origin = await repositoryFor(fleet, 'origin', {
  'show.yml': SHOWING,
  'open.yml': `- hosts: web1\n  gather_facts: false\n  vars:\n    word: ${vaulted}\n  tasks:\n    - command: echo {{ word | upper }}\n`,
  'pry.yml': JSON.stringify([
    { hosts: 'here', gather_facts: false, tasks: [{ shell: `cat ${fleet.path('lent')}/* | wc -c` }] },
  ]),
})
// A ControlPath of the operator's own, which every run of the project would share.
fleet.write('plain/inventory', 'web1\n')
fleet.write(
  'plain/ansible.cfg',
  fleet.read('ansible.cfg').replace('120s', `120s -o ControlPath=${fleet.path('shared')}`),
)
fleet.write(
  'cached/ansible.cfg',
  `[defaults]\nfact_caching = jsonfile\nfact_caching_connection = ${fleet.path('facts')}\n`,
)
const everywhere = 'default, boxed, plain'
Object.assign(fleet.conf, {
  ansible: { sshkey: undefined, environment_file: fleet.write('own.env', 'OWN_ZONE=own\nBOTH_ZONE=own\n') },
  'project.boxed': { repository: origin.url, sandbox: true, sandbox_read: fleet.path('lent') },
  'project.plain': { workdir: 'plain', accelerate: false, executor: 'ansible' },
  'project.other': { executor: 'scripted' },
  'project.cached': { workdir: 'cached', inventory: ',' },
  'credential.ini': { 'file.SETTINGS': fleet.write('lent/ini', 'none yet'), projects: 'cached' },
  'credential.cloud': { ...cloud, projects: `${everywhere}, other, cached` },
  'credential.vault': { vault_password_file: vault, sshkey: fleet.sshd.key, projects: 'boxed' },
  'credential.stranger': { remote_user: 'no-such-user' },
  'credential.self': {
    remote_user: userInfo().username,
    environment_file: fleet.write('self.env', 'BOTH_ZONE=self\n'),
  },
  'credential.typed': { vars_file: fleet.path('typed.yml') },
  'credential.dmz': { projects: 'default' },
})
const [root, lender] = [
  await fleet.token('root', 'admin'),
  await fleet.token('lender', 'operator', '--credentials', 'Cloud'),
]
const api = (await fleet.start('up')).as(root)
const tokenFor = async (name, role, limits) =>
  (await api.post('/tokens', { name, role, ...limits })).body.token
const operator = api.as(await tokenFor('op', 'operator'))
const [show, web1, credentials] = [
  { targets: ['all'], playbook: 'show.yml' },
  { targets: ['web1'] },
  ['cloud'],
]
const found = (command) => execSync(`${command} 2>/dev/null || true`, { encoding: 'utf8' })

await t.test('a caller needs the right, unless a step names them', async (t) => {
  const status = async (caller, more) =>
    (await caller.post('/preview', { operate: 'ping', request: { ...web1, ...more } })).status
  const narrow = api.as(await tokenFor('narrow', 'admin', { projects: ['default'] }))
  t.equal(await status(operator, { credentials }), 403)
  t.equal(await status(operator, { credentials: ['nothing'] }), 403, 'and learns no names')
  t.equal(await status(narrow, { credentials }), 403)
  t.equal(await status(api.as(lender), { credentials }), 200)
  t.equal(await status(api.as(lender), { credentials: ['cloud', 'self'] }), 403)
  t.equal(await status(api, { credentials: ['nothing'] }), 400)
  t.equal(await status(api, { credentials: ['vault'] }), 403, 'it is for another project')
  t.equal((await api.get('/ping', { target: 'web1', credentials: 'cloud' })).status, 400)
  t.match((await api.post('/execute', { ...web1, cmd: 'true', project: 'other', credentials })).body, {
    code: 'unsupported',
    message: 'executor scripted cannot use named credentials',
  })

  const step = (request) => ({
    steps: [{ name: 'a', operate: 'playbook', request: { ...show, ...request } }],
  })
  writeRunbook(fleet, 'lending', step({ targets: ['localhost'], credentials }))
  writeRunbook(fleet, 'free', {
    inputs: { as: { type: 'string' } },
    ...step({ credentials: [{ $input: 'as' }] }),
  })
  const run = await operator.run('/runbook', { runbook: 'lending' })
  t.strictSame(shownBy(await api.job(run.steps[0].jid)), ALL_SHOWN)
  t.match((await api.get('/audit', { jid: run.steps[0].jid, action: 'playbook' })).body[0].args, {
    credentials,
  })
  t.equal((await operator.post(`/jobs/${run.steps[0].jid}/retry`, { hosts: 'all' })).status, 403)
  t.equal((await operator.post('/runbook', { runbook: 'lending', credentials: ['self'] })).status, 403)
  t.match((await api.post('/runbook', { runbook: 'free', inputs: { as: 'cloud' } })).body.message, /"enum"/)
})

await t.test("they are laid in order over the project's own", async (t) => {
  t.strictSame((await api.run('/ping', { ...web1, credentials: ['cloud', 'stranger'] })).hosts, { web1: 4 })
  const msg = "{{ lookup('env', 'OWN_ZONE') }} {{ lookup('env', 'BOTH_ZONE') }} {{ db.password is defined }}"
  fleet.role('zones', [{ ping: {} }, { debug: { msg } }])
  const env = { EXED_URL: api.url, EXED_TOKEN: root }
  const args = [
    'deploy',
    'web1',
    'zones',
    '-e',
    'db=mine',
    '--credentials',
    'cloud,stranger',
    '--credentials',
    'self',
  ]
  t.match(await fleet.exed(args, { env }), { code: 0, stdout: /own self True/ })
})

await t.test('no login outlasts its job, with or without acceleration', async (t) => {
  for (const project of ['default', 'plain']) {
    const ping = { ...web1, project, executor: 'ansible' }
    t.strictSame((await api.run('/ping', { ...ping, credentials })).hosts, { web1: 1 }, project)
    t.strictSame((await api.run('/ping', ping)).hosts, { web1: 4 }, project)
  }
})

await t.test('a sandbox is handed what they hold, and never sees their files', async (t) => {
  const project = 'boxed'
  t.strictSame(shownBy(await api.run('/playbook', { ...show, project, credentials })), ALL_SHOWN)
  t.strictSame(shownBy(await api.run('/playbook', { ...show, project })), NONE_SHOWN)
  const opened = await api.run('/playbook', {
    ...web1,
    playbook: 'open.yml',
    project,
    credentials: ['vault'],
  })
  t.equal(opened.return_data.web1.at(-1).result?.stdout, 'OPENED', opened.error)
  const pried = await api.run('/playbook', { targets: ['here'], playbook: 'pry.yml', project })
  t.equal(pried.return_data.here.at(-1).result.stdout, '0')
})

await t.test('a worker that dials out uses its own, and one that lacks them runs nothing', async (t) => {
  t.match(await api.run('/playbook', { ...show, credentials: ['dmz'] }), {
    not_run: true,
    error: /has nothing in its section/,
  })
  const token = await tokenFor('dmz', 'worker', { pools: ['dmz'] })
  const worker = await startDialling(fleet, api.url, token, { conf: { 'credential.dmz': cloud } })
  t.strictSame(shownBy(await api.run('/playbook', { ...show, pool: 'dmz', credentials: ['dmz'] })), ALL_SHOWN)
  t.notMatch(worker.child.stdout, MARK)
})

await t.test('a file that is wrong says why, and quotes no secret', async (t) => {
  const attempt = () => api.run('/ping', { ...web1, credentials: ['typed'] })
  t.match(await attempt(), { not_run: true, error: /credential typed: vars_file \S+: it does not exist/ })
  for (const [text, why] of [
    [`a: b\npassword: *${MARK}\n`, /line 2: expected YAML or JSON/],
    [`PASSWORD=${MARK}\n`, /expected lines of "name: value"/],
    ['$ANSIBLE_VAULT;1.1;AES256\n6162\n', /encrypted with Ansible Vault/],
  ]) {
    fleet.write('typed.yml', text)
    t.match((await attempt()).error, why)
  }
  fleet.write('self.env', 'BOTH_ZONE=$(hostname)\n')
  const { stdout } = await fleet.exed(['doctor', '-c', fleet.configure()])
  t.match(stdout, /ok +credential cloud, for default/)
  t.match(stdout, /failure +credential .*typed: vars_file .*Vault/)
  t.match(stdout, /failure +credential self: .*line 1/)

  const text = `db:\r\n  password: ${MARK}-é\r\n`
  for (const bytes of [`\uFEFF${text}`, Buffer.from(`\uFEFF${text}`, 'utf16le')]) {
    fleet.write('typed.yml', bytes)
    const shown = shownBy(await api.run('/playbook', { ...show, credentials: ['typed'] }))
    t.strictSame([shown[1], shown[4]], ['********', `${MARK.toLowerCase()}-é`])
  }
})

await t.test('nothing is left in Redis, the logs, any process or any temporary file', async (t) => {
  const own = `grep -l -a TMPDIR=${fleet.path('tmp')} /proc/[0-9]*/environ`
  const traces = () =>
    found(`grep -l -a ${MARK} $(${own} 2>/dev/null) /dev/null`) +
    found(
      `grep -r -l -a -s ${MARK} ${fleet.path('tmp')} ${fleet.path('data')}* ${fleet.path('dmz')}* /tmp/exed-run-${api.child.pid}-*`,
    ) +
    found(`pgrep -a -f '^ssh(-agent)? .*(${fleet.dir}|exed-run-${api.child.pid}-)'`)
  await waitFor('the last processes to end', () => traces() === '').catch(() => t.equal(traces(), ''))
  t.ok((await redis.keys('exed:job:*')).length > 0)
  t.equal(found(`grep -r -l -a ${MARK} ${fleet.path('redis')}`), '', 'in all that was ever written to Redis')
  t.notMatch(api.child.stdout + api.child.stderr, MARK)
})

await t.test("no fact cache keeps a job's secrets, and short passwords in a file are masked", async (t) => {
  const kept = [
    { set_fact: { kept: '{{ db.password }}', cacheable: true }, when: 'db is defined' },
    { debug: { msg: "{{ kept | default('nothing') }}" } },
  ]
  fleet.write('cached/keep.yml', JSON.stringify([{ hosts: 'localhost', gather_facts: false, tasks: kept }]))
  const shown = async (more) =>
    shownBy(
      await api.run('/playbook', {
        project: 'cached',
        targets: ['localhost'],
        playbook: 'keep.yml',
        ...more,
      }),
    )
  t.strictSame([await shown({ credentials }), await shown()], ['********', 'nothing'])

  const words = ['Tr0ub4dor', 'Summer 26', 'S3cret', 'qu"oted', 'inXml1', 'netrc1', 'pgpass1']
  fleet.write(
    'lent/ini',
    'password=Tr0ub4dor\npass2 = Summer 26\nurl=postgres://app:S3cret@db/x\n{"token": "qu\\"oted"}\n<secret>inXml1</secret>\nlogin me password netrc1\ndb:5432:x:app:pgpass1\nuser=visible\n',
  )
  fleet.write(
    'cached/keep.yml',
    JSON.stringify([
      { hosts: 'localhost', gather_facts: false, tasks: [{ debug: { msg: [...words, 'visible'] } }] },
    ]),
  )
  t.strictSame(await shown({ credentials: ['ini'] }), [...words.map(() => '********'), 'visible'])
})
