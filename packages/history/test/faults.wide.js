// Whatever fails, each job and audit record gets into the database once, and stays in Redis until then.
import { openArchive } from '@exed/history'
import { Server, waitFor } from '@exed/testkit'
import t from 'tap'
import { earlierExed } from '../../../scripts/setup/earlier-release.js'
import { caughtUp, leftRedis, PASSWORD, Postgres } from '../../../test/support/postgres.js'
import { bareFleet } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
const postgres = await Postgres.start(fleet)
const history = { database: postgres.url, recent_jobs: 0 }
const echo = (server, text) => server.run('/execute', { targets: ['web1'], cmd: `echo ${text}` })
const listed = async (server, query) => (await server.get('/jobs', query)).body
const isStored = async ({ jid }) => (await postgres.count('exed.jobs where jid = $1', [jid])) === 1
const isInRedis = async ({ jid }) => (await redis.command('exists', `exed:job:${jid}`)) === '1'
const metric = async (name) =>
  Number(new RegExp(`^exed_history_${name} (.*)`, 'm').exec((await api.get('/metrics')).body)[1])
const doctor = async (conf) => (await fleet.exed(['doctor', '-c', fleet.configure(conf)])).stdout

const TELLS_MODULES = { NODE_DEBUG: 'module' }
const hasDriver = ({ child }) => child.stderr.includes('/node_modules/pg/')

const keyless = await fleet.start('up', {}, TELLS_MODULES)
const early = await echo(keyless, 'from before')
let api

await t.test('without a database a search scans Redis', async (t) => {
  t.match(await listed(keyless, { text: 'OM BEF' }), [{ jid: early.jid, matches: [{ line: 'from before' }] }])
  t.strictSame([await listed(keyless, { text: 'never' }), await redis.keys('exed:archive*')], [[], []])
})

await t.test('two processes start at once, and move what Redis holds', async (t) => {
  const both = await Promise.all([1, 2].map(() => fleet.start('api', { history }, TELLS_MODULES)))
  api = both[0]
  t.strictSame([hasDriver(keyless), hasDriver(api)], [false, true])
  await leftRedis(redis, early.jid)
  await both[1].logged(/connected to the history database/)
  t.notMatch(both.map(({ child }) => child.stdout).join(''), /not usable|background work failed/)
  await both[1].child.stop('SIGKILL')
  await redis.command('del', 'exed:archive:archiver')
  t.strictSame(await api.job(early.jid), early)
  t.equal(await postgres.count('exed.audit where jid = $1', [early.jid]), 2)
  t.match(await keyless.get(`/jobs/${early.jid}`), {
    status: 503,
    body: { message: /has no \[history\] database/ },
  })
  t.match(await doctor({ history }), /^ok +history /m)
})

await t.test('while it is down, jobs run and nobody drops one', async (t) => {
  await postgres.crash()
  await waitFor('the outage', async () => (await metric('up')) === 0)
  const eager = { runner: { retention: 0.001, max_history: 1 }, log: { audit_keep: 1 } }
  const old = new Server(fleet.spawn([earlierExed(3), 'api', '-c', fleet.configure(eager)]))
  const sweepers = await Promise.all([old.ready(), fleet.start('api', eager)])
  const [doomed, kept] = [await echo(old, 'doomed'), await echo(api, 'during the outage')]
  t.equal((await old.call('DELETE', `/jobs/${doomed.jid}`)).status, 204)
  for (let count = 0; count < 150; count++) await sweepers[1].get('/ping', { target: 'web1' })
  await old.get('/ping', { target: 'web1' })
  await waitFor('the backlog', async () => (await metric('lag_seconds')) > 3)
  t.strictSame([await api.job(kept.jid), (await metric('waiting_jobs')) > 0], [kept, true])

  const outage = {
    status: 503,
    body: { code: 'history_unavailable', message: /history database at .* is not usable: ./ },
  }
  for (const path of [`/jobs/${early.jid}`, '/jobs', `/audit?jid=${early.jid}&outcome=none`])
    t.match(await api.get(path), outage, path)
  const page = await api.get('/jobs', { limit: 5 })
  t.match(page, { body: [kept.jid], headers: { 'exed-incomplete': /not usable/ } })
  t.match(await api.get(/<(.*)>/.exec(page.headers.link)[1]), outage)
  t.match(await listed(api, { text: 'the outage' }), [{ jid: kept.jid }])
  t.strictSame(await listed(api, { state: 1 }), [])
  t.match((await api.get('/hosts/web1')).body, {
    history: [{ jid: kept.jid }],
    history_incomplete: /not usable/,
  })
  t.match(await api.get('/readyz'), { status: 200, body: { warnings: [/history database/] } })
  const findings = await doctor({ history })
  t.match(findings, /^failure +history .* jobs? and \d+ audit records wait in Redis/m)
  t.notOk((findings + api.child.stdout).includes(PASSWORD))

  await postgres.start()
  await caughtUp(redis)
  await Promise.all(sweepers.map(({ child }) => child.stop()))
  await leftRedis(redis, kept.jid)
  t.strictSame([await api.job(kept.jid), await isStored(doomed)], [kept, false])
  t.ok(Number(await redis.command('xlen', 'exed:audit')) < 150, 'Redis has trimmed its trail')
  t.equal((await api.get('/audit', { operate: 'ping', limit: 1000 })).body.length, 151)
  t.equal((await api.get('/audit', { jid: early.jid })).body.length, 2)
})

await t.test('one that hangs holds up nothing', async (t) => {
  postgres.freeze()
  t.equal((await api.get(`/jobs/${early.jid}`)).status, 503)
  const job = await echo(api, 'meanwhile')
  t.strictSame([job.phase, await isInRedis(job)], ['done', true])
  postgres.thaw()
  await leftRedis(redis, job.jid)
  t.ok(await isStored(job))
})

await t.test('a commit whose confirmation was lost is not repeated', async (t) => {
  await api.child.stop()
  api = await fleet.start('api', { history: { database: postgres.url } })
  const job = await echo(api, 'once')
  await caughtUp(redis)
  const tables = ['jobs', 'job_hosts', 'event_blocks', 'output_texts', 'audit']
  const counts = () => Promise.all(tables.map((table) => postgres.count(`exed.${table}`)))
  const before = await counts()
  await redis.command('zrem', 'exed:archive:confirmed', job.jid)
  await redis.command('zadd', 'exed:archive:waiting', '1', job.jid)
  await redis.command('del', 'exed:archive:audit')
  await redis.command('hdel', 'exed:archive', 'queued_audit')
  await waitFor('the records to be queued again', () => redis.command('hget', 'exed:archive', 'queued_audit'))
  await caughtUp(redis)
  t.strictSame(await counts(), before)
})

await t.test('a job that cannot be read stays in Redis, and holds up no other', async (t) => {
  api.child.signal('SIGSTOP')
  const [damaged, sound] = [await echo(keyless, 'damaged'), await echo(keyless, 'sound')]
  await redis.command('del', `exed:job:${damaged.jid}:events`)
  api.child.signal('SIGCONT')
  await api.logged(/it stays in Redis/)
  await waitFor('the other', () => isStored(sound))
  t.strictSame([await isInRedis(damaged), await isStored(damaged)], [true, false])
  await api.call('DELETE', `/jobs/${damaged.jid}`)
})

await t.test('one that went back to a backup gets what Redis still has', async (t) => {
  await caughtUp(redis)
  await postgres.run('pg_dump', '--format=custom', `--file=${fleet.path('dump')}`, 'exed')
  const job = await echo(api, 'after the backup')
  const records = () => postgres.count('exed.audit where jid = $1', [job.jid])
  await waitFor('its records', async () => (await records()) === 2)
  await caughtUp(redis)
  await postgres.query('drop database exed with (force)', [], 'postgres')
  await postgres.create('exed')
  await api.logged(/it is empty, and this Redis has its history in another/)
  await postgres.run('pg_restore', '--dbname=exed', '--single-transaction', fleet.path('dump'))
  await api.logged(/has lost what it had confirmed/)
  await waitFor('the job', () => isStored(job))
  t.equal(await records(), 2)
})

await t.test('a new Redis goes on behind the jobs of the old', async (t) => {
  const before = await listed(api)
  await redis.command('flushall')
  const job = await echo(api, 'anew')
  await waitFor('the job', () => isStored(job))
  t.strictSame(await listed(api), [job.jid, ...before])
})

await t.test('another database is refused, and keep removes what is old', async (t) => {
  const database = await postgres.create('other')
  t.match(await doctor({ history: { database } }), /^failure +history .* it is empty/m)
  const other = openArchive(database)
  await other.identify(true).finally(() => other.close())
  t.match(await doctor({ history: { database } }), /^failure +history .* another database than/m)
  await api.child.stop()
  api = await fleet.start('api', { history: { ...history, keep: 1 } })
  const left = 'select from exed.jobs union all select from exed.audit'
  await waitFor('all to expire', async () => (await postgres.count(`(${left}) as rest`)) === 0)
  t.strictSame([await listed(api), await postgres.count('exed.output_texts')], [[], 0])
})

await t.test('"off" hands jobs back to retention', async (t) => {
  await api.child.stop()
  const job = await echo(keyless, 'last')
  t.match(await doctor(), /^warning +history .* 1 job /m)
  await redis.command('hset', 'exed:archive', 'seen', '0')
  await fleet.start('api', { history: { database: 'off' }, runner: { retention: 1 } })
  await leftRedis(redis, job.jid)
  t.equal((await keyless.get(`/jobs/${job.jid}`)).status, 404)
})
