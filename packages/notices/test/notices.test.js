import { once } from 'node:events'
import { createServer } from 'node:http'
import { buffer, json } from 'node:stream/consumers'
import { configFrom, ConfigSource } from '@exed/config'
import { waitFor } from '@exed/testkit'
import PostalMime from 'postal-mime'
import { SMTPServer } from 'smtp-server'
import t from 'tap'
import { play } from '../../../test/support/repository.js'
import { atGate, writeRunbook } from '../../../test/support/runbooks.js'
import { scriptedFleet } from '../../../test/support/scripted.js'

const { fleet } = await scriptedFleet(t, { local: true })
const heard = { chat: [], plain: [], mail: [] }
const web = createServer((request, response) => {
  void json(request).then((body) =>
    response.end(void heard[request.url.slice(1)].push({ ...body, id: request.headers['webhook-id'] })),
  )
}).listen(0, '127.0.0.1')
let refusals = 1
const smtp = new SMTPServer({
  disabledCommands: ['STARTTLS'],
  disableReverseLookup: true,
  allowInsecureAuth: true,
  onAuth: ({ username, password }, _session, done) =>
    done(password === 'p@ss' ? null : new Error('wrong'), { user: username }),
  onData: (stream, { envelope }, done) => void receive(stream, envelope).then(() => done(), done),
})
async function receive(stream, { rcptTo }) {
  const mail = await PostalMime.parse(await buffer(stream))
  if (refusals-- > 0) throw Object.assign(new Error('try later'), { responseCode: 451 })
  heard.mail.push({ ...mail, recipients: rcptTo.map(({ address }) => address) })
}
await Promise.all([once(web, 'listening'), once(smtp.listen(0, '127.0.0.1'), 'listening')])
for (const server of [web, smtp]) t.teardown(() => void server.close())

const on = 'failure, recovered, changed, approval'
const at = (path) => `http://127.0.0.1:${web.address().port}/${path}`
const MAIL = {
  format: 'email',
  url: `smtp://exed:p%40ss@127.0.0.1:${smtp.server.address().port}`,
  from: 'EXEd <exed@example.com>',
  to: 'a@example.com, b@example.com',
}
Object.assign(fleet.conf, {
  api: { public_url: 'https://exed.example.com/' },
  'webhook.chat': { format: 'slack', url: at('chat'), on },
  'webhook.plain': { url: at('plain'), secret: 's', on },
  'webhook.mail': { ...MAIL, on: 'failure' },
})
const api = await fleet.start('up')
const about = (jid, count = 1) => {
  const texts = () => heard.chat.map(({ text }) => text).filter((text) => text.includes(jid))
  return waitFor('a message', () => texts().length >= count && texts())
}

const HOSTILE = '``` <!channel> <https://evil.example|click> \u001b[31m\r\nBcc: x@example.com\n<b>é'
fleet.write(
  'playbooks/site.yml',
  play({ name: 'check the disk', fail: { msg: '{{ why }}' }, when: 'why is defined' }),
)
const site = { targets: ['web'], playbook: 'site.yml' }

await t.test(
  "a failure names the hosts, the step and the reason, and a host's text stays text",
  async (t) => {
    const { jid } = await api.run('/playbook', { ...site, extra_vars: { why: HOSTILE } })
    const [text] = await about(jid)
    const [head, block, rest] = text.split('```')
    t.strictSame(
      [head, rest],
      [`*Failed*: <https://exed.example.com/ui/#/jobs/${jid}|job ${jid.slice(0, 8)}>\n`, ''],
    )
    t.match(block, /playbook site.yml\n[^]*web\[1-2\] failed at check the disk: .*&lt;!channel&gt;/)
    t.notMatch(block, /[<>]|[^\P{Cc}\n]/u)

    const mail = await waitFor('the second attempt', () => heard.mail[0])
    t.hasStrict(mail, {
      subject: '[EXEd] Failed: playbook site.yml',
      recipients: ['a@example.com', 'b@example.com'],
      html: undefined,
    })
    t.match(
      mail.text,
      /web\[1-2\] failed at check the disk: .*<b>é\n[^]*https:\/\/exed.example.com\/ui\/#\/jobs\//,
    )
  },
)

await t.test('the first success after it is a recovery', async (t) => {
  const other = await api.run('/playbook', { ...site, targets: ['db'] })
  const [first, second] = [await api.run('/playbook', site), await api.run('/playbook', site)]
  t.match((await about(first.jid))[0], /^\*Recovered\*/)
  const request = { targets: ['web1'], cmd: 'true' }
  writeRunbook(fleet, 'probe', { steps: [{ name: 'probe', operate: 'execute', request }] })
  const commands = [await api.run('/execute', request), await api.run('/runbook', { runbook: 'probe' })]
  const failed = await api.run('/execute', {
    targets: ['web'],
    cmd: `test $FLEET_HOST = web1 -o -e ${fleet.path('mended')}`,
  })
  fleet.write('mended', '')
  t.match(
    (await about((await api.run(`/jobs/${failed.jid}/retry`, {})).jid))[0],
    /^\*Recovered\*/,
    'also by a retry on fewer hosts',
  )
  for (const { jid } of [other, second, ...commands]) t.notMatch(JSON.stringify(heard), jid)
})

await t.test('drift, a waiting approval, and a change', async (t) => {
  fleet.write(
    'playbooks/motd.yml',
    play({ name: 'write motd', copy: { content: 'a', dest: fleet.path('motd') } }),
  )
  const request = { targets: ['db1'], playbook: 'motd.yml' }
  const byHand = await api.run('/playbook', { ...request, check: true })
  await api.call('PUT', '/schedules/watch', {
    body: { cron: '@daily', paused: true, operate: 'playbook', request: { ...request, check: true } },
  })
  t.match(
    (await about((await api.run('/schedules/watch/run')).jid))[0],
    /^\*Drift found\*[^]*db1 would change at write motd/,
  )

  const steps = [
    ...['one', 'two'].map((name) => ({ name, approve: `Is ${name} fine?` })),
    { name: 'write', operate: 'playbook', request },
  ]
  writeRunbook(fleet, 'motd', { steps })
  const jid = await api.submit('/runbook', { runbook: 'motd' })
  for (const [index, name] of ['one', 'two'].entries()) {
    await atGate(api, jid, name)
    t.match(
      (await about(jid, index + 1))[index],
      new RegExp(`^\\*Waiting for approval\\*[^]*step ${name}: Is ${name} fine`),
    )
    await api.post(`/jobs/${jid}/approve`)
  }
  t.match((await about(jid, 3))[2], /^\*Changed\*[^]*step write: db1 changed at write motd/)
  const own = () => heard.plain.filter(({ data }) => data.jid === jid)
  await waitFor('the standard ones', () => own().length === 3)
  t.strictSame(
    own().map(({ type, on: news }) => `${type} ${news}`),
    ['job.awaiting_approval approval', 'job.awaiting_approval approval', 'job.done changed'],
  )
  t.equal(new Set(own().map(({ id }) => id)).size, 3)
  const silent = [byHand.jid, (await api.job(jid)).steps[2].jid]
  t.strictSame(
    heard.plain.filter(({ data }) => silent.includes(data.jid)),
    [],
    'nothing of a dry run by hand, or of a step',
  )
  t.equal(heard.mail.length, 2, 'and only failures went by mail')
})

await t.test('a section that cannot work stops the start', async (t) => {
  for (const [section, why] of [
    [{ ...MAIL, to: undefined }, 'expected both from and to'],
    [{ ...MAIL, format: 'slack' }, 'format = email goes with an smtp'],
    [{ ...MAIL, on: 'failed' }, 'any of failure, recovered, changed, approval'],
    [{ ...MAIL, url: 'smtp://mail.example.com', starttls: false }, 'only for an smtp:// url on loopback'],
    [{ url: at('') }, 'expected both url and secret'],
  ])
    t.throws(
      () => configFrom(ConfigSource.read(fleet.configure({ 'webhook.bad': section }), {})),
      new RegExp(why),
    )
})
