import { readdirSync, readlinkSync } from 'node:fs'
import { Fleet, waitFor } from '@exed/testkit'
import t from 'tap'
import { createRepository } from '../../../test/support/web-app.js'

const fleet = await Fleet.create()
t.teardown(() => fleet.close())
const repository = await createRepository(fleet, "the repo's $(name)")
const commits = {}
for (const version of ['v1', 'v2', 'v3', 'v4']) commits[version] = await repository.commit(version)
await fleet.useRedis()
const exed = await fleet.start()

const path = `-my app's "dir" $(id)`
const HOSTS = ['web1', 'web2']
const request = (revision, extra_opts, more) => ({
  targets: ['web'],
  appname: "-my app's",
  apptype: 'common',
  revision,
  extra_opts: { giturl: repository.url, path, concurrency: 2, ...extra_opts },
  ...more,
})
const release = (...args) => exed.run('/release', request(...args))
const rollback = (revision, extra_opts) => release(revision, extra_opts, { rollback: true })
const live = () => HOSTS.map((host) => fleet.read(`${host}/${path}/current/version`)).join()
const releases = (host = 'web1') => readdirSync(fleet.path(`${host}/${path}/releases`))
const report = async () => Object.values((await release('?')).return_data).map(([entry]) => entry.result)

await t.test('it is listed, and refuses what it cannot do', async (t) => {
  t.strictSame((await exed.get('/release')).body, [{ name: 'release', type: 'common' }])
  for (const [body, message] of [
    [request('v1', { giturl: null }), /giturl is required/],
    [request(undefined), /revision is required/],
    [request('v1', { shared: ['a/../../b'] }), /shared.0 must be a path inside/],
    [request('v1', {}, { appname: '..' }), /appname must be/],
  ]) {
    t.match(await exed.post('/release', body), { status: 400, body: { message } })
  }
  t.match(await release('nope'), { phase: 'failed', error: /no branch or tag "nope"/ })
  t.match(await release('v1', { giturl: `--upload-pack=touch ${fleet.path('owned')}` }), {
    error: /cannot read the repository from web1: fatal: /,
  })
  t.match(await release('v1', {}, { targets: ['web1', 'down'] }), { hosts: { web1: 2, down: 4 } })
  t.match(await release('v1', {}, { check: true }), {
    phase: 'done',
    return_data: { web1: [{}, { return_data: /would switch/ }] },
  })
  t.strictSame([fleet.has('owned'), fleet.has(`web1/${path}`)], [false, false])
})

await t.test('a release builds, links shared paths, and has one id everywhere', async (t) => {
  const options = {
    shared: ['log', '-my files/a.env'],
    build: 'echo $EXED_COMMIT | tee -a log/builds >> ./-my\\ files/a.env',
  }
  t.strictSame((await release('v1', options)).hosts, { web1: 5, web2: 5 })
  t.equal((await release(commits.v2.slice(0, 8), options)).error, '')
  t.equal(live(), 'v2,v2')
  t.equal(
    new Set(HOSTS.map((host) => readlinkSync(fleet.path(`${host}/${path}/current`)))).size,
    1,
    'the hosts have the same release id',
  )
  for (const kept of ['log/builds', '-my files/a.env'])
    t.equal(
      fleet.read(`web1/${path}/shared/${kept}`),
      `${commits.v1}\n${commits.v2}\n`,
      `both builds wrote to ${kept}`,
    )
})

await t.test('releasing the live revision changes nothing', async (t) => {
  t.strictSame((await release('v2', { build: 'false', restart_cmd: 'false' })).hosts, { web1: 1, web2: 1 })
  t.equal(releases().length, 2, 'no release was added')
})

await t.test('a build that fails on one host switches none, and is nothing to roll back to', async (t) => {
  const job = await release('v3', { build: '[ $EXED_HOST = web1 ] || { echo no compiler >&2; exit 1; }' })
  t.strictSame(
    [job.error, live(), releases().length],
    ['web2 failed at build: no compiler; no host was switched', 'v2,v2', 2],
  )
  t.match(await rollback('v3'), { phase: 'failed', error: /keeps no release of v3/ })
})

await t.test('if putting back fails too, it says so', async (t) => {
  const job = await release('v3', { restart_cmd: '[ $EXED_HOST = web1 ]', concurrency: 1 })
  t.match(job.error, /putting back failed too on web2, so the fleet may be on mixed versions/)
  t.match(await report(), [
    { current: commits.v2, unfinished: false },
    { current: commits.v2, unfinished: true },
  ])
})

await t.test('drift is flagged, and a host that lags catches up under the same id', async (t) => {
  await release('v3', {}, { targets: ['web1'] })
  t.match(await report(), [
    { current: commits.v3, kept: [commits.v3, commits.v2, commits.v1], drift: true },
    { current: commits.v2, drift: true },
  ])
  t.strictSame((await release('v3')).hosts, { web1: 1, web2: 5 })
  const [first, second] = await report()
  t.strictSame([first.drift, first], [false, second])
})

await t.test('rollback goes back step by step, or to a named revision', async (t) => {
  const seen = []
  for (const revision of [undefined, 'previous', 'previous', commits.v3.slice(0, 7), 'v2']) {
    seen.push(`${(await rollback(revision)).phase} ${live()}`)
  }
  t.strictSame(seen, ['done v2,v2', 'done v1,v1', 'failed v1,v1', 'done v3,v3', 'done v2,v2'])
})

await t.test('cancel puts the switched hosts back', async (t) => {
  const gate = fleet.gate('cancel')
  const jid = await exed.submit(
    '/release',
    request('v4', {
      concurrency: 1,
      restart_cmd: `[ $EXED_HOST-$(cat version) != web2-v4 ] || { ${gate.cmd}; }`,
    }),
  )
  await gate.reached('web2')
  await exed.post(`/jobs/${jid}/cancel`)
  t.match(await exed.ended(jid), { phase: 'cancelled', error: /every switched host was put back/ })
  t.equal(live(), 'v2,v2')
})

await t.test('after a crash halfway, a rollback returns the fleet to what was live', async (t) => {
  const doomed = await fleet.start(['worker', '--pool', 'doomed'])
  const gate = fleet.gate('crash')
  const jid = await exed.submit(
    '/release',
    request('v4', { concurrency: 1, restart_cmd: gate.cmd }, { pool: 'doomed' }),
  )
  await gate.reached()
  doomed.child.signal('SIGKILL')
  await waitFor('the command to end', () => !gate.isRunning())
  t.strictSame([(await exed.ended(jid)).phase, live()], ['lost', 'v4,v2'])
  t.strictSame([(await rollback()).hosts, live()], [{ web1: 5, web2: 1 }, 'v2,v2'])
})

await t.test(
  "a release clears a crash's leftovers, and pruning spares the current and the previous",
  async (t) => {
    for (const leftover of [
      'repo/refs/heads/main.lock',
      '.exed/index.lock',
      '.exed/releases/half',
      'releases/half/file',
    ]) {
      fleet.write(`web1/${path}/${leftover}`, '')
    }
    fleet.write(`web1/${path}/releases/not-ours/file`, '')
    await repository.commit('v5')
    t.equal((await release('main', { keep: 1 })).error, '')
    t.strictSame([live(), releases('web1').length, releases('web2').length], ['v5,v5', 3, 2])
    t.ok(releases().includes('not-ours'), 'a directory that EXEd did not make stays')
    t.strictSame([(await rollback()).error, live()], ['', 'v2,v2'])
  },
)

await t.test('hosts that share a directory build in turn', async (t) => {
  const build = 'mkdir ../../building && sleep 0.1 && rmdir ../../building'
  t.equal((await release('v1', { path: fleet.path('together'), build })).error, '')
})
