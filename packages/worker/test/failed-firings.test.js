import { once } from 'node:events'
import { createServer } from 'node:http'
import { json, text } from 'node:stream/consumers'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet } from '../../../test/support/scripted.js'

const { fleet } = await bareFleet(t)
const heard = { '/chat': [], '/plain': [], '/asked': [] }
const receiver = createServer((request, response) => {
  void json(request).then((body) => response.end(void heard[request.url].push(body)))
}).listen(0, '127.0.0.1')
await once(receiver, 'listening')
t.teardown(() => void receiver.close())
const url = `http://127.0.0.1:${receiver.address().port}`
const api = await fleet.start('up', {
  auth: { secret_key: 'k'.repeat(40) },
  'webhook.chat': { format: 'slack', url: `${url}/chat`, on: 'failure, recovered' },
  'webhook.plain': { url: `${url}/plain`, secret: 'a secret', on: 'failure' },
  'webhook.asked': { url: `${url}/asked`, secret: 'a secret' },
})
const put = (name, operate, request) =>
  api.call('PUT', `/schedules/${name}`, { body: { cron: '* * * * * *', operate, request } })
const metrics = async () => text(await api.open('GET', '/metrics'))

await t.test('a schedule whose runbook has gained an input fails, and later recovers', async (t) => {
  const book = { inputs: { key: { secret: true } }, steps: [stepsFor(fleet).command('a')] }
  writeRunbook(fleet, 'backup', book)
  await put('nightly', 'runbook', { runbook: 'backup', inputs: { key: 'hunter22' } })
  writeRunbook(fleet, 'backup', { ...book, inputs: { ...book.inputs, keep: { type: 'integer' } } })

  const error = 'the schedule nightly could not make its job: inputs.keep is required'
  t.hasStrict(await waitFor('a notice', () => heard['/plain'][0]), {
    type: 'job.failed',
    on: ['failure'],
    data: { actor: 'schedule:nightly', operate: 'runbook', project: 'default', error },
  })
  const said = (await waitFor('a message', () => heard['/chat'][0])).text
  t.match(
    said,
    /^\*Failed\*: <\S+#\/schedules\|schedules>\n```\nrunbook backup\nby schedule:nightly, in default\n/,
  )
  t.match(said, error)
  const counted = await metrics()
  t.match(counted, /^exed_jobs_total\{operate="runbook",outcome="failed"\} [1-9]/m)
  t.match(counted, /^exed_project_jobs_total\{project="default",outcome="failed"\} [1-9]/m)
  t.match(counted, 'exed_schedule_failing{project="default",schedule="nightly"} 1')

  writeRunbook(fleet, 'backup', book)
  await waitFor('its recovery', () =>
    heard['/chat'].some((message) => message.text.startsWith('*Recovered*')),
  )
  t.match(await metrics(), 'exed_schedule_failing{project="default",schedule="nightly"} 0')
  t.notMatch(JSON.stringify(heard), 'hunter22')
  await api.call('DELETE', '/schedules/nightly')
})

await t.test('so does one whose host has gone, and the webhook that it names is told', async (t) => {
  await put('check', 'execute', { targets: ['web2'], cmd: 'true', notify: ['asked'] })
  fleet.write('inventory', 'web1\n')
  const { data } = await waitFor('a notice', () =>
    heard['/asked'].find((body) => body.data.targets.length === 0),
  )
  t.equal(data.error, 'the schedule check could not make its job: no host matches "web2"')
})
