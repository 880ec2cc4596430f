import { renameSync, rmSync } from 'node:fs'
import { waitFor } from '@exed/testkit'
import t from 'tap'
import { stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet } from '../../../test/support/scripted.js'

const { fleet } = await bareFleet(t)
const steps = [stepsFor(fleet).command('tick', 'true', ['web1'], { env: { WORD: { $input: 'word' } } })]
const write = (schedules) =>
  writeRunbook(fleet, 'book', { inputs: { word: { default: 'usual' } }, steps, schedules })
const often = { cron: '* * * * * *', inputs: { word: 'own' }, paused: true }
write({
  often,
  taken: { cron: '@yearly' },
  past: { rrule: 'DTSTART:20200101T000000Z RRULE:FREQ=DAILY;COUNT=1' },
})
writeRunbook(fleet, 'other', { steps: [stepsFor(fleet).command('other')] })
fleet.write('apart/kept.yml', JSON.stringify({ steps: [stepsFor(fleet).command('kept')] }))
const api = await fleet.start('up', { 'project.apart': { runbooks: 'apart' } })
const listed = async () => (await api.get('/schedules')).body
const until = (what, holds) => waitFor(what, async () => holds(await listed()))
const byHand = { cron: '@yearly', operate: 'ping', request: { targets: ['web1'] } }

await t.test("a file's schedule is listed, can be resumed, and fires with its inputs", async (t) => {
  await until('the schedules', ({ length }) => length === 2)
  t.match(await listed(), [
    { name: 'book.often', declared: true, paused: true, owner: 'runbook:book', last_run: null },
    { name: 'book.taken', paused: false },
  ])
  await api.post('/schedules/book.often/resume')
  const jid = await until('a firing', ([{ last_run }]) => last_run?.jid)
  t.match(await api.ended(jid), {
    phase: 'done',
    actor: 'schedule:book.often',
    operate_args: { inputs: { word: 'own' } },
  })
})

await t.test('it is changed only in its file', async (t) => {
  for (const [method, body] of [['PUT', byHand], ['DELETE']])
    t.match(await api.call(method, '/schedules/book.often', { body }), {
      status: 409,
      body: { message: /in the file/ },
    })
  await api.call('PUT', '/schedules/other.mine', { body: byHand })
  writeRunbook(fleet, 'other', {
    steps: [stepsFor(fleet).command('other')],
    schedules: { mine: { cron: '@daily' } },
  })
  write({ often: { ...often, inputs: { word: 'new' } } })
  await until('the change', ({ length }) => length === 2)
  t.match(await listed(), [
    { name: 'book.often', paused: false, request: { inputs: { word: 'new' } } },
    { name: 'other.mine', cron: '@yearly', declared: undefined },
  ])
})

await t.test('that of a broken file stays and fails, and that of a deleted one goes', async (t) => {
  fleet.write('runbooks/book.yml', 'schedules: [')
  await until('a failed firing', ([{ last_run }]) => last_run.outcome === 'failed')
  writeRunbook(fleet, 'other', {
    steps: [stepsFor(fleet).command('other')],
    schedules: { next: { cron: '@daily' } },
  })
  await until('another look at the files', ({ length }) => length === 3)
  t.match((await listed())[0].last_run.message, /book\.yml, line 1/)
  rmSync(fleet.path('runbooks/book.yml'))
  await until('its removal', ([{ name }]) => name === 'other.mine')
  t.match((await api.get('/audit', { action: 'unschedule' })).body, [
    { actor: 'runbook:book', schedule: 'book.often' },
  ])
})

await t.test('a directory that is away takes no schedule with it', async (t) => {
  const yearly = { steps: [stepsFor(fleet).command('a')], schedules: { yearly: { cron: '@yearly' } } }
  const has = (wanted) => (all) => all.some(({ name }) => name === wanted)
  fleet.write('apart/kept.yml', JSON.stringify(yearly))
  await until('its schedule', has('apart.kept.yearly'))
  renameSync(fleet.path('apart'), fleet.path('away'))
  for (const name of ['first', 'second']) {
    writeRunbook(fleet, name, yearly)
    await until('another look at all projects', has(`${name}.yearly`))
  }
  t.ok(has('apart.kept.yearly')(await listed()))
})
