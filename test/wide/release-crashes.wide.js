// A release is cut short before each of its commands in turn, on each host.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs'
import t from 'tap'
import { Fleet, mustRun, waitFor } from '../../packages/testkit/dist/index.js'
import { createRepository } from '../support/web-app.js'

const HOSTS = ['web1', 'web2']
const fleet = await Fleet.create()
t.teardown(() => fleet.close())
const redis = await fleet.useRedis()
fleet.addPlugin(new URL('../support/doomed-executor.js', import.meta.url))
fleet.conf.runner.executor = 'doomed'
const repository = await createRepository(fleet)
for (const version of ['v1', 'v2', 'v3', 'v4', 'bad']) await repository.commit(version)
const exed = await fleet.start()

const extra_opts = {
  giturl: repository.url,
  path: 'app',
  shared: ['log'],
  build: 'touch built',
  restart_cmd: 'test -e built && cp version ~/running && test $EXED_HOST-$(cat version) != web2-bad',
  health: { cmd: 'true' },
  keep: 2,
}
const request = (revision, more) => ({ targets: ['web'], appname: 'app', revision, extra_opts, ...more })
const ROLLBACK = request('previous', { rollback: true })
const save = (name) => mustRun(['tar', '-cf', `${name}.tar`, ...HOSTS], { cwd: fleet.dir })
function restore(name) {
  for (const host of HOSTS) rmSync(fleet.path(host), { recursive: true })
  return mustRun(['tar', '-xf', `${name}.tar`], { cwd: fleet.dir })
}
/** What is linked and what was last restarted, on every host. */
const versions = () => [
  ...new Set(
    HOSTS.flatMap((host) => ['app/current/version', 'running'].map((file) => fleet.read(`${host}/${file}`))),
  ),
]

for (const version of ['v1', 'v2']) await exed.run('/release', request(version))
await save('start')

/** Kills a real worker before that command. */
async function crash(body, commands) {
  await restore('start')
  fleet.write('fuse', `${commands}`)
  const worker = await fleet.start(['worker', '--pool', 'doomed'])
  const jid = await exed.submit('/release', { ...body, pool: 'doomed' })
  await waitFor('the crash', () => !worker.child.alive)
  rmSync(fleet.path('fuse'))
  // Spares the wait for its lease.
  await redis.command('zadd', 'exed:leases', 'xx', '0', jid)
  return exed.ended(jid)
}

/** The hosts as they are before each command of a job. A worker that dies there leaves just that. */
async function crashesOf(body) {
  await restore('start')
  mkdirSync(fleet.path('crashes'))
  await exed.run('/release', body)
  rmSync(fleet.path('noted'), { recursive: true, force: true })
  renameSync(fleet.path('crashes'), fleet.path('noted'))
  return readdirSync(fleet.path('noted')).map((_, commands) => `noted/${commands}`)
}

async function recovers(t, body, state) {
  for (const [next, allowed] of [
    [request('v3'), ['v3']],
    [request('v4'), ['v4']],
    [request('v2'), ['v2']],
    [ROLLBACK, ['v1', 'v2']],
  ]) {
    await restore(state)
    const { error } = await exed.run('/release', next)
    const [version, ...others] = versions()
    // A rollback that had gone through leaves nothing earlier to go to.
    const fine = error === '' || (body === ROLLBACK && /keeps no earlier release/.test(error))
    t.ok(fine && allowed.includes(version) && others.length === 0, `${state}, then ${next.revision}`, {
      error,
      versions: versions(),
    })
  }
}

for (const [what, body, least] of [
  ['a release', request('v3'), 20],
  ['a release that is put back', request('bad'), 25],
  ['a rollback', ROLLBACK, 10],
]) {
  await t.test(
    `after a crash anywhere in ${what}, the next job leaves all hosts on one revision`,
    async (t) => {
      const states = await crashesOf(body)
      t.ok(states.length >= least, `it can crash at ${states.length} places`)
      // A command that only reads leaves the hosts as they were.
      const contentOf = (state) => readFileSync(fleet.path(`${state}.tar`), 'latin1')
      for (const state of new Map(states.map((each) => [contentOf(each), each])).values())
        await recovers(t, body, state)

      const halfway = Math.floor(states.length * 0.6)
      await restore(states[halfway])
      const noted = versions()
      t.equal((await crash(body, halfway)).phase, 'lost')
      t.strictSame(versions(), noted, 'a real crash leaves the same')
      await save('crashed')
      await recovers(t, body, 'crashed')
    },
  )
}
