import t from 'tap'
import { LOCAL_HOSTS, Repository, said, saying } from '../../../test/support/repository.js'
import { atGate, phases, stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { scriptedFleet } from '../../../test/support/scripted.js'

const { fleet, redis } = await scriptedFleet(t, { local: true })
const { command, deploy, reached, begun } = stepsFor(fleet)
const playing = (name) => ({ name, operate: 'playbook', request: { targets: ['web1'], playbook: 'say.yml' } })
const twice = { steps: [playing('first'), { name: 'ask', approve: 'Go?' }, playing('second')] }
const files = { ...LOCAL_HOSTS, 'say.yml': saying('old'), 'runbooks/twice.yml': JSON.stringify(twice) }
const [origin, checkout] = await Promise.all(
  ['origin', 'checkout'].map((name) => Repository.create(fleet, name, files)),
)
fleet.conf['project.git'] = { repository: origin.url, refs: 'try/*' }
fleet.conf['project.dir'] = { workdir: checkout.url }
const startAll = () => Promise.all(['api', 'worker', 'worker'].map((kind) => fleet.start(kind)))
let [api, ...workers] = await startAll()
const killAll = (servers) => Promise.all(servers.map(({ child }) => child.stop('SIGKILL')))

await t.test('with three processes moving runs on, no step starts twice', async (t) => {
  const steps = Array.from({ length: 30 }, (_, index) => command(`s${index}`))
  writeRunbook(fleet, 'many', { steps: [...steps.slice(0, 20), { parallel: steps.slice(20) }] })
  const jids = await Promise.all(
    [1, 2, 3].map(() => api.submit('/runbook', { runbook: 'many', on_conflict: 'queue' })),
  )
  for (const jid of jids) t.equal((await api.ended(jid)).return_data.web1.length, 30)
  const names = begun()
  t.strictSame(
    [names.length, ...[0, 30, 60].map((from) => new Set(names.slice(from, from + 30)).size)],
    [90, 30, 30, 30],
  )
})

await t.test('all steps are of one commit', async (t) => {
  async function withPushBetween(project, repository) {
    const jid = await api.submit('/runbook', { project, runbook: 'twice' })
    await atGate(api, jid, 'ask')
    await repository.commit({ 'say.yml': saying('new') })
    await api.post(`/projects/${project}/sync`)
    await api.post(`/jobs/${jid}/approve`)
    return api.ended(jid)
  }
  const pinned = await withPushBetween('git', origin)
  t.strictSame([pinned.commit, said(await api.job(pinned.steps[2].jid))], [origin.first, 'old'])
  t.match(await withPushBetween('dir', checkout), {
    commit: checkout.first,
    error: `the step second failed: it is for the commit ${checkout.first}, but the workdir now has`,
  })
})

await t.test('so are a plan and the job that applies it', async (t) => {
  const plan = (project) => api.run('/playbook', { ...playing('').request, project, check: true })
  const [pinned, loose] = [await plan('git'), await plan('dir')]
  for (const repository of [origin, checkout]) await repository.commit({ 'say.yml': saying('newer') })
  await api.post('/projects/git/sync')
  const applied = await api.run(`/jobs/${pinned.jid}/apply`)
  t.strictSame([applied.commit, said(applied)], [pinned.commit, 'new'])
  t.match((await api.post(`/jobs/${loose.jid}/apply`)).body, {
    code: 'stale_plan',
    message: 'the workdir now has',
  })
})

await t.test('a run outlives every process, and Redis too', async (t) => {
  writeRunbook(fleet, 'ask', {
    steps: [command('before'), { name: 'ask', approve: 'Go?' }, command('after')],
    on_failure: [command('undo')],
  })
  const jid = await api.submit('/runbook', { runbook: 'ask' })
  await atGate(api, jid, 'ask')
  await killAll([api, ...workers, redis])
  await redis.start()
  ;[api, ...workers] = await startAll()
  await api.post(`/jobs/${jid}/approve`)
  await killAll([api])
  await reached('after')
  api = await fleet.start('api')
  t.strictSame([(await api.ended(jid)).phase, begun()], ['done', ['before', 'after']])
})

await t.test('a lost step is not repeated, and the run tidies up', async (t) => {
  const steps = [deploy('doomed', { until: fleet.path('never') }), command('later')]
  writeRunbook(fleet, 'lose', { steps, on_failure: [command('undo')], always: [command('tidy')] })
  const jid = await api.submit('/runbook', { runbook: 'lose' })
  await reached('doomed')
  await killAll(workers)
  workers = [await fleet.start('worker')]
  const job = await api.ended(jid)
  t.strictSame([job.phase, job.error], ['lost', 'the step doomed was lost: its worker stopped answering'])
  t.strictSame(
    [phases(job)[0], begun(), await redis.keys('exed:lock:*')],
    ['doomed lost', ['doomed', 'undo', 'tidy'], []],
  )
})

await t.test('an approval that nobody gives ends the run', async (t) => {
  await killAll([api, ...workers])
  const token = await fleet.token(
    'dev',
    'operator',
    '--allow',
    'runbook:twice,runbook:ask',
    '--projects',
    'default,git',
  )
  api = (await fleet.start('up', { auth: { approval_timeout: 1 } })).as(token)
  const job = await api.run('/runbook', { runbook: 'ask' })
  t.strictSame([job.phase, job.error], ['timed_out', 'the step ask timed out: nobody approved it in time'])
  t.strictSame(
    [begun(), await redis.keys('exed:lock:*')],
    [['before'], []],
    'which is no reason to undo anything',
  )

  await origin.onBranch('try/mine', { 'runbooks/twice.yml': JSON.stringify({ steps: [command('mine')] }) })
  const { status, body } = await api.post('/runbook', { project: 'git', ref: 'try/mine', runbook: 'twice' })
  t.match(
    [status, body.message],
    [403, 'cannot choose a ref'],
    'a token for one runbook cannot bring its own version',
  )
})
