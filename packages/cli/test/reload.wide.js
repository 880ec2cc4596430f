// Each kind of section that a reload takes up.
import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { EXED, Fleet, isRunning, waitFor } from '@exed/testkit'
import t from 'tap'
import { PEOPLE, signInConf, TestProvider } from '../../../test/support/provider.js'
import { startReloadable } from '../../../test/support/reloading.js'
import { LOCAL_HOSTS, Repository, said, saying } from '../../../test/support/repository.js'
import { writeRunbook } from '../../../test/support/runbooks.js'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
await fleet.useRedis()
const corp = await TestProvider.start(t, PEOPLE)
Object.assign(fleet.conf, signInConf(fleet, corp))
const root = await fleet.token('root', 'admin')
const zoned = (zone) => ({ environment_file: fleet.write(`${zone}.env`, `OWN_ZONE=${zone}\n`) })
const { server, write, reload } = await startReloadable(fleet, 'own', ['up'], { ansible: zoned('first') })
const api = server.as(root)
const zone = { targets: ['web1'], cmd: 'echo $OWN_ZONE', executor: 'ansible' }
const zoneOf = (job) => job.return_data.web1[0].stdout
const residents = () => server.log.flatMap(({ resident }) => resident ?? [])

await t.test('a running job keeps its project as it was, whose processes then end', async (t) => {
  const gate = fleet.gate('running')
  const jid = await api.submit('/execute', { ...zone, cmd: `${gate.cmd}; ${zone.cmd}` })
  await gate.reached()
  const [before] = residents()
  write({ ansible: zoned('second'), 'credential.third': zoned('third') })
  server.child.signal('SIGHUP')
  await server.logged(/the config was reloaded/)
  t.equal(zoneOf(await api.run('/execute', zone)), 'second')
  t.equal(zoneOf(await api.run('/execute', { ...zone, credentials: ['third'] })), 'third')
  gate.open()
  t.equal(zoneOf(await api.ended(jid)), 'first')
  await waitFor('the first resident process to end', () => !isRunning(before))
  t.match((await api.get('/audit', { action: 'reload' })).body, [
    { outcome: 'done', message: /credential\.third/ },
  ])

  const count = residents().length
  await reload({ ansible: zoned('second') })
  t.equal((await api.post('/execute', { ...zone, credentials: ['third'] })).status, 400)
  await api.run('/execute', zone)
  t.equal(residents().length, count, 'one that has not changed is left alone')
})

await t.test('a first repository is followed, and its schedules fire', async (t) => {
  const origin = await Repository.create(fleet, 'origin', { ...LOCAL_HOSTS, 'where.yml': saying('prod') })
  t.equal((await reload({ 'project.prod': { repository: origin.url } })).code, 0)
  const request = { project: 'prod', targets: ['all'], playbook: 'where.yml' }
  await api.call('PUT', '/schedules/often', { body: { cron: '* * * * * *', operate: 'playbook', request } })
  const jid = await waitFor('a firing', async () => (await api.get('/schedules/often')).body.last_run?.jid)
  await api.call('DELETE', '/schedules/often')
  t.equal(said(await api.ended(jid)), 'prod')
  await reload({})
  t.equal((await api.post('/playbook', request)).body.code, 'no_such_project')
})

await t.test('a first hook is served and a first webhook told', async (t) => {
  const heard = []
  const receiver = createServer((request, response) => (heard.push(request.url), response.end())).listen(
    0,
    '127.0.0.1',
  )
  t.teardown(() => receiver.close().closeAllConnections())
  await once(receiver, 'listening')
  const failing = { name: 'a', operate: 'execute', request: { targets: ['web1'], cmd: 'false' } }
  writeRunbook(fleet, 'failing', { steps: [failing] })
  for (const secret of ['first', 'second']) {
    const url = `http://127.0.0.1:${receiver.address().port}/${secret}`
    await reload({
      'hook.push': { secret, runbook: 'failing' },
      'webhook.chat': { url, secret, on: 'failure' },
    })
    const body = JSON.stringify({ secret })
    const signed = (key) => ({
      'x-hub-signature-256': `sha256=${createHmac('sha256', key).update(body).digest('hex')}`,
    })
    t.equal((await api.post('/hooks/push', body, signed('third'))).status, 401)
    t.ok([201, 202].includes((await api.post('/hooks/push', body, signed(secret))).status))
    await waitFor('the notice', () => heard.includes(`/${secret}`))
  }
  t.strictSame(heard, ['/first', '/second'])
})

await t.test('grants change at once, and a provider only at a restart', async (t) => {
  const ann = server.as(await corp.sign({ sub: 'ann', groups: ['ops'] }))
  const role = async () => (await ann.get('/whoami')).body.role
  const grants = Object.keys(fleet.conf).filter((section) => section.startsWith('grant.'))
  t.equal(await role(), 'admin')
  await reload(Object.fromEntries(grants.map((section) => [section, { role: 'viewer' }])))
  t.equal(await role(), 'viewer')
  t.match(
    (await reload({ 'oidc.corp': { issuer: 'https://id.example.com' } })).stdout,
    /restart for \[oidc\.corp\] issuer/,
  )
  t.equal((await ann.get('/whoami')).status, 403)
})

await t.test('a worker that dials out takes on a project, and is not left with none', async (t) => {
  await reload({ 'project.edge': { pool: 'default' } })
  const limits = { name: 'dmz', role: 'worker', pools: ['dmz'], projects: ['default', 'edge'] }
  const env = { EXED_TOKEN: (await api.post('/tokens', limits)).body.token }
  const base = { runner: { redis_url: undefined }, auth: { tokens_file: undefined } }
  const worker = await startReloadable(fleet, 'dmz', ['worker', '--server', api.url], base, env)
  const jid = await api.submit('/execute', { ...zone, project: 'edge', pool: 'dmz' })
  t.equal((await worker.reload({ 'project.edge': zoned('edge') })).code, 0)
  t.equal(zoneOf(await api.ended(jid)), 'edge')
  fleet.write('dmz.conf', '[runner]\ndata_dir = dmz\n[project.other]\n')
  t.match(await fleet.exed(['reload', '-c', 'dmz.conf']), {
    code: 1,
    stderr: /none of the projects of the token/,
  })
})

await t.test('a file that cannot be read, and one that no server has', async (t) => {
  fleet.write('own.conf', 'no section\n')
  t.match(await fleet.exed(['reload', '-c', 'own.conf']), { code: 1, stderr: /line 1: expected/ })
  server.child.signal('SIGHUP')
  await server.logged(/all stays as it was: .*line 1/)
  t.equal((await api.get('/ping', { target: 'web1', project: 'edge' })).status, 200)
  t.match(await fleet.exed(['reload', '-c', fleet.configure()]), { code: 1, stderr: /no server of/ })
})

await t.test('at a terminal it reloads too, and still ends with the terminal', async (t) => {
  const file = fleet.configure()
  const terminal = fleet.spawn(['script', '-qfc', `exec ${EXED} api -c ${file}`, '/dev/null'])
  await waitFor('its start', () => terminal.stdout.includes('is ready'), 180)
  const pid = Number(/pid (\d+)\) has reloaded/.exec((await fleet.exed(['reload', '-c', file])).stdout)[1])
  t.ok(isRunning(pid))
  terminal.signal('SIGKILL')
  await waitFor('its end', () => !isRunning(pid))
})
