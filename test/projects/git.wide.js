// A project that follows a repository. The API and each worker have a data directory of their own.
import { readdirSync } from 'node:fs'
import t from 'tap'
import { Fleet, waitFor } from '../../packages/testkit/dist/index.js'
import { LOCAL_HOSTS, play, Repository, said, saying, showing } from '../support/repository.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
await fleet.useRedis()
const origin = await Repository.create(fleet, 'the origin', { ...LOCAL_HOSTS, 'site.yml': saying('one') })
fleet.conf['project.shop'] = { repository: origin.url, refs: 'feature/*, v*', sync_interval: 0 }
const admin = await fleet.token('admin', 'admin')
const junior = await fleet.token('junior', 'operator', '--needs-approval', '--projects', 'shop')
const own = (data_dir) => ({ runner: { data_dir } })
const workerOf = (pool) => fleet.start(['worker', '--pool', pool], own(pool))
let [api] = await Promise.all([fleet.start('api', own('api')), workerOf('default')])
api = api.as(admin)

const site = (more) => ({ project: 'shop', targets: ['web1'], playbook: 'site.yml', ...more })
const run = (more) => api.run('/playbook', site(more))
const ran = (job) => [job.commit, said(job)]
const sync = () => api.post('/projects/shop/sync')
const view = async () => (await api.get('/projects')).body.find(({ name }) => name === 'shop')
async function push(text, files, ...options) {
  const commit = await origin.commit({ 'site.yml': saying(text), ...files }, ...options)
  await sync()
  return commit
}

await t.test('a job runs the commit that was fetched, and a sync brings the next', async (t) => {
  const { project, commit, phase, warnings } = await run()
  t.strictSame([project, commit, phase, warnings], ['shop', origin.first, 'done', []])
  t.match(await view(), { ref: 'main', commit: origin.first, synced_at: Number, error: null })
  const second = await origin.commit({ 'site.yml': saying('two') })
  t.strictSame(ran(await run()), [origin.first, 'one'], 'no job waits for git')
  t.match(await sync(), { status: 200, body: { commit: second } })
  t.strictSame(ran(await run()), [second, 'two'])
})

await t.test('a job keeps its commit through a wait, an approval, a retry and a force-push', async (t) => {
  const pinned = await push('pinned')
  const waiting = await api.submit('/playbook', site({ pool: 'late' }))
  const unapproved = await api.as(junior).submit('/playbook', site({ targets: ['web2'] }))
  const rewritten = await push('rewritten', {}, '--amend')
  await origin.collectGarbage()
  await t.rejects(origin.git('cat-file', '-e', pinned), 'the repository has dropped it')

  // This worker has never seen the commit.
  await workerOf('late')
  t.strictSame(ran(await api.ended(waiting)), [pinned, 'pinned'])
  await api.post(`/jobs/${unapproved}/approve`)
  t.equal(said(await api.ended(unapproved), 'web2'), 'pinned')
  t.strictSame(ran(await api.run(`/jobs/${waiting}/retry`, { hosts: 'all' })), [pinned, 'pinned'])
  t.strictSame(ran(await run({ pool: 'late' })), [rewritten, 'rewritten'])
})

await t.test('a commit changes nothing under a job that is running, and its old tree goes', async (t) => {
  const gate = fleet.gate('running')
  const steps = play({ shell: `EXED_HOST=web1; ${gate.cmd}` }, { include_tasks: 'later.yml' })
  const later = (msg) => JSON.stringify([{ debug: { msg } }])
  await push('', { 'site.yml': steps, 'later.yml': later('before') })
  const jid = await api.submit('/playbook', site())
  await gate.reached()
  const next = await push('after', { 'later.yml': later('after') })
  t.equal(said(await run({ targets: ['web2'] }), 'web2'), 'after')
  gate.open()
  t.equal(said(await api.ended(jid)), 'before')

  const [home] = readdirSync(fleet.path('default/projects'))
  const trees = () => readdirSync(fleet.path(`default/projects/${home}/trees`))
  await waitFor('the old trees to go', () => trees().length === 1)
  t.match(trees(), [next.slice(0, 12)])
})

await t.test('what a playbook writes into its tree is not there for the next job', async (t) => {
  const steps = play(
    { stat: { path: '{{ playbook_dir }}/left' }, register: 'left' },
    { command: 'touch {{ playbook_dir | quote }}/left' },
    { debug: { msg: '{{ left.stat.exists }}' } },
  )
  await push('', { 'site.yml': steps })
  t.strictSame([said(await run()), said(await run())], [false, false])
})

await t.test('callers choose among the refs, and no others', async (t) => {
  await push('main')
  const feature = await origin.onBranch('feature/é', {
    'site.yml': saying('feature'),
    inventory: 'web1\nweb9\n',
  })
  const other = await origin.onBranch('other', { 'site.yml': saying('other') })
  await origin.git('tag', '-am', 'First', 'v1', origin.first)
  t.hasStrict(await run({ ref: 'feature/é' }), { ref: 'feature/é', commit: feature, phase: 'done' })
  t.strictSame(ran(await run({ ref: 'v1' })), [origin.first, 'one'])
  const hosts = (ref) => api.get('/targets', { project: 'shop', ref })
  t.strictSame((await hosts('feature/é')).body, ['web1', 'web9'])
  t.strictSame((await hosts('main')).body, ['web1', 'web2'])
  for (const ref of ['other', other, 'refs/heads/other']) {
    t.match(
      await api.post('/playbook', site({ ref })),
      { status: 403, body: { message: /feature\/\*/ } },
      ref,
    )
    t.equal((await hosts(ref)).status, 403)
  }
  for (const ref of ['feature/../other', 'v1/../other']) t.equal((await hosts(ref)).status, 404, ref)
  for (const ref of ['--upload-pack=x', 'v1^', 'v1 x']) t.equal((await hosts(ref)).status, 400, ref)
  t.match((await hosts('feature/e')).body, { code: 'no_such_ref', message: /did you mean "feature\/é"/ })
  t.equal((await api.get('/targets', { ref: 'main' })).status, 403, 'a workdir has no refs')
})

await t.test('a deleted branch cannot be chosen, but its jobs can be retried', async (t) => {
  const commit = await origin.onBranch('feature/brief', { 'site.yml': saying('brief') })
  const { jid } = await run({ ref: 'feature/brief' })
  await origin.git('branch', '-D', 'feature/brief')
  await origin.collectGarbage()
  t.match(await api.post('/playbook', site({ ref: 'feature/brief' })), { status: 404 })
  t.strictSame(ran(await api.run(`/jobs/${jid}/retry`, { hosts: 'all' })), [commit, 'brief'])
})

await t.test('while the repository is down, jobs run the last commit and say so', async (t) => {
  const last = await push('last')
  await origin.whileDown(async () => {
    const why = /does not appear to be a git repository/
    t.match(await sync(), { status: 503, body: { code: 'project_unavailable', message: why } })
    t.match(await view(), { commit: last, error: why })
    t.match((await api.get('/metrics')).body, 'exed_project_up_to_date{project="shop"} 0')
    t.match(await run(), { phase: 'done', commit: last, warnings: [/its last good commit/] })
    const ping = await api.get('/ping', { project: 'shop', target: 'web1' })
    t.match(ping.headers['exed-warnings'], /its last good commit/)

    await api.child.stop()
    const [restarted] = await Promise.all([fleet.start('api', own('api')), workerOf('new')])
    api = restarted.as(admin)
    t.strictSame(ran(await run({ pool: 'new' })), [last, 'last'], 'after a restart, and on a new worker')
  })
  t.match(await sync(), { status: 200, body: { error: null } })
  t.strictSame((await run()).warnings, [])
})

await t.test('submodules come at their recorded commits', async (t) => {
  const inner = await Repository.create(fleet, 'inner', { text: 'recorded' })
  const tasks = JSON.stringify([{ debug: { msg: "{{ lookup('file', role_path + '/in ner/text') }}" } }])
  const role = await Repository.create(fleet, 'role', { 'tasks/main.yml': tasks })
  await role.git('submodule', 'add', '-q', inner.url, 'in ner')
  await role.commit()
  await origin.git('submodule', 'add', '-q', '../role', 'roles/shared')
  await inner.commit({ text: 'later' })
  await push('submodules')
  const job = await api.run('/deploy', { project: 'shop', targets: ['web1'], role: 'shared' })
  t.equal(said(job), 'recorded')
})

await t.test('LFS files are lent with their commit', async (t) => {
  await origin.useLfs()
  const commit = await push('', {
    'site.yml': showing('a.bin', 'b.bin'),
    'a.bin': 'first',
    'b.bin': 'second',
  })
  await origin.whileDown(async () => {
    await workerOf('large')
    t.strictSame(ran(await run({ pool: 'large' })), [commit, 'first, second'])
  })
})
