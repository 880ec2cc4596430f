// Several projects in one server, which all have a host named web1.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import t from 'tap'
import { createToken } from '../../packages/access/dist/index.js'
import { descendantsOf, Fleet, waitFor } from '../../packages/testkit/dist/index.js'
import { LOCAL_HOSTS, play, Repository, said, saying } from '../support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
const deliveries = []
const receiver = createServer((request, response) => {
  void json(request).then((body) => response.end(void deliveries.push(body)))
}).listen(0, '127.0.0.1')
await once(receiver, 'listening')
t.teardown(() => receiver.close())

const gate = fleet.gate('holding')
const origin = await Repository.create(fleet, 'origin', {
  'inventories/staging/hosts': '[web]\nweb1\n[web:vars]\nstage=staging\n',
  'inventories/prod/hosts': '[web]\nweb1\nweb7\n[web:vars]\nstage=prod\n',
  'group_vars/all.yml': LOCAL_HOSTS['group_vars/all.yml'],
  'site.yml': saying('{{ stage }}'),
  'hold.yml': play({ shell: `EXED_HOST={{ stage }}; ${gate.cmd}` }),
  'roles/nginx/tasks/main.yml': JSON.stringify([{ debug: { msg: '{{ playbook_dir }}' } }]),
})
fleet.write(
  'modules/where.mjs',
  `import { defineExecutor, defineTask, commandEntry, setting, Type } from '@exed/core'
export default [
  defineExecutor({
    name: 'where',
    settings: { greeting: setting.text('hello') },
    create: ({ project, settings }) => ({ operations: { async *execute({ hosts }) {
      const stdout = [settings.greeting, project.name, project.commit].join(' ')
      for (const host of hosts) yield { type: 'entry', host, entry: commandEntry({ rtc: 0, stdout, stderr: '' }) }
    } } }),
  }),
  defineTask({
    name: 'where-task', type: 'where', description: 'Says where it runs', options: Type.Object({}),
    async run({ hosts, project, report }) { report.step(hosts[0], 'where', 1, { result: { msg: project } }) },
  }),
]`,
)
const prod = { repository: origin.url, inventory: 'inventories/prod' }
fleet.conf = {
  'project.staging': { workdir: origin.url, inventory: 'inventories/staging', idle_timeout: 1 },
  'project.Prod': prod,
  'project.prod-db': { ...prod, fleet: 'prod', executor: 'where, ansible', 'where.greeting': 'hi' },
  'project.dmz': {
    workdir: origin.url,
    inventory: 'inventories/staging/hosts, inventories/prod',
    pool: 'dmz',
  },
  'webhook.chat': { url: `http://127.0.0.1:${receiver.address().port}`, secret: 'a-secret-of-some-length' },
}
const token = await fleet.token('admin', 'admin')
const exed = (await fleet.start()).as(token)
const holder = async (name, role, limits) =>
  exed.as(await createToken(fleet.path('tokens.json'), { name, role, ...limits }))
const site = (project, more) => ({ project, targets: ['web1'], playbook: 'site.yml', ...more })
const client = (args, env) => fleet.exed(args, { env: { EXED_URL: exed.url, EXED_TOKEN: token, ...env } })
const jobs = {}

await t.test('a project has a process only while it is in use', async (t) => {
  const residents = () =>
    descendantsOf(exed.child.pid).filter((pid) => {
      try {
        return readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('python')
      } catch {
        return false
      }
    })
  await exed.get('/targets')
  const before = residents()
  await exed.get('/targets', { project: 'staging' })
  const added = residents().filter((pid) => !before.includes(pid))
  t.ok(added.length > 0)
  await waitFor('its process to end', () => !residents().some((pid) => added.includes(pid)))
  t.strictSame((await exed.get('/targets', { project: 'staging' })).body, ['web1'], 'and it comes back')
})

await t.test('each has its own inventory, files and pool', async (t) => {
  for (const name of ['staging', 'prod']) {
    jobs[name] = await exed.run('/playbook', site(name, { notify: ['chat'] }))
    t.strictSame([jobs[name].project, said(jobs[name])], [name, name])
  }
  jobs.default = await exed.run('/ping', { targets: ['web1'] })
  t.equal(jobs.default.project, 'default')
  t.strictSame((await exed.get('/targets', { project: 'dmz' })).body, ['web1', 'web7'], 'two sources')
  t.strictSame((await exed.get('/playbooks', { project: 'PROD' })).body, ['hold.yml', 'site.yml'])
  t.match(await exed.get('/ping', { target: 'web7' }), {
    status: 404,
    body: { message: /others are .*prod/ },
  })
  t.match(await exed.get('/ping', { target: 'web1', project: 'prd' }), {
    status: 404,
    body: { code: 'no_such_project', message: /did you mean "prod"/ },
  })
  const jid = await exed.submit('/ping', { project: 'dmz', targets: ['web1'] })
  t.hasStrict(await exed.job(jid), { pool: 'dmz', phase: 'queued' })
  await exed.post(`/jobs/${jid}/cancel`)
})

await t.test('a role needs no _deploy.yml, and what does not exist is refused at once', async (t) => {
  const deploy = (role) => ({ project: 'staging', targets: ['web'], role })
  t.equal(said(await exed.run('/deploy', deploy('nginx'))), origin.url)
  t.match(await exed.post('/deploy', deploy('ngnix')), {
    status: 400,
    body: { message: /did you mean "nginx"/ },
  })
  t.match(await exed.post('/playbook', site('prod', { playbook: 'stie.yml' })), {
    status: 400,
    body: { message: /did you mean "site.yml"/ },
  })
})

await t.test('locks are shared within a fleet, and only there', async (t) => {
  const holding = await exed.submit('/playbook', site('prod', { playbook: 'hold.yml' }))
  await gate.reached('prod')
  t.equal((await exed.run('/playbook', site('staging'))).phase, 'done')
  t.match(await exed.post('/playbook', site('prod-db')), { status: 409, body: { jid: holding } })
  const behind = await exed.submit('/playbook', site('prod-db', { on_conflict: 'queue' }))
  t.match(await exed.job(behind), { waiting: { host: 'web1', jid: holding } })
  gate.open()
  t.equal((await exed.ended(behind)).phase, 'done')
  t.equal((await exed.run('/playbook', site('prod'))).phase, 'done')
})

await t.test('plugins learn the project, and may have settings for it', async (t) => {
  const { body } = await exed.get('/execute', { project: 'prod-db', target: 'web1', cmd: 'true' })
  t.equal(body.web1.stdout, `hi prod-db ${origin.first}`)
  const job = await exed.run('/tasks', { project: 'prod', targets: ['web1'], tasktype: 'where' })
  t.strictSame(said(job), { name: 'prod', commit: origin.first })
})

await t.test('a token reaches and sees only its projects', async (t) => {
  const reach = async (caller) => (await caller.get('/projects')).body.map(({ name }) => name)
  t.strictSame(await reach(exed), ['default', 'staging', 'prod', 'prod-db', 'dmz'])
  t.strictSame(await reach(await holder('classic', 'operator')), ['default'])
  t.strictSame(await reach(await holder('scoped', 'admin', { hosts: 'web*' })), ['default'])
  t.strictSame(await reach(await holder('allowed', 'admin', { allow: ['ping'] })), ['default'])
  await t.rejects(fleet.token('typo', 'admin', '--projects', 'prd'), /expected some of default, staging/)

  const nightly = (project) => ({ body: { cron: '@yearly', operate: 'playbook', request: site(project) } })
  t.equal((await exed.call('PUT', '/schedules/theirs', nightly('prod'))).status, 201)
  t.match(await exed.call('PUT', '/schedules/theirs', nightly('staging')), {
    status: 409,
    body: { message: /prod has/ },
  })
  const tester = exed.as(await fleet.token('tester', 'admin', '--projects', 'staging'))
  const { jid } = jobs.prod
  const attempts = {
    403: [
      ...['/targets', '/groups', '/roles', '/playbooks', '/jobs', '/schedules', '/audit'].map((path) =>
        tester.get(path, { project: 'prod' }),
      ),
      tester.get('/ping', { target: 'web1' }),
      tester.post('/playbook', site('prod')),
      tester.post('/projects/prod/sync'),
      tester.post('/inventory/refresh?project=prod'),
      tester.call('PUT', '/schedules/mine', nightly('prod')),
      tester.call('PUT', '/schedules/theirs', nightly('staging')),
    ],
    404: [
      ...['', '/events', '?follow=1'].map((rest) => tester.get(`/jobs/${jid}${rest}`)),
      ...['cancel', 'retry', 'approve'].map((verb) => tester.post(`/jobs/${jid}/${verb}`, {})),
      tester.call('DELETE', `/jobs/${jid}`),
      ...['GET', 'DELETE'].map((method) => tester.call(method, '/schedules/theirs')),
    ],
  }
  for (const [status, replies] of Object.entries(attempts))
    t.strictSame(
      (await Promise.all(replies)).map((reply) => reply.status),
      replies.map(() => Number(status)),
    )
  const projectsIn = async (path, query) => [
    ...new Set((await tester.get(path, query)).body.map(({ project }) => project)),
  ]
  t.strictSame(await projectsIn('/jobs', { detail: 1 }), ['staging'])
  t.strictSame(await projectsIn('/audit'), ['staging'])
  t.strictSame(await projectsIn('/schedules'), [])
  t.notMatch((await tester.get('/metrics')).body, /project="prod"/)
  t.notMatch((await tester.get('/targets', { project: 'prd' })).body.message, /prod/)

  const narrow = await holder('narrow', 'operator', { projects: ['prod', 'staging'], hosts: 'web:!web7' })
  t.equal((await narrow.post('/playbook', site('prod', { targets: ['web'] }))).status, 403)
  t.equal((await narrow.run('/playbook', site('staging', { targets: ['web'] }))).phase, 'done')
})

await t.test('history, audit records, metrics and webhooks name the project', async (t) => {
  const listed = (await exed.get('/jobs', { project: 'default', host: 'web1' })).body
  t.strictSame(listed, [jobs.default.jid])
  const facts = { project: 'prod', commit: origin.first }
  t.hasStrict((await exed.get('/audit', { jid: jobs.prod.jid, outcome: 'accepted' })).body, [facts])
  t.match((await exed.get('/metrics')).body, /exed_project_jobs_total\{project="prod",outcome="done"\} [1-9]/)
  const { data } = await waitFor('the webhook', () =>
    deliveries.find((one) => one.data.jid === jobs.prod.jid),
  )
  t.hasStrict(data, facts)
})

await t.test('a schedule fires in its project, on the commit of that moment', async (t) => {
  const put = ['schedules', 'put', 'often', '* * * * * *', 'playbook', 'web1', 'playbook=site.yml']
  t.equal((await client([...put, '--project', 'prod'])).code, 0)
  const commit = await origin.commit({ 'site.yml': saying('new in {{ stage }}') })
  t.match((await client(['projects', 'sync', 'prod'])).stdout, `prod is up to date, at ${commit.slice(0, 8)}`)
  const fired = async () => exed.job((await exed.get('/schedules/often')).body.last_run.jid)
  const { jid } = await waitFor('a firing', async () => [await fired()].find((job) => job.commit === commit))
  t.match((await client(['schedules'])).stdout, /often .* prod\n/)
  await exed.call('DELETE', '/schedules/often')
  t.equal(said(await exed.ended(jid)), 'new in prod')
})

await t.test('the client takes the project from a flag or the environment', async (t) => {
  t.equal((await client(['hosts', '--project', 'prod'], { EXED_PROJECT: 'staging' })).stdout, 'web1\nweb7\n')
  t.equal((await client(['hosts'], { EXED_PROJECT: 'staging' })).stdout, 'web1\n')
  t.equal((await client(['--project', 'staging', 'hosts'])).stdout, 'web1\n')
  t.match((await client(['projects'])).stdout, /^prod +main +[\da-f]{8} /m)
  t.match((await client(['jobs', 'show', jobs.prod.jid])).stdout, `in prod ${origin.first.slice(0, 8)}`)
})

await t.test('doctor goes through them all', async (t) => {
  fleet.conf = { ...fleet.conf, 'project.gone': { repository: fleet.path('nowhere') } }
  for (const name of ['project.dmz', 'project.prod-db', 'project.staging']) delete fleet.conf[name]
  const { code, stdout } = await fleet.exed(['doctor', '-c', fleet.configure()])
  t.equal(code, 1)
  t.match(stdout, /ok +git +\[prod\] main at \w{12}/)
  t.match(stdout, /ok +inventory +\[prod\] 2 hosts/)
  t.match(stdout, /git +\[gone\] .*does not appear to be a git repository[^]*\[project.gone\]/)
})
