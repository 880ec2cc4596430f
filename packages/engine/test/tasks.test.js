import { Fleet } from '@exed/testkit'
import t from 'tap'

const fleet = await Fleet.create({ local: true })
t.teardown(() => fleet.close())

const task = (name, body) =>
  `import { defineTask, Status, Type } from '@exed/core'
export default defineTask({ name: '${name}', type: '${name}', options: Type.Object({
  how: Type.String({ default: 'fine' }), cmd: Type.Optional(Type.String()) }), stopGrace: 0.2,
  async run({ hosts, options, settings, executor, report }) { ${body} } })`

fleet.write(
  'modules/unruly.js',
  task(
    'unruly',
    `report.step(hosts[0], 'began', Status.ok)
    if (options.how === 'throw') throw new Error('boom')
    if (options.how === 'spin') for (;;);
    if (options.how === 'exit') process.exit(3)
    if (options.how === 'stray') await executor.execute(['db1'], 'true')
    if (options.how === 'late') setTimeout(() => { throw new Error('late boom') })
    await new Promise(() => {})`,
  ),
)
fleet.write('modules/folder/package.json', '{ "type": "module", "exports": { ".": "./lib/main.js" } }')
fleet.write(
  'modules/folder/lib/main.js',
  task('folder', `report.step(hosts[0], settings.greeting + options.how, Status.ok)`),
)
fleet.write(
  'modules/node_modules/@team/installed/package.json',
  '{ "type": "module", "keywords": ["exed-plugin"] }',
)
fleet.write(
  'modules/node_modules/@team/installed/index.js',
  task('installed', `await executor.execute(hosts, options.cmd, { step: 'run' })`),
)
fleet.write('modules/node_modules/library/package.json', '{}')
const exed = await fleet.start('up', { folder: { greeting: 'all-' } })
const body = (tasktype, taskopts, more) => ({ targets: ['web1'], tasktype, taskopts, ...more })

await t.test('plugins load from a file, a folder and an installed package', async (t) => {
  t.strictSame(
    (await exed.get('/tasks')).body.map(({ type }) => type),
    ['rolling-restart', 'folder', 'installed', 'unruly'],
  )
  const job = await exed.run('/tasks', body('folder', {}, { targets: ['web'], taskname: 'label' }))
  t.match(job, {
    phase: 'done',
    operate: 'task',
    operate_args: { taskname: 'label' },
    hosts: { web1: 1, web2: 2 },
  })
  t.equal(job.return_data.web1[0].name, 'all-fine', 'it has its section and its defaults')
  t.match(await exed.post('/tasks', body('folder', {}, { check: true })), {
    status: 400,
    body: { message: /dry run/ },
  })
  t.match(await exed.post('/tasks', body('folder', {}, { query: true })), {
    status: 400,
    body: { message: /no query/ },
  })
})

await t.test('a plugin that throws, hangs, spins, exits or crashes fails its own job only', async (t) => {
  const gate = fleet.gate('bystander')
  const bystander = await exed.submit('/tasks', body('installed', { cmd: gate.cmd }, { targets: ['web2'] }))
  await gate.reached('web2')
  for (const [how, phase, error, timeout] of [
    ['throw', 'failed', /^boom$/],
    ['exit', 'failed', /exited with 3/],
    ['late', 'failed', /crashed: late boom/],
    ['stray', 'failed', /"db1" is not one of the job's hosts/],
    ['hang', 'timed_out', /timed out/, 2],
    ['spin', 'timed_out', /timed out/, 2],
  ]) {
    t.match(
      await exed.run('/tasks', body('unruly', { how }, { timeout })),
      { phase, error, hosts: { web1: 3 } },
      how,
    )
  }
  gate.open()
  t.equal((await exed.ended(bystander)).phase, 'done')
})
