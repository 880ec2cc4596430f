// The worker is killed before each command of a release in turn, on each host.
import { rmSync } from 'node:fs'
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

/** False if the job came to its end before the fuse did. */
async function crash(body, commands) {
  await restore('start')
  fleet.write('fuse', `${commands}`)
  const worker = await fleet.start(['worker', '--pool', 'doomed'])
  const jid = await exed.submit('/release', { ...body, pool: 'doomed' })
  await waitFor('the crash or the end', async () => !worker.child.alive || (await exed.job(jid)).state !== 1)
  rmSync(fleet.path('fuse'))
  const crashed = !worker.child.alive
  await worker.child.stop()
  // Spares the wait for its lease.
  await redis.command('zadd', 'exed:leases', 'xx', '0', jid)
  await exed.ended(jid)
  return crashed
}

for (const [what, body, least] of [
  ['a release', request('v3'), 20],
  ['a release that is put back', request('bad'), 25],
  ['a rollback', ROLLBACK, 10],
]) {
  await t.test(
    `after a crash anywhere in ${what}, the next job leaves all hosts on one revision`,
    async (t) => {
      let commands = 0
      while (await crash(body, commands)) {
        await save('crashed')
        for (const [next, allowed] of [
          [request('v3'), ['v3']],
          [request('v4'), ['v4']],
          [request('v2'), ['v2']],
          [ROLLBACK, ['v1', 'v2']],
        ]) {
          await restore('crashed')
          const { error } = await exed.run('/release', next)
          const [version, ...others] = versions()
          // A rollback that had gone through leaves nothing earlier to go to.
          const fine = error === '' || (body === ROLLBACK && /keeps no earlier release/.test(error))
          t.ok(
            fine && allowed.includes(version) && others.length === 0,
            `${commands} commands, then ${next.revision}`,
            { error, versions: versions() },
          )
        }
        commands++
      }
      t.ok(commands >= least, `it crashed at ${commands} places`)
    },
  )
}
