import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { embeddedSocket } from '@exed/store'
import { descendantsOf, isRunning, waitFor } from '@exed/testkit'
import t from 'tap'
import { bareFleet } from '../../../test/support/scripted.js'

const { fleet } = await bareFleet(t)
delete fleet.conf.runner.redis_url

const redisOf = ({ child }) =>
  descendantsOf(child.pid).find((pid) => readFileSync(`/proc/${pid}/comm`, 'utf8').startsWith('redis'))
const queue = (exed) => exed.submit('/ping', { targets: ['web1'], pool: 'idle' })

await t.test('every accepted job survives kill -9 and a restart', async (t) => {
  const conf = { runner: { data_dir: 'kept' } }
  const jids = []
  for (const kill of [(child) => child.destroy(), (child) => child.stop('SIGKILL')]) {
    const exed = await fleet.start('up', conf)
    const redis = redisOf(exed)
    jids.push(...(await Promise.all(Array.from({ length: 20 }, () => queue(exed)))))
    await kill(exed.child)
    await waitFor('Redis to end with it', () => !isRunning(redis))
  }
  const exed = await fleet.start('up', conf)
  t.strictSame(
    (await exed.get('/jobs')).body.toSorted(),
    jids.toSorted((a, b) => (a < b ? -1 : 1)),
  )
  t.equal(statSync(fleet.path('kept/redis')).mode & 0o777, 0o700)
  t.match(await fleet.exed(['up', '-c', fleet.configure(conf)]), { code: 1, stderr: /already running/ })

  process.kill(redisOf(exed), 'SIGKILL')
  await waitFor(
    'Redis to be started again',
    () => exed.child.stdout.match(/connected to Redis/g).length === 2,
  )
  t.equal((await exed.get('/jobs')).body.length, 40, 'every accepted job is still there')

  const below = descendantsOf(exed.child.pid)
  t.equal(await exed.child.stop('SIGINT'), 0, 'it ends cleanly')
  await waitFor('all that it started to end', () => !below.some(isRunning))
})

await t.test("an old owner's number that is now a thread's does not stop the start", async (t) => {
  const other = await fleet.start('up')
  const thread = readdirSync(`/proc/${other.child.pid}/task`).find((id) => Number(id) !== other.child.pid)
  fleet.write('restarted/redis/owner.pid', `${thread}\n`)
  const exed = await fleet.start('up', { runner: { data_dir: 'restarted' } })
  t.equal((await exed.get('/readyz')).status, 200)
  await Promise.all([exed, other].map(({ child }) => child.stop()))
})

await t.test("an old owner's number that is now another exed's does not stop the start", async (t) => {
  const conf = { runner: { data_dir: 'reused' }, api: { pid_file: 'reused/exed.pid' } }
  const killed = await fleet.start('up', conf)
  await killed.child.stop('SIGKILL')
  const other = await fleet.start('up')
  // The tests cannot choose a new process's number, so they change the old one's.
  const files = ['reused/exed.pid', 'reused/redis/owner.pid']
  for (const file of files.flatMap((name) => [name, `${name}.start`]).filter((name) => fleet.has(name)))
    fleet.write(file, fleet.read(file).replace(killed.child.pid, other.child.pid))
  const exed = await fleet.start('up', conf)
  for (const file of files) t.equal(fleet.read(file), `${exed.child.pid}\n`)

  rmSync(fleet.path('reused/exed.pid.start'))
  t.match(
    await fleet.exed(['up', '-c', fleet.configure(conf)]),
    { code: 1, stderr: /already running.*exed.pid/ },
    'a release that writes only its number is still respected',
  )
  await Promise.all([exed, other].map(({ child }) => child.stop()))
  t.notMatch(readdirSync(fleet.path('reused'), { recursive: true }).join(), '.pid')
})

await t.test('a data_dir too long for a socket works', async (t) => {
  const data_dir = `deep dir/${'x'.repeat(120)}`
  const exed = await fleet.start('up', { runner: { data_dir } })
  t.equal((await exed.get('/readyz')).status, 200)
  await exed.child.stop()
  rmSync(dirname(embeddedSocket(fleet.path(data_dir))), { recursive: true })
})
