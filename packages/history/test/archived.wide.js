// All that can be done with a job can be done with one that only the database has.
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { launchBrowser, openConsole, violationsOn } from '../../../test/support/browser.js'
import { caughtUp, leftRedis, useHistory } from '../../../test/support/postgres.js'
import { phases, stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
const postgres = await useHistory(fleet, { recent_jobs: 0 })
const [token, webOnly] = [
  await fleet.token('root', 'admin'),
  await fleet.token('web', 'admin', '--hosts', 'web'),
]
const { command, begun } = stepsFor(fleet)
writeRunbook(fleet, 'two', { steps: [command('one'), command('two', `test -e ${fleet.path('mended')}`)] })
writeRunbook(fleet, 'plain', { steps: [command('only', 'echo from-awx')] })
fleet.write(
  'modules/halving.mjs',
  String.raw`export default {
    ...(await import('${new URL('../../../test/plugins/scripted.js', import.meta.url).href}')).default,
    name: 'halving',
    create: () => ({ operations: { async *execute({ hosts: [host] }) {
      yield { type: 'entry', host, entry: { status: 5, stdout: 'half \ud83d of a pair', result: { pids: [987654321] } } }
    } } }),
  }`,
)
const exed = (
  await fleet.start('up', {
    awx: { enabled: true },
    runner: { executor: 'scripted, halving', max_output: '4 MiB' },
  })
).as(token)

async function archived(path, body) {
  const job = await exed.run(path, body)
  await leftRedis(redis, job.jid)
  return job
}
const printing = (cmd, more) => archived('/execute', { targets: ['web1'], cmd, ...more })
const search = async (text, query, caller = exed) => (await caller.get('/jobs', { text, ...query })).body
const found = async (...args) => (await search(...args)).map(({ jid }) => jid)
const remove = async (jid) => (await exed.call('DELETE', `/jobs/${jid}`)).status

await t.test('odd output is kept whole, and found', async (t) => {
  const long =
    "head -c 1200000 /dev/zero | tr '\\0' x; printf NEEDLE-at-depth; head -c 9000 /dev/zero | tr '\\0' y"
  const job = await printing(`printf 'a\\0b-nul \\377\\376 ΟΔΟΣ\\n'; ${long}`)
  const { stdout } = (await exed.job(job.jid)).return_data.web1[0]
  t.ok(stdout === `a\0b-nul \ufffd\ufffd ΟΔΟΣ\n${'x'.repeat(1_200_000)}NEEDLE-at-depth${'y'.repeat(9000)}`)
  for (const text of ['a\0b-nul', 'οδοσ', 'xneedle-at-depthy'])
    t.strictSame(await found(text), [job.jid], text)
  t.strictSame(await found('a\ufffdb-nul'), [], 'the index is only a hint')
  t.match((await search('needle-at'))[0].matches, [{ line: /^x{195}NEEDLE-at-depthy{190}$/ }])

  const halved = await exed.run('/execute', { targets: ['web1'], cmd: 'half', executor: 'halving' })
  await leftRedis(redis, halved.jid)
  t.strictSame(await exed.job(halved.jid), halved)
  t.equal(halved.return_data.web1[0].stdout, 'half \ud83d of a pair')
  t.strictSame(await found('of a pair'), [halved.jid])
})

await t.test('a search takes its text as text', async (t) => {
  const odd = await printing(`printf '%s\\n' "it's 50% \\"a_b\\" c:\\\\d'); drop table"`)
  const plain = await printing('echo its 50 percent axb')
  for (const text of ['50%', '%', 'a_b', '_', '"a', "'); drop", 'c:\\d'])
    t.strictSame(await found(text), [odd.jid], text)
  t.strictSame(await found('50'), [plain.jid, odd.jid])
  t.strictSame(await found('50', { subject: 'PERCENT', host: 'web1', phase: 'done' }), [plain.jid])
  t.strictSame(await found('50', { host: 'web2' }), [])
  t.strictSame(await search('axb', { detail: 0 }), [plain.jid])
  t.match(await search('a\nb'), { code: 'bad_parameter', message: /line break/ })
})

await t.test('a number in a result is found, with its key', async (t) => {
  const job = await printing('half', { executor: 'halving' })
  t.match(await search('8765432'), [{ jid: job.jid, matches: [{ line: 'pids: 987654321' }] }])
})

await t.test('a secret is neither found nor stored, and a retry still has it', async (t) => {
  const secret = 'hunter2-is-secret'
  const cmd = `echo key=$KEY; echo $KEY >> ${fleet.path('keys')}`
  const job = await printing(cmd, { secret_vars: { KEY: secret } })
  t.strictSame([await found('key='), await found('hunter2')], [[job.jid], []])
  await archived(`/jobs/${job.jid}/retry`, { hosts: 'all' })
  t.equal(fleet.read('keys'), `${secret}\n${secret}\n`)
  const dump = await postgres.run('pg_dump', 'exed')
  t.strictSame([dump.includes('key='), dump.includes(secret)], [true, false])
})

await t.test("a token's limits hold", async (t) => {
  const [web, db] = [await printing('echo limited'), await printing('echo limited', { targets: ['db1'] })]
  const limited = exed.as(webOnly)
  t.strictSame([await found('limited'), await found('limited', {}, limited)], [[db.jid, web.jid], [web.jid]])
  t.notOk((await limited.get('/jobs')).body.includes(db.jid))
  for (const path of ['', '/events', '/log'])
    t.equal((await limited.get(`/jobs/${db.jid}${path}`)).status, 404)
  t.equal((await limited.call('DELETE', `/jobs/${db.jid}`)).status, 404)
  t.strictSame(
    (await exed.get('/hosts/db1')).body.history.map(({ jid }) => jid),
    [db.jid],
  )
})

await t.test('pages go through both stores in order', async (t) => {
  const gate = fleet.gate('long')
  const first = await printing('true')
  const running = await exed.submit('/execute', { targets: ['web1'], cmd: gate.cmd })
  const last = await printing('true')
  const all = (await exed.get('/jobs')).body
  t.strictSame(all.slice(0, 3), [last.jid, running, first.jid])
  const paged = []
  for (let path = '/jobs?limit=2'; path;) {
    const { body, headers } = await exed.get(path)
    paged.push(...body)
    path = /<(.*)>/.exec(headers.link ?? '')?.[1]
  }
  t.strictSame(paged, all)
  t.strictSame((await exed.get('/jobs', { prefix: first.jid.slice(0, 11) })).body, [first.jid])
  t.strictSame((await exed.get('/jobs', { prefix: '-' })).body, [])
  t.strictSame((await exed.get('/jobs', { until: 1 })).body, [])
  gate.open()
  await exed.ended(running)
})

await t.test('a repeated request gets its job, until that is deleted', async (t) => {
  const post = (host) => exed.post('/ping', { targets: [host] }, { 'idempotency-key': 'once' })
  const { jid } = (await post('web1')).body
  await leftRedis(redis, jid)
  t.equal((await post('web1')).body.jid, jid)
  t.equal((await post('web2')).body.code, 'idempotency_conflict')
  t.strictSame([await remove(jid), await remove(jid)], [204, 404])
  t.match(await post('web1'), { status: 201, body: { jid: new RegExp(`^(?!${jid})`) } })
  await caughtUp(redis)
  for (const table of ['jobs', 'job_hosts', 'event_blocks'])
    t.equal(await postgres.count(`exed.${table} where jid = $1`, [jid]), 0, table)
})

await t.test('a plan is applied, and goes stale', async (t) => {
  const plan = await archived('/deploy', scripted({}, { check: true }))
  const applied = await archived(`/jobs/${plan.jid}/apply`, {})
  t.strictSame([applied.phase, (await exed.job(plan.jid)).applied_by], ['done', applied.jid])
  t.equal((await exed.post(`/jobs/${plan.jid}/apply`, {})).body.code, 'stale_plan')

  const orphan = await archived('/deploy', scripted({}, { check: true }))
  await postgres.query("update exed.jobs set source = 'another' where jid = $1", [orphan.jid])
  t.match((await exed.post(`/jobs/${orphan.jid}/apply`, {})).body, {
    code: 'stale_plan',
    message: /older than/,
  })
})

await t.test('a run is resumed once, also when one of its retries is deleted', async (t) => {
  const first = await archived('/runbook', { runbook: 'two' })
  const resume = ({ jid }) => exed.post(`/jobs/${jid}/retry`, {})
  const both = await Promise.all([resume(first), resume(first)])
  t.strictSame(
    both.map(({ status }) => status).toSorted((a, b) => a - b),
    [201, 409],
  )
  const second = await exed.ended(both.find(({ status }) => status === 201).body.jid)
  await leftRedis(redis, second.jid)
  fleet.write('mended', '')
  const third = await archived(`/jobs/${second.jid}/retry`, {})
  t.strictSame(
    [phases(third), begun()],
    [
      ['one done', 'two done'],
      ['one', 'two', 'two', 'two'],
    ],
  )
  t.match(third.steps[0], { reused: true, jid: first.steps[0].jid })
  t.match((await exed.get(`/jobs/${first.jid}/log`)).body, /web1 {2}failed \(exit 1\)/)
  await remove(second.jid)
  await caughtUp(redis)
  t.match((await resume(first)).body, { code: 'wrong_phase', jid: third.jid })
  t.equal((await exed.job(first.jid)).retries, undefined)
})

await t.test("a schedule's last job, and AWX's numbers", async (t) => {
  const body = { cron: '* * * * * *', operate: 'ping', request: { targets: ['web1'] } }
  const lastRun = async () => (await exed.get('/schedules/often')).body.last_run
  t.equal((await exed.call('PUT', '/schedules/often', { body })).status, 201)
  await waitFor('a firing', async () => (await lastRun())?.jid)
  await exed.post('/schedules/often/pause')
  await waitFor('its job to leave Redis', async () => {
    const { jid, phase } = await lastRun()
    return phase === 'done' && (await redis.command('exists', `exed:job:${jid}`)) === '0'
  })

  async function launch() {
    const launched = (await exed.post('/api/v2/job_templates/plain/launch/', {})).body
    await leftRedis(redis, launched.exed.jid)
    return launched
  }
  const [first, second] = [await launch(), await launch()]
  t.equal(await redis.command('zscore', 'exed:awx:numbers', first.exed.jid), '')
  t.match((await exed.get(first.url)).body, { id: first.id, status: 'successful' })
  t.match((await exed.get(`${first.url}stdout/`, { format: 'txt' })).body, /from-awx/)
  const ids = (await exed.get('/api/v2/jobs/')).body.results.map(({ id }) => id)
  t.strictSame([ids.slice(0, 2), new Set(ids).size], [[first.id, second.id], ids.length])
})

await t.test('a damaged row is listed with the others, says so, and can only be deleted', async (t) => {
  const sound = await printing('echo sound')
  for (const record of ['[["cut sho', 'null', '[[],[]]']) {
    const { jid, startat } = await printing('echo spoilt')
    await postgres.query('update exed.jobs set record = $1 where jid = $2', [record, jid])
    const warnings = [/its record in the history database cannot be read/]
    const { body } = await exed.get('/jobs', { detail: 1, limit: 2 })
    t.match(body, [{ jid, phase: 'done', warnings }, { jid: sound.jid }], record)
    t.hasStrict(body[0], { operate: 'execute', startat })
    t.equal((await exed.as(webOnly).get(`/jobs/${jid}`)).status, 404, 'its hosts are not known')
    t.equal((await exed.post(`/jobs/${jid}/retry`, { hosts: 'all' })).body.code, 'unsupported')
    t.equal(await remove(jid), 204)
  }
})

await t.test('the console finds a line, and leads to it', async (t) => {
  const job = await printing("echo other; echo '<b>disk</b> is full'", { targets: ['web'] })
  const { page, faults } = await openConsole(await launchBrowser(t), exed)
  await page.getByLabel('Output').fill('</b> IS')
  const hit = page.getByRole('link', { name: 'web2: <b>disk</b> is full' })
  await hit.waitFor()
  t.strictSame(await violationsOn(page), [])
  await hit.click()
  await page.getByLabel('Log').locator('mark').getByText('<b>disk</b> is full').first().waitFor()
  t.match(page.url(), `jobs/${job.jid}?hosts=web2`)
  t.strictSame(faults, [])
})
