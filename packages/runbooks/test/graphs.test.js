import t from 'tap'
import { atGate, phases, stepsFor, writeRunbook } from '../../../test/support/runbooks.js'
import { bareFleet } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
const { command, begun } = stepsFor(fleet)
const tokens = [await fleet.token('admin', 'admin'), await fleet.token('judge', 'approver')]
const server = await fleet.start('up', { runner: { ...fleet.conf.runner, jobs: 4 } })
const [api, judge] = tokens.map((token) => server.as(token))
const start = (book, body) => {
  writeRunbook(fleet, 'book', book)
  return api.submit('/runbook', { runbook: 'book', ...body })
}
const run = async (...args) => api.ended(await start(...args))

await t.test('a failure that a step follows is handled', async (t) => {
  const job = await run({
    steps: [
      command('build', 'false'),
      command('ship'),
      { ...command('mend'), after: { failure: ['build'] } },
      { ...command('tell'), after: { success: ['ship', 'mend'] }, join: 'any' },
    ],
    on_failure: [command('undo')],
  })
  t.strictSame(phases(job), ['build failed', 'ship skipped', 'mend done', 'tell done', 'undo skipped'])
  t.hasStrict(job, {
    phase: 'done',
    hosts: { web1: 5 },
    steps: [{ handled: true }, { message: 'build did not succeed' }],
  })
  t.match(job.warnings, [/^the step build did not succeed, which is left to mend: /])
  t.hasStrict(job.return_data.web1[0], { name: 'build', status: 3, rescued: true })
  t.strictSame(begun(), ['build', 'mend', 'tell'])
})

await t.test('a step behind a refresh runs on the hosts that an earlier one made', async (t) => {
  const job = await run({
    steps: [
      command('make', `printf '[fresh]\\nnew1\\n' >> ${fleet.path('inventory')}`),
      { name: 'find', refresh: 'inventory' },
      { name: 'soak', wait: 0.1 },
      command('configure', 'true', ['fresh']),
    ],
  })
  t.hasStrict(job, { phase: 'done', hosts: { web1: 5, new1: 5 } })
  t.strictSame((await api.get('/jobs', { host: 'new1' })).body, [job.steps[3].jid, job.jid])
  t.strictSame([await redis.keys('exed:*lock*'), begun()], [[], ['make', 'configure']])
})

await t.test('a runbook is a step, and a step is tried again', async (t) => {
  const once = fleet.path('once')
  const flaky = command('flaky', `[ -e ${once} ] || ! touch ${once}`, [{ $input: 'host' }])
  writeRunbook(fleet, 'base', {
    inputs: { host: { hosts: 'web' } },
    steps: [{ ...flaky, retries: 2, delay: 0 }],
  })
  const job = await run({
    steps: [{ name: 'base', operate: 'runbook', request: { runbook: 'base', inputs: { host: 'web2' } } }],
  })
  t.hasStrict(job, { phase: 'done', targets: ['web2'], hosts: { web2: 5 } })
  const [{ tries }] = (await api.job(job.steps[0].jid)).steps
  t.strictSame([tries.length, (await api.job(tries[0])).phase, begun()], [1, 'failed', ['flaky', 'flaky']])
  t.match(
    (await api.get(`/jobs/${job.jid}/log`)).body,
    /^STEP \[base\]\n[^]*STEP \[flaky\]\n[^]*STEP \[flaky\], try 2\n/,
  )
})

await t.test('an approver rejects, and the starter reads why', async (t) => {
  const jid = await start({
    steps: [{ name: 'ask', approve: 'Go?' }, command('ship')],
    on_failure: [command('undo')],
  })
  await atGate(api, jid, 'ask')
  t.equal((await judge.post(`/jobs/${jid}/cancel`)).status, 403)
  t.equal((await judge.post(`/jobs/${jid}/reject`, { reason: 'not on a Friday' })).status, 200)
  t.hasStrict(await api.ended(jid), {
    phase: 'cancelled',
    error: 'the step ask was rejected by judge: not on a Friday',
    steps: [{ rejected_by: 'judge', reason: 'not on a Friday' }],
  })
  t.strictSame(begun(), [])
})

await t.test('choices come from a file, and an optional input may be left out', async (t) => {
  fleet.write('sizes', '\ufeff# The sizes\r\nsmall\r\nlarge\r\n')
  const env = { SIZE: { $input: 'size' }, NOTE: { $input: 'note' } }
  const book = {
    title: 'Resize: web (EU)',
    inputs: { size: { choices: { file: 'sizes' } }, note: { type: 'string', optional: true } },
    steps: [command('say', 'echo $SIZE ${NOTE-none}', ['web1'], { env })],
  }
  const job = await run(book, { inputs: { size: 'large' } })
  t.equal((await api.job(job.steps[0].jid)).return_data.web1[0].stdout, 'large none')
  const { title, inputs } = (await api.get('/runbooks/book')).body
  t.strictSame([title, inputs.size.enum], [book.title, ['small', 'large']])
  fleet.write('sizes', 'small\n')
  const { status, body } = await api.post('/runbook', { runbook: 'book', inputs: { size: 'large' } })
  t.strictSame(
    [status, body.message],
    [400, 'inputs.size must be one of its choices, got "large"; it has small'],
  )
})
