import { randomBytes } from 'node:crypto'
import { readlinkSync } from 'node:fs'
import { release as kernelRelease } from 'node:os'
import { AS_ROOT, CONFORMANCE, isRunning, mustRun, signal, waitFor } from '@exed/testkit'
import t from 'tap'
import { launchBrowser, openConsole } from '../../../../test/support/browser.js'
import { RELEASE, Salt } from '../../../../test/support/salt.js'
import { createRepository } from '../../../../test/support/web-app.js'

const salt = await Salt.start({ teardown: (close) => t.teardown(close) })
const { fleet } = salt
const exed = await fleet.start('up', { salt: { publish_secrets: true } })
const hosts = async (pattern) => (await exed.get('/target', { pattern })).body
const results = (job, host = 'web1') => job.return_data[host].filter(({ status }) => status)
const deploy = (role, more) => exed.run('/deploy', { targets: ['web1'], role, ...more })
const callModule = async (module, args, more) =>
  results(await exed.run('/module', { targets: ['web1'], module, args, ...more }))[0]
const execute = async (cmd, more) => (await exed.get('/execute', { target: 'web1', cmd, ...more })).body.web1
const isRoot = AS_ROOT.length === 0

await t.test('the inventory is the accepted minions, and nodegroups are its groups', async (t) => {
  t.strictSame((await exed.get('/groups')).body, {
    all: ['db1', 'down', 'web1', 'web2'],
    web: ['web1', 'web2'],
    db: ['db1'],
    others: ['web1', 'web2'],
    backends: ['db1', 'web2'],
  })
  t.strictSame(await hosts('backends:web:!web2'), ['db1', 'web1'])
  t.match(await exed.get('/ping', { target: 'wbe1' }), { status: 404 })
  t.match((await exed.get('/ping', { target: 'web:!wbe2' })).headers, {
    'exed-warnings': /wbe2.*matches no host/,
  })
  t.match(await exed.post('/playbook', { targets: ['web'], playbook: 'site.yml' }), {
    status: 400,
    body: { message: /salt cannot do playbook/ },
  })
})

await t.test('ping and facts, with one publish for all minions', async (t) => {
  const before = salt.publishes()
  t.strictSame((await exed.get('/ping', { target: 'web:db' })).body, {
    web1: { status: 1 },
    web2: { status: 1 },
    db1: { status: 1 },
  })
  await waitFor('the log', () => salt.publishes() > before)
  t.equal(
    salt.master.stderr.split('Published command').at(-1).includes('test.ping') && salt.publishes() - before,
    1,
  )
  t.strictSame((await exed.get('/facter', { target: 'db1', filter: ['rol*', 'id'] })).body.db1.facts, {
    role: 'db',
    id: 'db1',
  })
})

for (const [name, check] of Object.entries(CONFORMANCE))
  await t.resolves(check({ fleet, exed, executor: 'salt' }), name)

await t.test("a caller's text stays text, and long output keeps its start", async (t) => {
  t.match(await execute('A=1 env'), { rtc: 0, stdout: /^A=1$/m })
  t.match(await execute('echo VALUE_TRIMMED; pwd'), { stdout: `VALUE_TRIMMED\n${fleet.path('web1')}` })
  const noise = randomBytes(1_500_000).toString('base64')
  const { stdout, ...rest } = await execute(`cat ${fleet.write('noise', noise)}`)
  t.hasStrict(rest, { rtc: 0, truncated: true })
  t.ok(stdout.length > (RELEASE < 3008 ? 100_000 : 800_000) && noise.startsWith(stdout))
  t.match(
    await execute('id -un', { become_user: 'nobody' }),
    isRoot ? { stdout: 'nobody' } : { msg: /does not run as root/ },
  )
  t.match(await execute('true', { become_user: 'no-such-user' }), { status: 3, rtc: -1, msg: /unknown user/ })
})

await t.test('a deploy has an entry for each state, in the order in which they ran', async (t) => {
  const file = fleet.write('web1/site.conf', 'old\n')
  fleet.write(
    'states/site/init.sls',
    `
last:
  test.succeed_without_changes:
    - require: [file: conf]
conf:
  file.managed:
    - name: ${file}
    - contents_pillar: title
untouched:
  test.succeed_with_changes:
    - onchanges: [test: last]
`,
  )
  const title = '{{ 7 * 7 }} a=b: [é]'
  const summary = (job) => results(job).map(({ name, status }) => [name, status])
  const dry = await deploy('site', { extra_vars: { title }, check: true, diff: true })
  t.strictSame([dry.hosts.web1, fleet.read(file)], [5, 'old\n'])
  t.match(results(dry)[0].result.diff, { prepared: /^-old$/m })

  const job = await deploy('site', { extra_vars: { title } })
  t.strictSame(summary(job), [
    ['conf (file.managed)', 5],
    ['last (test.succeed_without_changes)', 1],
    ['untouched (test.succeed_with_changes)', 2],
  ])
  t.equal(fleet.read(file), `${title}\n`)
  t.notMatch(JSON.stringify(job.return_data), /-old/, 'no diff was asked for')
  t.strictSame((await deploy('site', { extra_vars: { title } })).hosts, { web1: 1 })
  t.strictSame((await exed.get('/roles')).body, ['site'])
})

await t.test("a failure has Salt's reason", async (t) => {
  fleet.write('states/broken.sls', '{{ no_such_thing.at_all }}')
  fleet.write('states/failing.sls', 'first: {test.fail_without_changes: [comment: no disk]}')
  fleet.write(
    'states/saved.sls',
    'first: test.fail_without_changes\nsecond: {test.succeed_with_changes: [onfail: [test: first], onfail_stop: false]}',
  )
  fleet.write(
    'states/long.sls',
    `noisy: {cmd.run: [name: "head -c 3000000 /dev/zero | tr '\\\\0' x; false", output_loglevel: quiet]}\nquiet: test.nop`,
  )
  for (const [role, msg] of Object.entries({
    broken: /no_such_thing/,
    missing: /No matching sls found for 'missing'/,
    failing: /no disk/,
  })) {
    const job = await deploy(role)
    t.match([job.phase, results(job)], ['failed', [{ status: 3, msg }]], role)
  }
  // 3008 no longer takes onfail_stop.
  if (RELEASE < 3008) {
    const saved = await deploy('saved')
    t.match([saved.phase, results(saved)], ['done', [{ status: 3, rescued: true }, { status: 5 }]])
  }
  const long = await deploy('long')
  t.match([long.phase, results(long)], ['failed', [{ status: 3, truncated: true }]])
  t.match(await deploy('site', { partial: 'a' }), { phase: 'failed', error: /Salt has nothing like partial/ })
})

await t.test('a cancel ends a state and what it started, and no later state runs', async (t) => {
  const gate = fleet.gate('state')
  const stubborn = JSON.stringify(`trap '' TERM; EXED_HOST=web1; ${gate.cmd}`)
  fleet.write(
    'states/slow.sls',
    `{% raw %}hang: {cmd.run: [name: ${stubborn}]}{% endraw %}\nafter: {cmd.run: [name: touch ${fleet.path('after')}]}`,
  )
  const jid = await exed.submit('/deploy', { targets: ['web1'], role: 'slow' })
  await gate.reached()
  t.match(await exed.post('/deploy', { targets: ['web'], role: 'slow' }), { status: 409 })
  t.match(
    await callModule('state.apply', { mods: 'site' }),
    { status: 3, msg: /is running as PID/ },
    'the minion refuses a second run',
  )
  await exed.post(`/jobs/${jid}/cancel`)
  const job = await exed.ended(jid)
  t.match([job.phase, results(job)], ['cancelled', [{ status: 3, stopped: /^confirmed/ }]])
  t.equal(
    (await deploy('site', { extra_vars: { title: 'next' } })).phase,
    'done',
    'the minion takes the next run',
  )
  t.strictSame([gate.isRunning(), fleet.has('after')], [false, false])
})

await t.test('a cancel is not confirmed while a child in a session of its own runs on', async (t) => {
  async function cancelled(name, redirection, submit) {
    const gate = fleet.gate(name)
    const orphan = `(setsid sleep 600 ${redirection} & echo $! > ${fleet.path(name)})`
    const jid = await submit(`EXED_HOST=web1; ${orphan}; ${gate.cmd}`)
    await gate.reached()
    const pid = Number(fleet.read(name))
    t.teardown(() => signal(pid, 'SIGKILL'))
    await exed.post(`/jobs/${jid}/cancel`)
    return [results(await exed.ended(jid)).at(-1).stopped, isRunning(pid)]
  }
  const command = (cmd) => exed.submit('/execute', { targets: ['web1'], cmd })
  const state = (cmd) => {
    fleet.write('states/orphan.sls', `{% raw %}hang: {cmd.run: [name: ${JSON.stringify(cmd)}]}{% endraw %}`)
    return exed.submit('/deploy', { targets: ['web1'], role: 'orphan' })
  }
  const silent = '>/dev/null 2>&1'
  t.strictSame(await cancelled('of-command', silent, command), ['confirmed', false])
  t.strictSame(await cancelled('of-state', '', state), ['confirmed', false])
  t.strictSame(await cancelled('untraceable', silent, state), ['unconfirmed', true])
})

await t.test('any function can be called, by admins', async (t) => {
  const [named, positional] = [{ text: 'A=1', number: '007', list: '[a]' }, ['007', '{a: b}', 'a b=c']]
  t.hasStrict((await callModule('test.arg', { ...named, _args: positional })).result.return, {
    args: positional,
    kwargs: named,
  })
  t.match(await callModule('test.arg', { _args: ['A=1'] }), { status: 3, msg: /for a keyword/ })
  t.match(await callModule('no.such'), { status: 3, msg: /not available/ })
  t.match(await callModule('cmd.run', { cmd: 'false' }), { status: 3 })
  t.match(await callModule('file.touch', { name: fleet.path('touched') }, { check: true }), { status: 2 })
  t.notOk(fleet.has('touched'))
})

await t.test('a service is started, restarted, reloaded and stopped', async (t) => {
  const name = `exed-salt-${process.pid}`
  const [state, journal] = [fleet.path('web1/service-up'), fleet.path('web1/service-journal')]
  const script = fleet.write(
    'init-script',
    `#!/bin/sh
case $1 in status) exec test -e ${state};; stop) rm ${state};; *) touch ${state};; esac
echo $1 >> ${journal}\n`,
    0o755,
  )
  await mustRun([...AS_ROOT, 'cp', script, `/etc/init.d/${name}`])
  t.teardown(() => mustRun([...AS_ROOT, 'rm', `/etc/init.d/${name}`]))
  const service = async (query) => (await exed.get('/service', { target: 'web1', name, ...query })).body.web1
  const asked = [
    { state: 0, check: 1 },
    { state: 0 },
    { state: 0 },
    { state: 2 },
    { state: 2, graceful: 1 },
    { state: 1 },
    { state: 1 },
  ]
  const answers = []
  for (const query of asked) answers.push(await service(query))
  t.strictSame(
    answers,
    [5, 5, 1, 5, 5, 5, 1].map((status) => ({ status })),
  )
  t.equal(fleet.read(journal), 'start\nrestart\nreload\nstop\n')
  for (const wanted of [0, 1])
    t.match(await service({ name: 'no-such-service', state: wanted }), { status: 3, msg: /no-such-service/ })
})

await t.test('a release, a rolling restart and slices work unchanged', async (t) => {
  const repository = await createRepository(fleet, 'repository')
  for (const version of ['v1', 'v2']) await repository.commit(version)
  const release = (revision, more) =>
    exed.run('/release', {
      targets: ['web'],
      appname: 'app',
      revision,
      extra_opts: { giturl: repository.url, path: 'app', concurrency: 2 },
      ...more,
    })
  const live = () => ['web1', 'web2'].map((host) => fleet.read(`${host}/app/current/version`))
  for (const version of ['v1', 'v2'])
    t.strictSame([(await release(version)).error, live()], ['', [version, version]])
  t.strictSame([(await release('previous', { rollback: true })).error, live()], ['', ['v1', 'v1']])
  t.equal(readlinkSync(fleet.path('web1/app/current')), readlinkSync(fleet.path('web2/app/current')))

  const note = (what) => `echo ${what} $EXED_HOST >> ${fleet.path('journal')}`
  const taskopts = { restart_cmd: note('restart'), health: { cmd: note('check') } }
  t.equal((await exed.run('/tasks', { targets: ['web'], tasktype: 'rolling-restart', taskopts })).error, '')
  t.match(fleet.read('journal'), /restart web1\ncheck web1\n.*restart web2\ncheck web2\n$/s)
  t.hasStrict(await exed.run('/execute', { targets: ['web:db'], cmd: 'true', slices: 2 }), {
    phase: 'done',
    hosts: { web1: 5, web2: 5, db1: 5 },
  })
})

await t.test('secrets are refused unless the config accepts that Salt keeps them', async (t) => {
  const wary = await fleet.start()
  const refusal = { status: 400, body: { message: /job cache.*publish_secrets/ } }
  t.match(
    await wary.post('/execute', { targets: ['web1'], cmd: 'true', secret_vars: { KEY: 'hunter22' } }),
    refusal,
  )
  t.match(
    await wary.get('/execute', { target: 'web1', cmd: 'echo https://me:hunter22@example.com' }),
    refusal,
  )

  await fleet.useRedis()
  const conf = { auth: { secret_key: 'k'.repeat(32) } }
  const [api] = await Promise.all([
    fleet.start('api', { ...conf, salt: { publish_secrets: true } }),
    fleet.start('worker', conf),
  ])
  const taskopts = { restart_cmd: `touch ${fleet.path('leaked')}` }
  const secret = { targets: ['web1'], secret_vars: { KEY: 'hunter22' } }
  t.match(
    await api.run('/execute', { ...secret, cmd: taskopts.restart_cmd }),
    { error: /publish_secrets/ },
    'by a worker too',
  )
  t.match(await api.run('/tasks', { ...secret, tasktype: 'rolling-restart', taskopts }), { phase: 'failed' })
  t.notOk(fleet.has('leaked'))
})

await t.test('the console shows a minion and a deploy, and /module is for admins', async (t) => {
  const [operator, admin] = [await fleet.token('operator', 'operator'), await fleet.token('admin', 'admin')]
  const guarded = (await fleet.start('up', { runner: { redis_url: 'embedded' } })).as(admin)
  const call = { targets: ['web1'], module: 'test.ping' }
  t.match(await guarded.as(operator).post('/module', call), { status: 403, body: { message: /for admins/ } })

  const { jid } = await guarded.run('/deploy', { targets: ['web'], role: 'failing' })
  const { page, faults, go } = await openConsole(await launchBrowser(t), guarded)
  await go(`jobs/${jid}?tab=grid`)
  await page.getByLabel('web2, first (test.fail_without_changes): failed').waitFor()
  t.match(
    (await guarded.get(`/jobs/${jid}/log`)).body,
    /TASK \[first \(test.fail_without_changes\)\]\n {2}web\[1-2\] {2}failed\n[^]*FAILURES\n {2}web\[1-2\]/,
  )
  await go('hosts/db1')
  await page.getByRole('button', { name: 'Gather now' }).click()
  await page.getByRole('complementary').getByRole('definition').getByText(kernelRelease()).waitFor()
  t.strictSame(faults, [])
})

await t.test('a project may be on Salt while the others are on Ansible', async (t) => {
  const own = Object.entries(fleet.conf.salt).map(([key, value]) => [`salt.${key}`, value])
  const mixed = await fleet.start(
    'up',
    {
      runner: { executor: 'ansible', redis_url: 'embedded', data_dir: 'mixed' },
      auth: { tokens_file: '' },
      salt: { url: 'http://127.0.0.1:1' },
      'project.minions': { executor: 'salt', ...Object.fromEntries(own) },
    },
    { PATH: process.env.PATH },
  )
  const project = 'minions'
  t.strictSame((await mixed.get('/target', { project })).body, ['db1', 'down', 'web1', 'web2'])
  t.notOk((await mixed.get('/target')).body.includes('down'), 'only Salt has that host')
  const published = salt.publishes()
  t.match(await mixed.run('/execute', { targets: ['web1'], cmd: 'true' }), { phase: 'done' })
  t.equal(salt.publishes(), published)
  t.match(await mixed.run('/execute', { project, targets: ['db1'], cmd: 'true' }), { phase: 'done', project })
  t.match(
    await mixed.post('/execute', { project, targets: ['db1'], cmd: 'true', become_password: 'hunter22' }),
    {
      status: 400,
      body: { message: /publish_secrets/ },
    },
  )
})
