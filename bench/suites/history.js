import assert from 'node:assert/strict'
import { createHash, randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { Status, stepEntry } from '../../packages/core/dist/index.js'
import { silentLog } from '../../packages/runtime/dist/index.js'
import { openStore, packBlock } from '../../packages/store/dist/index.js'
import { TestRedis } from '../../packages/testkit/dist/index.js'
import { caughtUp, useHistory } from '../../test/support/postgres.js'
import { bareFleet, scripted } from '../../test/support/scripted.js'
import { clientOf, inParallel, median, race, report, round, timed } from '../measure.js'

const JOBS = Number(process.env.EXED_BENCH_JOBS ?? 100_000)
const [HOSTS, STEPS] = [10, 5]
/** How many jobs may wait in Redis before the next are written. */
const AHEAD = 500
const RARE = 'could not resolve vault-7.internal'

const hash = (text) => createHash('sha1').update(text).digest('hex')

/** As a small deploy gives them. Each job has ids, numbers and times of its own, and one job has the rare text. */
function stepsOf(job) {
  const [commit, checksum] = [hash(`${job}`), hash(`${job % 500}`)]
  const pidOn = (host) => 1000 + ((parseInt(commit.slice(0, 6), 16) * Number(host.slice(3))) % 60_000)
  return [
    () => ({
      msg: `checked out ${commit.slice(0, 12)} in /srv/app/releases/${job}`,
      result: { after: commit },
    }),
    () => ({ result: { dest: '/etc/app/app.conf', checksum, mode: '0644', owner: 'app' } }),
    () => ({ result: { stdout: `Reading package lists...\n${job % 7} upgraded, 0 newly installed`, rc: 0 } }),
    (host) => ({ msg: `started app.service on ${host} with pid ${pidOn(host)}` }),
    (host) => ({
      msg:
        job === 7 && host === 'web3' ? RARE : `GET http://${host}:8080/health: 200 in ${(job * 31) % 900} ms`,
    }),
  ]
}

/**
 * Writes ended jobs into Redis as a worker and the packer leave them: copies of a real job's record, each with results
 * of its own. From there on, all is the product's own work.
 */
async function writerFor(context, { socket }, template) {
  const store = openStore({ options: { path: socket }, label: '' }, silentLog)
  context.teardown(() => store.close())
  await store.tried
  const { redis } = store.connection
  const { fields, hosts } = template
  async function write(job) {
    const [jid, now, steps] = [randomUUID(), Date.now(), stepsOf(job)]
    const events = Array.from({ length: STEPS * HOSTS }, (_, index) => {
      const [step, host] = [Math.floor(index / HOSTS), `web${1 + (index % HOSTS)}`]
      const data = JSON.stringify(stepEntry(`step ${step}`, Status.ok, steps[step](host)))
      return { type: 'entry', host, at: now + index, data }
    })
    const [block, seq] = await Promise.all([packBlock(events), redis.incr('exed:sequence')])
    const own = { seq, startat: now, ranat: now, endat: now, last: events.length, packed: 1 }
    const writes = redis.multi().hset(`exed:job:${jid}`, { ...fields, ...own })
    writes.hset(`exed:job:${jid}:hosts`, hosts).rpush(`exed:job:${jid}:events`, `0 ${events.length}`, block)
    const indexes = [
      'phase:done',
      'state:0',
      'operate:deploy',
      ...Object.keys(hosts).map((host) => `host:${host}`),
    ]
    for (const index of ['exed:jobs', ...indexes.map((name) => `exed:jobs:${name}`)])
      writes.zadd(index, seq, jid)
    await writes.zadd('exed:ended', now, jid).exec()
  }
  const waiting = async () => (await redis.zcard('exed:ended')) + (await redis.zcard('exed:archive:waiting'))
  const megabytes = async () => Number(/used_memory:(\d+)/.exec(await redis.info('memory'))[1]) / 2 ** 20
  return { write, waiting, megabytes }
}

async function realJob(fleet, redis) {
  const exed = await fleet.start('up')
  const { jid } = await exed.run('/deploy', scripted({ steps: STEPS }, { targets: ['web'] }))
  await exed.child.stop()
  const read = async (key) => {
    const flat = (await redis.command('hgetall', key)).split('\n')
    return Object.fromEntries(flat.flatMap((name, at) => (at % 2 ? [] : [[name, flat[at + 1] ?? '']])))
  }
  return { fields: await read(`exed:job:${jid}`), hosts: await read(`exed:job:${jid}:hosts`) }
}

/** Returns the server, and Redis's memory as the jobs passed through. */
async function filled(context, fleet, template, name, count, database) {
  const redis = await new TestRedis(fleet, name).start()
  const history = { database: database ?? '' }
  const api = await fleet.start('api', { runner: { redis_url: redis.url }, history })
  const { write, waiting, megabytes } = await writerFor(context, redis, template)
  const memory = []
  const ms = await timed(async () => {
    for (let from = 0; from < count; from += 100) {
      while (database && (await waiting()) > AHEAD) await sleep(50)
      await inParallel(Math.min(100, count - from), 4, (index) => write(from + index))
      memory.push(await megabytes())
    }
    if (database) await caughtUp(redis, 600)
  })
  return { call: clientOf(api), api, memory, ms }
}

/** PostgreSQL has its default settings, but for where it listens. EXED_BENCH_JOBS gives a smaller size. */
export default async function history(context) {
  const { fleet, redis } = await bareFleet(context, { web: HOSTS })
  fleet.conf.log = { log_level: 'info', access_log: 'access.log' }
  const template = await realJob(fleet, redis)
  const postgres = await useHistory(fleet, {}, { durable: true })
  const inRedis = await filled(context, fleet, template, 'plain', JOBS / 10)
  const tenth = await filled(context, fleet, template, 'tenth', JOBS / 10, await postgres.create('tenth'))
  const whole = await filled(context, fleet, template, 'whole', JOBS, postgres.url)
  const [{ jobs, results }] = await postgres.query(
    'select count(*) as jobs, sum(last_event) as results from exed.jobs',
  )
  assert.deepEqual([Number(jobs), Number(results)], [JOBS, JOBS * HOSTS * STEPS])
  report(`${jobs} jobs with ${results} results archived`, JOBS / (whole.ms / 1000), 'a second')

  const tenthAt = (part) => median(whole.memory.slice((part * JOBS) / 1000, ((part + 1) * JOBS) / 1000))
  report("Redis's memory in the last tenth, against the second", tenthAt(9) / tenthAt(1), 'times', {
    atMost: 1.1,
    detail: `${round(tenthAt(9))} MB against ${round(tenthAt(1))} MB; ${round(Math.max(...whole.memory))} MB at most`,
  })

  const sizes =
    await postgres.query(`select relname, pg_total_relation_size(oid)::float8 as bytes from pg_class
    where relnamespace = 'exed'::regnamespace and relkind = 'r' order by 2 desc`)
  const parts = sizes.slice(0, 4).map(({ relname, bytes }) => `${relname} ${round(bytes / results)}`)
  const bytes = sizes.reduce((sum, size) => sum + size.bytes, 0)
  report('on disk for each result, with indexes', bytes / results, 'bytes', { detail: parts.join(', ') })

  const [{ seq: middle }] = await postgres.query('select seq from exed.jobs order by seq offset $1 limit 1', [
    JOBS / 4,
  ])
  for (const filter of ['', '&state=0&host=web1']) {
    const page =
      ({ call }, cursor = '') =>
      async () =>
        assert.equal((await call(`/jobs?detail=1&limit=50${filter}${cursor}`)).length, 50)
    const { plain, old, newest } = await race(301, {
      plain: page(inRedis),
      old: page(whole, `&cursor=${middle}`),
      newest: page(whole),
    })
    for (const [name, ms] of Object.entries({ old, newest }))
      report(`a page of ${name} jobs${filter && ' of one host'}, against Redis alone`, ms / plain, 'times', {
        atMost: 1.5,
        detail: `${round(ms)} ms against ${round(plain)} ms`,
      })
  }

  for (const [what, text] of Object.entries({
    'a rare error': RARE,
    'a part of a commit that one job has': hash('777').slice(14, 30),
    'a checksum that one job in 500 has': hash('7').slice(14, 30),
  })) {
    const search =
      ({ call }) =>
      async () => {
        const found = await call(`/jobs?text=${encodeURIComponent(text)}`)
        assert.ok(found.length > 0 && found.every(({ matches }) => matches[0].line.includes(text)))
      }
    const { small, large } = await race(31, { small: search(tenth), large: search(whole) })
    report(`${what} found`, large, 'ms', { atMost: 1000 })
    report('against a tenth of the jobs', large / small, 'times', {
      atMost: 2,
      detail: `${round(small)} ms there`,
    })
  }
  const { common } = await race(5, {
    common: async () => assert.equal((await whole.call('/jobs?text=newly+installed&limit=20')).length, 20),
  })
  report('20 jobs found by a text that all have', common, 'ms')
}
