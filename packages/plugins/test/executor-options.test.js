import { Fleet } from '@exed/testkit'
import t from 'tap'

const executor = (name, options) => `import { defineExecutor, Status, stepEntry, Type } from '@exed/core'
export default defineExecutor({ name: '${name}', options: ${options}, create: () => ({ operations: {
  async *deploy({ hosts, options }) {
    for (const host of hosts) yield { type: 'entry', host, entry: stepEntry('${name}', Status.ok, { result: options }) }
  } } }) })`

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())
fleet.write('modules/plain.js', executor('plain', 'undefined'))
fleet.write(
  'modules/patient.js',
  executor('patient', '{ deploy: { retries: Type.Integer({ minimum: 0 }) } }'),
)
const request = (more) => ({ targets: ['web1'], role: 'any', ...more })
fleet.write(
  'runbooks/ship.yml',
  JSON.stringify({
    steps: [
      { name: 'with', operate: 'deploy', request: request({ retries: 5 }) },
      { name: 'without', operate: 'deploy', request: request() },
    ],
  }),
)
const runner = { executor: 'plain, patient' }
const exed = await fleet.start('up', { runner })
const ran = ({ return_data }) => return_data.web1.map(({ name, result }) => [name, result])

await t.test('a request goes to the executor that declares its option', async (t) => {
  t.strictSame(ran(await exed.run('/deploy', request())), [['plain', {}]])
  const job = await exed.run('/deploy', request({ retries: 2, forks: 3 }))
  t.strictSame(ran(job), [['patient', { retries: 2 }]])
  t.equal(job.operate_args.retries, 2)
  t.strictSame(ran(await exed.run(`/jobs/${job.jid}/retry`, { hosts: 'all' })), [['patient', { retries: 2 }]])
})

await t.test('so does the step of a runbook', async (t) => {
  const { phase, steps } = await exed.run('/runbook', { runbook: 'ship' })
  t.equal(phase, 'done')
  const { body: first } = await exed.get(`/jobs/${steps[0].jid}?outputs=true`)
  t.strictSame(ran(first), [['patient', { retries: 5 }]])
})

await t.test('it is checked, and never dropped', async (t) => {
  for (const [path, body, message] of [
    ['/deploy', request({ retries: -1 }), /^retries must/],
    ['/deploy', request({ retries: 1, executor: 'plain' }), 'executor plain has no option retries'],
    ['/ping', { targets: ['web1'], retries: 1 }, /unknown parameter "retries"/],
  ])
    t.match(await exed.post(path, body), { status: 400, body: { message } })
})

await t.test('it is described to those who may read the API, and to nobody else', async (t) => {
  const { components } = (await exed.get('/openapi.json')).body
  t.strictSame(components.schemas.DeployRequest.properties.retries, { minimum: 0, type: 'integer' })
  const requests = JSON.stringify((await exed.get('/runbook.schema.json')).body.definitions.operation.allOf)
  t.strictSame([requests.includes('"forks"'), requests.includes('"retries"')], [true, false])
})

await t.test('a name that is taken stops the start', async (t) => {
  fleet.write('modules/rival.js', executor('rival', '{ deploy: { role: Type.Integer() } }'))
  await t.rejects(fleet.start('up', { runner }), /the field role of deploy is taken/)
})
