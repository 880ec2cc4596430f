import { rmSync } from 'node:fs'
import { descendantsOf, mustRun, Relay, signal, waitFor } from '@exed/testkit'
import t from 'tap'
import { PASSWORD, Salt } from '../../../../test/support/salt.js'
import { Crashes } from '../crashes.js'

const salt = await Salt.start({ teardown: (close) => t.teardown(close) })
const { fleet } = salt
const relay = await Relay.start(salt.ports.api)
t.teardown(() => relay.close())
const exed = await fleet.start('up', { salt: { url: `http://127.0.0.1:${relay.port}`, patience: 9 } })

/** A command that notes its start, and waits for its gate. */
async function underWay(name, targets) {
  const gate = fleet.gate(name)
  const cmd = `echo $EXED_HOST >> ${fleet.path(name)}; ${gate.cmd}; echo finished`
  const jid = await exed.submit('/execute', { targets, cmd })
  for (const host of targets.filter((target) => target !== 'down')) await gate.reached(host)
  const entries = async () => Object.values((await exed.ended(jid, 120)).return_data).flat()
  return { gate, jid, entries, starts: () => fleet.read(name).trim().split('\n').toSorted() }
}
const FINISHED = { status: 5, stdout: 'finished' }
const doctor = (more) => fleet.exed(['doctor', '-c', fleet.configure({ salt: more })])

await t.test(
  'a minion that is down or is killed is unreachable, and one that is slow is waited for',
  async (t) => {
    const ping = exed.get('/ping', { target: ['down', 'web1'] })
    const { gate, jid, entries, starts } = await underWay('killed', ['down', 'db1', 'web1'])
    await waitFor('the silent one', async () => (await exed.job(jid)).hosts.down)
    await salt.minions.db1.destroy()
    await waitFor('the killed one', async () => (await exed.job(jid)).hosts.db1, 90)
    gate.open()
    const gone = { status: 4, msg: /did not answer/, stopped: 'unconfirmed' }
    t.match(await entries(), [gone, gone, FINISHED])
    t.strictSame(starts(), ['db1', 'web1'])
    t.strictSame((await ping).body, {
      down: { status: 4, msg: 'the minion did not answer for 9 s' },
      web1: { status: 1 },
    })
  },
)

await t.test('a job that its minion has lost does not wait for ever', async (t) => {
  const { gate, entries } = await underWay('lost', ['web1'])
  const { pid } = await waitFor('its process', async () => {
    const running = await salt.call({ client: 'local', tgt: 'web1', fun: 'saltutil.running' })
    return running.web1.find(({ fun }) => fun === 'cmd.run_all')
  })
  for (const each of [pid, ...descendantsOf(pid)]) signal(each, 'SIGKILL')
  t.match(await entries(), [{ status: 3, msg: /not running the job/, stopped: 'unconfirmed' }])
  gate.open()
})

await t.test('no result is lost, and nothing runs twice, when salt-api is killed', async (t) => {
  const { gate, entries, starts } = await underWay('api', ['web1', 'web2'])
  await salt.api.destroy()
  gate.open()
  await waitFor('the commands to end', () => !gate.isRunning('web1') && !gate.isRunning('web2'))
  const meanwhile = await exed.get('/execute', { target: 'web1', cmd: `touch ${fleet.path('meanwhile')}` })
  t.match(meanwhile.body.web1?.msg ?? meanwhile.body.message, /salt-api at/)
  // It has forgotten every login.
  await salt.startApi()
  t.match(await entries(), [FINISHED, FINISHED])
  t.strictSame([starts(), fleet.has('meanwhile')], [['web1', 'web2'], false])
})

await t.test('nor when the event stream falls silent without closing', async (t) => {
  const { gate, entries } = await underWay('silent', ['web1'])
  relay.deafen()
  gate.open()
  t.match(await entries(), [FINISHED])
})

await t.test('nor when the answer to a publish is lost', async (t) => {
  await exed.post('/inventory/refresh')
  relay.cutOnAnswer = /"minions": \["web2"\]}/
  const { gate, entries, starts } = await underWay('unanswered', ['web2'])
  await waitFor('the cut', () => relay.cutOnAnswer === undefined)
  gate.open()
  t.strictSame([(await entries())[0].stdout, starts()], ['finished', ['web2']])
})

await t.test('when salt-api crashes on a request', async (t) => {
  const crashes = await Crashes.start(t, salt)
  const served = await fleet.start('up', { salt: { url: crashes.url, patience: 9 } })
  const WORK = /"fun":"cmd.run_all"/
  const run = async (name) => {
    crashes.requests = []
    const cmd = `echo ran >> ${fleet.path(name)}; echo finished`
    const job = await served.ended(await served.submit('/execute', { targets: ['web1'], cmd }), 120)
    const sent = crashes.requests.filter((text) => WORK.test(text)).length
    return { job, entry: job.return_data.web1?.[0], sent, ran: fleet.has(name) ? fleet.read(name) : '' }
  }
  const ONCE = /^ran\n$/

  await t.test('what only reads is asked again', async (t) => {
    await served.get('/groups')
    crashes.before = [/key.list_all/, /key.list_all/, /config.get/, /cache.grains/]
    await served.post('/inventory/refresh')
    t.strictSame((await served.get('/target', { pattern: 'web' })).body, ['web1', 'web2'])
    t.strictSame(crashes.before, [])

    crashes.before = [/^\/login/, /key.list_all/, /jobs.list_job/, /state.apply/]
    t.match(await doctor({ url: crashes.url }), { code: 0 })
    t.strictSame(crashes.before, [])
  })

  await t.test('work that the master never had is sent again', async (t) => {
    crashes.before = [WORK, /saltutil.find_job/]
    t.match(await run('crashed-before'), { entry: FINISHED, sent: 2, ran: ONCE })
  })

  await t.test('but not for ever', async (t) => {
    crashes.before = Array(9).fill(WORK)
    const { job, sent, ran } = await run('crashed-always')
    t.match(job, { phase: 'failed', error: /local_async cmd.run_all with 500/ })
    t.strictSame([sent, ran], [4, ''])
    crashes.before = []
  })

  await t.test('work that the master had is not sent again', async (t) => {
    crashes.after = [WORK]
    t.match(await run('crashed-after'), { entry: FINISHED, sent: 1, ran: ONCE })
  })

  await t.test('nor when no events come to show whether it had', async (t) => {
    crashes.after = [WORK]
    crashes.deafen()
    t.match(await run('crashed-unseen'), { entry: FINISHED, sent: 1, ran: ONCE })
  })
})

await t.test('an expired login is renewed', async (t) => {
  const tokens = await mustRun(['find', fleet.path('master/var/cache'), '-path', '*/tokens/*', '-type', 'f'])
  t.not(tokens, '')
  for (const file of tokens.trim().split('\n')) rmSync(file)
  t.strictSame((await exed.get('/ping', { target: 'web1' })).body, { web1: { status: 1 } })
})

await t.test('a stop that the minion does not answer is unconfirmed', async (t) => {
  const { gate, jid, entries } = await underWay('frozen', ['web1', 'web2'])
  const frozen = [salt.minions.web2.pid, ...descendantsOf(salt.minions.web2.pid)]
  for (const pid of frozen) signal(pid, 'SIGSTOP')
  await exed.post(`/jobs/${jid}/cancel`)
  t.match(await entries(), [
    { stopped: /^confirmed/ },
    { stopped: 'unconfirmed', msg: /minion did not answer/ },
  ])
  for (const pid of frozen) signal(pid, 'SIGCONT')
  gate.open()
})

await t.test('doctor checks the URL, the login, the rights and the clients', async (t) => {
  const healthy = await doctor({
    password_file: fleet.write('saved', Buffer.from(`\ufeff${PASSWORD}\r\n`, 'utf16le')),
  })
  t.match(healthy, { code: 0, stdout: /ok +salt +logged in.*ok +inventory +4 hosts/s })
  t.notMatch(healthy.stdout, /ansible-|failure/)
  t.match(await doctor({ password_file: fleet.write('wrong', 'wrong') }), {
    code: 1,
    stdout: /refuses the login of exed.*external_auth/s,
  })
  const narrow = await doctor({ username: 'narrow' })
  t.match(narrow, {
    code: 1,
    stdout: /narrow may not use: '@runner': \[config.get\].*cmd.run_all.*external_auth/s,
  })
  t.notMatch(narrow.stdout, /may not use:.*(test.ping|key.list_all)/)

  const [key, certificate] = ['key.pem', 'certificate.pem'].map((name) => fleet.path(name))
  const subject = ['-subj', '/CN=salt', '-addext', 'subjectAltName=IP:127.0.0.1']
  await mustRun([
    'openssl',
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-keyout',
    key,
    '-out',
    certificate,
    ...subject,
  ])
  const rest_cherrypy = { host: '127.0.0.1', port: salt.ports.api, ssl_crt: certificate, ssl_key: key }
  salt.configureMaster({ netapi_enable_clients: undefined, rest_cherrypy })
  await salt.api.destroy()
  await salt.startApi()
  const url = salt.url.replace('http', 'https')
  t.match(await doctor({ url }), { code: 1, stdout: /self.signed certificate.*ca_file/s })
  t.match(await doctor({ url, ca_file: certificate }), {
    code: 1,
    stdout: /turned off: wheel, runner, local_async.*netapi_enable_clients/s,
  })
})
