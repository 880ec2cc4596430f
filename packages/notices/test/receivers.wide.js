// Receivers that do not simply say yes.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import { waitFor } from '@exed/testkit'
import { SMTPServer } from 'smtp-server'
import t from 'tap'
import { selfSigned } from '../../../test/support/certificate.js'
import { bareFleet } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
const TOKEN = 'XXsecretXofXtheXchatXX'
const busy = []
const web = createServer((request, response) => {
  void json(request).then(({ text }) => {
    if (request.url === '/busy') {
      if (busy.push(text) === 1) response.writeHead(429, { 'retry-after': 600 })
      return response.end()
    }
    return response.writeHead(410).end(`channel_is_archived\n\u001b[31mfor ${request.url}`)
  })
})

const mails = []
let deferrals = 2
// As Debian's are: self-signed, and for the machine's name.
const { cert, key } = await selfSigned(fleet, 'mail', 'DNS:controller.example.com')
const smtp = new SMTPServer({
  cert: readFileSync(cert),
  key: readFileSync(key),
  authOptional: true,
  disableReverseLookup: true,
  onRcptTo({ address }, _session, done) {
    const defers = address === 'slow@example.com' && deferrals-- > 0
    done(defers ? Object.assign(new Error('greylisted'), { responseCode: 450 }) : null)
  },
  onData(stream, { envelope }, done) {
    mails.push(envelope.rcptTo.map(({ address }) => address))
    stream.resume().on('end', done)
  },
}).on('error', () => {})
await Promise.all([web, smtp].map((server) => once(server.listen(0, '127.0.0.1'), 'listening')))
for (const server of [web, smtp]) t.teardown(() => void server.close())

const chat = (path) => ({ format: 'slack', url: `http://127.0.0.1:${web.address().port}${path}` })
const mail = {
  format: 'email',
  url: `smtp://127.0.0.1:${smtp.server.address().port}`,
  from: 'EXEd <exed@example.com>',
  to: 'quick@example.com, Slow <slow@example.com>',
}
const api = await fleet.start('up', {
  'webhook.busy': chat('/busy'),
  'webhook.gone': chat(`/services/${TOKEN}`),
  'webhook.strict': mail,
  'webhook.local': { ...mail, starttls: false },
})
const notify = (...names) => api.run('/execute', { targets: ['web1'], cmd: 'true', notify: names })

await t.test('a self-signed mail server is refused, with the way out', async (t) => {
  await notify('strict')
  await api.logged(/self.signed certificate; for a mail server on this machine, set starttls = false/)
  t.strictSame(mails, [])
})

await t.test('a recipient who is deferred gets the mail later, and the other gets it once', async (t) => {
  await notify('local')
  await api.logged(/slow@example.com got 450 greylisted/)
  await waitFor('the end', async () => (await redis.keys('exed:webhook:local*')).length === 0)
  t.strictSame(mails, [['quick@example.com'], ['slow@example.com']])
})

await t.test("a receiver's reason is logged, without the secret in its URL", async (t) => {
  await notify('gone')
  await api.logged(/answered 410: channel_is_archived/)
  t.notMatch(api.child.stdout, TOKEN)
  t.notMatch(api.log.find(({ webhook }) => webhook === 'gone').msg, /\p{Cc}/u)
})

await t.test('after Retry-After, nothing is sent to that receiver for so long', async (t) => {
  await notify('busy')
  await api.logged(/tried again in 600 s: the receiver answered 429/)
  const { jid } = await notify('busy', 'gone')
  await api.logged(new RegExp(`${jid}","webhook":"gone","attempt":2`))
  t.equal(busy.length, 1, 'not even other news')
  await redis.command('pexpire', 'exed:webhook-pause:busy', '1')
  t.match(await waitFor('the pause to end', () => busy[1]), jid)
})
