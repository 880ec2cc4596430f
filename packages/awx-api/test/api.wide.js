import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { Repository } from '../../../test/support/repository.js'
import { stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet } from '../../../test/support/scripted.js'
import { awxOf, v2 } from './support.js'

const { fleet } = await bareFleet(t, { web: 3 })
const { command, deploy } = stepsFor(fleet)
const limit = { type: 'string', hosts: 'all', patterns: true, optional: true }
const limited = (step) => ({
  ...step,
  request: { ...step.request, targets: [{ $input: 'limit', else: 'web' }] },
})
const nested = (name, runbook, more) => ({ name, operate: 'runbook', request: { runbook }, ...more })

writeRunbook(fleet, 'deploy', {
  title: 'Deploy: C++ (EU)',
  awx_id: 7,
  awx: { organization: 'Ops', inventory: 'Prod DC' },
  extra_vars: { colour: 'blue' },
  inputs: {
    limit,
    version: { type: 'string', variable: 'app_version' },
    count: { type: 'integer', variable: 'count', minimum: 1, maximum: 5, default: 2 },
    zones: {
      type: 'array',
      items: { enum: ['a', 'b', 'c'] },
      variable: 'zones',
      optional: true,
      prefill: ['a', 'c'],
    },
    password: { type: 'string', variable: 'db_password', secret: true, optional: true },
  },
  steps: [limited(deploy('deploy'))],
})
writeRunbook(fleet, 'twin', {
  title: 'Deploy: C++ (EU)',
  awx: { organization: 'Lab' },
  inputs: {
    limit,
    others: { type: 'object', variables: true, optional: true },
    check: { type: 'boolean', default: false },
  },
  steps: [limited({ ...deploy('twin'), request: { ...deploy('twin').request, check: { $input: 'check' } } })],
})
writeRunbook(fleet, 'fails', { steps: [deploy('fails', { fail: ['web1'] })] })
writeRunbook(fleet, 'mend', { steps: [command('mend')] })
writeRunbook(fleet, 'rollout', {
  awx_id: 12,
  steps: [
    nested('first', 'fails'),
    nested('mend', 'mend', { after: { failure: ['first'] } }),
    nested('never', 'mend', { after: { success: ['first'] } }),
    { ...command('plain'), after: { success: ['mend'] } },
  ],
})
writeRunbook(fleet, 'gated', { steps: [{ name: 'gate', approve: 'Go ahead?' }, nested('then', 'mend')] })
fleet.write('elsewhere/hidden.yml', JSON.stringify({ awx_id: 99, steps: [command('hidden')] }))

fleet.conf['project.other'] = { runbooks: fleet.path('elsewhere') }
const saying = (word) => ({
  'runbooks/branch.yml': JSON.stringify({ steps: [command('say', `echo ${word}`)] }),
})
const repository = await Repository.create(fleet, 'repository', saying('main'))
const onNext = await repository.onBranch('next', saying('next'))
fleet.conf['project.git'] = { repository: repository.url, ref: 'main', refs: 'next' }
fleet.conf.ansible = { workdir: fleet.dir }
fleet.conf['callback.good'] = { runbook: 'mend', key_file: fleet.write('key', 'a key', 0o600) }
fleet.conf['callback.unfilled'] = { runbook: 'mend', key_file: fleet.write('no-key', '') }
fleet.conf.awx = { enabled: true }
const root = await fleet.token('root', 'admin')
const ciToken = await fleet.token('ci', 'operator')
const server = (await fleet.start()).as(root)
const awx = awxOf(server)
const holder = async (name, role, limits) =>
  server.as((await server.post('/tokens', { name, role, ...limits })).body.token)
const ci = server.as(ciToken)
const launch = (template, body, caller = server) => caller.post(v2(`${template}/launch`), body)
const [DEPLOY, TWIN] = ['job_templates/7', `job_templates/${encodeURI('Deploy: C[+][+] (EU)')}++Lab`]
const VERSION = { extra_vars: { app_version: '1' } }
const stepOf = async (job) => server.job((await server.job(job.exed.jid)).steps[0].jid)
const countOfJobs = async () => (await server.get('/jobs')).body.length

await t.test('who is let in', async (t) => {
  const stranger = server.as(undefined)
  const basic = (password) => ({ authorization: `Basic ${btoa(`anyone:${password}`)}` })
  t.match((await stranger.get('/api/')).body, { current_version: '/api/v2/' })
  t.match((await stranger.get(v2('ping'))).body, { version: '24.6.1' })
  t.equal((await stranger.call('HEAD', '/api/o/')).status, 404)
  for (const headers of [{}, basic('wrong'), basic('')])
    t.match(await stranger.get(v2('jobs'), {}, headers), {
      status: 401,
      body: { detail: String },
      headers: { 'www-authenticate': /^Bearer/ },
    })
  t.match((await stranger.get(v2('me'), {}, basic(ci.token))).body.results, [
    { username: 'ci', is_superuser: false },
  ])
  t.equal((await stranger.get('/jobs', {}, basic(root))).status, 401, 'no other route takes Basic auth')
  t.match(await stranger.post(v2('tokens'), {}, basic(ci.token)), { status: 201, body: { token: ci.token } })
  t.equal((await stranger.post(v2('tokens'), { scope: 'read' }, basic(ci.token))).status, 400)
})

await t.test('templates are found as in AWX', async (t) => {
  const names = async (query, path = 'job_templates') =>
    (await awx.list(path, query)).map(({ exed }) => exed.runbook)
  const [ops] = await awx.list('organizations', { name: 'Ops' })
  t.strictSame(await names({ name: 'Deploy: C++ (EU)' }), ['deploy', 'twin'])
  t.strictSame(await names({ name: 'Deploy: C++ (EU)', organization: ops.id }), ['deploy'])
  t.strictSame(await names({ or__id: 7, or__name: 'mend' }), ['deploy', 'mend'])
  t.strictSame(await names({ name__icontains: 'E', not__organization__name: 'Default', order_by: '-id' }), [
    'twin',
    'deploy',
  ])
  t.strictSame(await names({ search: 'ROLL' }, 'unified_job_templates'), ['rollout'])
  t.hasStrict(await awx.read(v2('job_templates'), { page_size: 2, page: 2 }), {
    count: 6,
    next: '/api/v2/job_templates/?page=3&page_size=2',
    previous: '/api/v2/job_templates/?page=1&page_size=2',
  })
  t.equal((await awx.read(v2(TWIN))).exed.runbook, 'twin')
  for (const [path, status, detail] of [
    [v2('job_templates/9999'), 404, 'No JobTemplate matches the given query.'],
    [v2('job_templates/12'), 404, 'No JobTemplate matches the given query.'],
    [`${v2('job_templates')}?page=9`, 404, 'Invalid page.'],
    [`${v2('job_templates')}?constructor=1`, 400, "JobTemplate has no field named 'constructor'"],
    [v2(TWIN.replace('++Lab', '')), 409, /deploy of default and twin of default have the same name/],
    [v2('constructor'), 404, /^Not found/],
  ])
    t.match(await server.get(path), { status, body: { detail } }, path)

  t.hasStrict(await awx.read(v2(`${DEPLOY}/launch`)), {
    can_start_without_user_input: false,
    variables_needed_to_start: ['app_version'],
    ask_limit_on_launch: true,
    ask_variables_on_launch: false,
    defaults: { limit: 'web', job_type: 'run', inventory: { name: 'Prod DC' } },
  })
  t.hasStrict((await awx.read(v2(`${DEPLOY}/survey_spec`))).spec, [
    { variable: 'app_version', type: 'text', required: true },
    { variable: 'count', type: 'integer', required: false, default: 2, min: 1, max: 5 },
    { variable: 'zones', type: 'multiselect', choices: ['a', 'b', 'c'], default: 'a\nc' },
    { variable: 'db_password', type: 'password' },
  ])
})

await t.test('two runbooks with one number are refused, and doctor says so', async (t) => {
  const copy = writeRunbook(fleet, 'copy', { awx_id: 7, steps: [command('copy')] })
  t.match(await launch(DEPLOY, VERSION), {
    status: 409,
    body: { detail: /copy of default and deploy of default/ },
  })
  t.match(await fleet.exed(['doctor', '-c', fleet.configure()]), {
    code: 1,
    stdout:
      /failure +awx .*the same number, 7[^]*ok +callback +good, at [^]*failure +callback .*no-key is empty/,
  })
  rmSync(copy)
})

await t.test('a launch that cannot be honoured makes no job', async (t) => {
  const before = await countOfJobs()
  const answers = (more) => ({ extra_vars: { app_version: '1', ...more } })
  for (const [template, body, expected] of [
    [DEPLOY, answers({ count: 9 }), { variables_needed_to_start: [/^'count' .*5/] }],
    [DEPLOY, answers({ zones: ['z'] }), { variables_needed_to_start: [/^'zones'/] }],
    [DEPLOY, { extra_vars: 'not: [valid' }, { extra_vars: [/^Cannot parse/] }],
    [DEPLOY, { extra_vars: '- a' }, { extra_vars: [/not a dictionary/] }],
    [DEPLOY, { ...VERSION, limit: ['web1'] }, { limit: ['Not a valid string.'] }],
    [DEPLOY, { ...VERSION, limit: 'wbe1' }, { limit: [/wbe1/] }],
    [DEPLOY, { ...VERSION, inventory: 1 }, { inventory: [/Prod DC/] }],
    [DEPLOY, { ...VERSION, credentials: [3] }, { credentials: [String] }],
    [DEPLOY, { ...VERSION, scm_branch: 'next' }, { scm_branch: [/refs/] }],
    [TWIN, { extra_vars: { ansible_host: 'x' } }, { extra_vars: [/ansible_host is reserved/] }],
    [TWIN, { job_type: 'scan' }, { job_type: [String] }],
    ['job_templates/mend', { limit: 'web2' }, { limit: [/more hosts/] }],
    [
      'workflow_job_templates/12',
      { limit: 'web1', extra_vars: { a: 1 } },
      { limit: [String], extra_vars: [/^Variables a are not/] },
    ],
  ])
    t.match(await launch(template, body), { status: 400, body: expected }, JSON.stringify(body))
  const asForm = { 'content-type': 'application/x-www-form-urlencoded' }
  t.equal((await server.post(v2(`${TWIN}/launch`), '{"limit": "web1"}', asForm)).status, 415)
  t.equal(await countOfJobs(), before)
})

await t.test('a launch gives its values to the run, and reports the rest', async (t) => {
  const { inventory } = await awx.read(v2(DEPLOY))
  const sent = 'app_version: "{{ x }}"\ndb_password: hunter2-hunter2\ncolour: blue\nother: 1'
  const launched = await awx.launch(DEPLOY, {
    extra_vars: sent,
    inventory,
    job_tags: 'x',
    verbosity: 0,
    limit: '',
  })
  t.strictSame(launched.ignored_fields, { job_tags: 'x', extra_vars: { other: 1 } })
  t.strictSame(JSON.parse(launched.extra_vars), {
    colour: 'blue',
    app_version: '{{ x }}',
    count: 2,
    db_password: '$encrypted$',
  })
  const job = await awx.ended(launched)
  t.match(await stepOf(job), {
    targets: ['web1', 'web2', 'web3'],
    operate_args: { extra_vars: { app_version: '{{ x }}', count: 2 } },
  })
  const seen = [
    job,
    await awx.list('jobs'),
    await awx.list(`jobs/${job.id}/job_events`),
    (await server.get('/audit')).body,
  ]
  t.notMatch(JSON.stringify(seen) + server.child.stdout, /hunter2/)
  t.match(await ci.post(job.related.relaunch), {
    status: 403,
    body: { detail: /secrets that another caller gave/ },
  })

  const dry = await awx.run(TWIN, { job_type: 'check', extra_vars: '{"limit": "web1", "ratio": 2.0}' })
  t.hasStrict(dry, { job_type: 'check', extra_vars: '{"limit":"web1","ratio":2.0}' })
  t.hasStrict(await stepOf(dry), {
    targets: ['web1', 'web2', 'web3'],
    operate_args: { check: true, extra_vars: { limit: 'web1' } },
  })
  t.strictSame((await awx.launch('job_templates/mend', { limit: 'all' })).ignored_fields, { limit: 'all' })
})

await t.test('events are only added to, and a job can be cancelled', async (t) => {
  const script = { steps: 2, more: 1, announce: true, until: fleet.path('go'), fail: ['web2'] }
  const job = await awx.launch(TWIN, { limit: 'web1,web2', extra_vars: script })
  const events = (query) => awx.list(`jobs/${job.id}/job_events`, query)
  const early = await waitFor('two steps', async () => (await events()).length === 6 && events())
  const waiting = await awx.launch(TWIN, { limit: 'web1' })
  t.hasStrict(waiting, { status: 'pending', started: null, finished: null })
  t.strictSame(
    (await awx.list('jobs', { status__in: 'pending,running', job_template: job.job_template })).map(
      ({ id }) => id,
    ),
    [job.id, waiting.id],
  )
  t.strictSame(await awx.read(waiting.related.cancel), { can_cancel: true })
  t.equal((await ci.post(waiting.related.cancel)).status, 202)
  t.hasStrict(await awx.ended(waiting), { status: 'canceled', failed: true })
  t.equal((await ci.post(waiting.related.cancel)).status, 405)

  fleet.write('go', '')
  t.hasStrict(await awx.ended(job), {
    status: 'failed',
    event_processing_finished: true,
    host_status_counts: { ok: 1, failures: 1 },
  })
  const all = await events()
  t.strictSame(all.slice(0, 6), early)
  t.strictSame(await events({ id__gt: early.at(-1).id }), all.slice(6))
  t.strictSame(
    all.slice(1).map(({ start_line }) => start_line),
    all.slice(0, -1).map(({ end_line }) => end_line),
  )
  t.hasStrict(all.at(-1), {
    event: 'playbook_on_stats',
    event_data: { failures: { web2: 3 }, ok: { web1: 3 } },
  })
  t.match(await events({ event: 'runner_on_failed', task: '2' }), [
    { host_name: 'web2', stdout: /fatal: \[web2\]: FAILED! => \{"at"/ },
  ])
  const part = await awx.read(job.related.stdout, { format: 'json', start_line: 1, end_line: 2 })
  t.strictSame(part, {
    range: { start: 1, end: 2, absolute_end: all.at(-1).end_line },
    content: `${'TASK [0] '.padEnd(80, '*')}\n`,
  })
  t.match(await awx.list(`jobs/${job.id}/job_host_summaries`, { failed: true }), {
    length: 1,
    0: { host_name: 'web2', failures: 3 },
  })

  const again = await ci.post(job.related.relaunch, { hosts: 'failed' })
  t.hasStrict(again, { status: 201, body: { launch_type: 'relaunch', limit: 'web2' } })
  t.strictSame((await stepOf(await awx.ended(again.body))).targets, ['web2'])
})

await t.test('a launch that comes again with its key gets the same job', async (t) => {
  const send = () => server.post(v2('job_templates/mend/launch'), {}, { 'idempotency-key': 'once' })
  const { body } = await send()
  t.hasStrict(await send(), { status: 201, body: { id: body.id } })
  await awx.ended(body)
})

await t.test('a relaunch has the files as they are now', async (t) => {
  const says = (word) => writeRunbook(fleet, 'says', { steps: [command('say', `echo ${word}`)] })
  says('before')
  const first = await awx.run('job_templates/says')
  says('after')
  t.match(
    await awx.stdout(await awx.ended((await server.post(first.related.relaunch)).body)),
    /"stdout": "after"/,
  )
  t.hasStrict(await server.post(first.related.relaunch, { hosts: 'failed' }), {
    status: 400,
    body: { hosts: 'Cannot relaunch because previous job had 0 failed hosts.' },
  })
  t.equal((await awx.read(v2('job_templates/says/jobs'))).count, 2)
})

await t.test('a branch is a ref, where the project and the token allow one', async (t) => {
  const job = await awx.run('job_templates/branch', { scm_branch: 'next' })
  t.hasStrict(job, { scm_branch: 'next', scm_revision: onNext })
  t.match(await awx.stdout(job), '"stdout": "next"')
  const confined = await holder('confined', 'operator', { allow: ['runbook:branch'], projects: ['git'] })
  t.equal((await launch('job_templates/branch', { scm_branch: 'next' }, confined)).status, 403)
  t.equal(
    (await awxOf(confined).run('job_templates/branch', { scm_branch: 'main' })).scm_revision,
    repository.first,
  )
})

await t.test('the output of steps that run side by side is never rearranged', async (t) => {
  const gate = fleet.gate('slow')
  const parallel = [command('slow', `${gate.cmd}; echo slow`), command('quick', 'echo quick', ['web2'])]
  writeRunbook(fleet, 'both', { awx: { kind: 'job' }, steps: [{ parallel }] })
  const job = await awx.launch('job_templates/both')
  await waitFor('the quick step', async () => (await server.job(job.exed.jid)).steps[1].phase === 'done')
  t.equal(await awx.stdout(job), '')
  gate.open()
  t.match(await awx.stdout(await awx.ended(job)), /"stdout": "slow"[^]*"stdout": "quick"/)
})

await t.test('a workflow has nodes, and those have jobs', async (t) => {
  const run = await awx.run('workflow_job_templates/12')
  t.hasStrict(run, { type: 'workflow_job', status: 'successful', workflow_job_template: 12 })
  const nodes = await awx.list(`workflow_jobs/${run.id}/workflow_nodes`)
  const [first, mend, never, plain] = ['first', 'mend', 'never', 'plain'].map((name) =>
    nodes.find(({ identifier }) => identifier === name),
  )
  t.hasStrict(first, {
    failure_nodes: [mend.id],
    success_nodes: [never.id],
    summary_fields: { job: { name: 'fails', status: 'failed' } },
  })
  t.hasStrict(never, { do_not_run: true, job: null })
  const jobs = await awx.list('unified_jobs', {
    unified_job_node__workflow_job: run.id,
    order_by: 'finished',
  })
  t.strictSame(
    jobs.map(({ id, name, launch_type }) => [id, name, launch_type]),
    [
      [first.job, 'fails', 'workflow'],
      [mend.job, 'mend', 'workflow'],
      [plain.job, 'plain', 'workflow'],
    ],
  )
  t.match(await awx.stdout(jobs[0]), /fatal: \[web1\]/)
  t.match(await awx.stdout(jobs[2]), /changed: \[web1\]/)
  t.equal((await server.get(v2(`jobs/${run.id}`))).status, 404)
  t.match(await server.post(jobs[0].related.relaunch), {
    status: 400,
    body: { errors: [/relaunch the workflow/] },
  })
})

await t.test('an approval is given or denied by someone else', async (t) => {
  async function atApproval() {
    const run = await awxOf(ci).launch('workflow_job_templates/gated')
    return [
      run,
      await waitFor(
        'an approval',
        async () => (await awx.list('workflow_approvals', { status: 'pending' }))[0],
      ),
    ]
  }
  const [run, approval] = await atApproval()
  t.hasStrict(approval, {
    name: 'Go ahead?',
    can_approve_or_deny: true,
    summary_fields: { source_workflow_job: { id: run.id } },
  })
  t.equal((await awx.read(run.url)).status, 'running')
  t.match(await awx.list(`workflow_jobs/${run.id}/workflow_nodes`, { job__name: 'Go ahead?' }), [
    { related: { job: approval.url } },
  ])
  t.match(await ci.post(approval.related.approve), {
    status: 403,
    body: { detail: /^You do not have permission/ },
  })
  t.equal((await server.post(approval.related.approve)).status, 204)
  t.match(await server.post(approval.related.deny), { status: 400, body: { error: /already/ } })
  t.equal((await awx.ended(run)).status, 'successful')
  t.hasStrict(await awx.read(approval.url), {
    status: 'successful',
    summary_fields: { approved_or_denied_by: { username: 'root' } },
  })

  const [denied, question] = await atApproval()
  t.equal((await server.post(question.related.deny)).status, 204)
  t.equal((await awx.ended(denied)).status, 'failed')
  const [cancelled] = await atApproval()
  await ci.post(cancelled.related.cancel)
  t.equal((await awx.ended(cancelled)).status, 'canceled')
})

await t.test("a token's limits, freezes and the audit trail apply", async (t) => {
  const viewer = await holder('viewer', 'viewer', { projects: ['default'] })
  const narrow = await holder('narrow', 'operator', { hosts: 'web3', allow: ['runbook:twin'] })
  const [hidden, onWeb1] = [await awx.run('job_templates/99'), await awx.run('job_templates/mend')]
  for (const [caller, path] of [
    [viewer, v2('job_templates/99')],
    [viewer, hidden.url],
    [viewer, hidden.related.stdout],
    [narrow, onWeb1.url],
    [narrow, onWeb1.related.job_events],
  ])
    t.equal((await caller.get(path)).status, 404, path)
  t.equal((await awxOf(viewer).read(v2('jobs'), { id: hidden.id })).count, 0)
  t.equal((await launch(TWIN, {}, viewer)).status, 403)
  t.equal((await viewer.post(onWeb1.related.relaunch)).status, 403)
  t.equal((await launch(TWIN, { limit: 'web1' }, narrow)).status, 403)
  t.equal((await launch(DEPLOY, { ...VERSION, limit: 'web3' }, narrow)).status, 403)
  const own = await awxOf(narrow).run(TWIN, { limit: 'web3' })
  t.strictSame(
    (await awxOf(narrow).list('unified_jobs')).map(({ id }) => id),
    [own.id],
  )

  await server.call('PUT', '/freezes/now', {
    body: { reason: 'the sale', from: '2020-01-01T00:00:00Z', until: '2090-01-01T00:00:00Z' },
  })
  t.match(await launch(TWIN, {}, ci), { status: 409, body: { detail: /the sale/ } })
  await server.call('DELETE', '/freezes/now')
  const trail = (await server.get('/audit', { actor: 'narrow', action: 'runbook' })).body
  t.hasStrict(trail, [
    { outcome: 'accepted', jid: own.exed.jid },
    { outcome: 'refused' },
    { outcome: 'refused' },
  ])
})

await t.test('another API has the same numbers, and a reload switches it off', async (t) => {
  const second = (await fleet.start('api', { 'project.down': { repository: fleet.path('nowhere') } })).as(
    root,
  )
  const numbers = async (api) =>
    [await api.list('unified_job_templates'), await api.list('unified_jobs')]
      .flat()
      .map(({ id, exed }) => [id, exed])
  t.strictSame(await numbers(awxOf(second)), await numbers(awx))
  t.match(
    await second.get(v2('job_templates/9999')),
    { status: 503, body: { detail: /down/ } },
    'it may be in a project that is down',
  )
  const file = second.child.process.spawnargs.at(-1)
  writeFileSync(file, readFileSync(file, 'utf8').replace('enabled = true', 'enabled = false'))
  second.child.process.kill('SIGHUP')
  await waitFor('the reload', async () => (await second.get(v2('ping'))).status === 404)
  t.match(await second.get(v2('jobs')), { status: 404, body: { code: 'not_found' } })
})
