import { foldHosts } from '@exed/client/format'
import { commandEntry, stepEntry } from '@exed/core'
import fc from 'fast-check'
import t from 'tap'
import { Log, TextWriter } from '../dist/index.js'

const SEEDED = { seed: 17, numRuns: Number(process.env.EXED_FUZZ_RUNS ?? 200) }
const HOSTS = ['web1', 'web2', 'web3', 'web4']
const jobOf = (more) => ({ operate: 'playbook', operate_args: {}, targets: HOSTS, startat: 0, ...more })
const entry = (host, given) => ({ type: 'entry', host, at: 0, entry: given })
const step = (host, name, status, details) => entry(host, stepEntry(name, status, details))
const write = (blocks) => new TextWriter(false).write(blocks)

function textOf(events, job, options) {
  const log = new Log(jobOf(job), options)
  return write([...events.flatMap((event) => log.take(event)), ...log.flush()])
}

/** Merges the hosts' events in the order that the numbers choose. */
function interleaved(lists, picks) {
  const queues = lists.map((list) => [...list])
  return lists.flat().map((_, index) => {
    const open = queues.filter(({ length }) => length > 0)
    return open[picks[index % picks.length] % open.length].shift()
  })
}

t.test('the log does not depend on which host was quicker', async (t) => {
  const statuses = fc.array(fc.array(fc.constantFrom(1, 2, 5), { minLength: 4, maxLength: 4 }), {
    minLength: 1,
    maxLength: 5,
  })
  const picks = fc.array(fc.nat(3), { minLength: 1, maxLength: 40 })
  const start = (host, free) => step(host, 'site', 0, { result: { play: true, hosts: 4, free } })
  const at = (row, index, host) => [
    step(host, `${index % 3}`, 0),
    step(host, `${index % 3}`, row[HOSTS.indexOf(host)]),
  ]
  const whole = (rows, order, free) =>
    interleaved(
      HOSTS.map((host) => [start(host, free), ...rows.flatMap((row, index) => at(row, index, host))]),
      order,
    )
  const ways = {
    'in lockstep': (rows, order) =>
      textOf(
        rows.flatMap((row, index) =>
          interleaved(
            HOSTS.map((host) => [...(index ? [] : [start(host)]), ...at(row, index, host)]),
            order,
          ),
        ),
      ),
    free: (rows, order) => textOf(whole(rows, order, true)),
    'in slices': (rows, order) => textOf(whole(rows, order), { slices: 4 }),
    'with no announcements': (rows, order) =>
      `PLAY [site]\n${textOf(whole(rows, order).filter((event) => event.entry.status))}`,
  }
  for (const [name, way] of Object.entries(ways)) {
    const property = fc.property(
      statuses,
      picks,
      (rows, order) => way(rows, order) === ways['in lockstep'](rows, [0]),
    )
    t.doesNotThrow(() => fc.assert(property, SEEDED), name)
  }
})

t.test('whatever a plugin reports, each result is there and only headings are at the margin', async (t) => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constant('x\nPLAY [forged]\x1b[2J'))
  const field = fc.constantFrom(
    ...'msg stdout stderr diff results item ansible_loop_var censored changed rc play hosts batches toString'.split(
      ' ',
    ),
  )
  const { result } = fc.letrec((tie) => ({
    result: fc.dictionary(
      field,
      fc.oneof(
        { maxDepth: 2 },
        text,
        fc.jsonValue({ maxDepth: 1 }),
        tie('result'),
        fc.array(tie('result'), { maxLength: 2 }),
      ),
      { maxKeys: 4 },
    ),
  }))
  const event = fc
    .tuple(fc.constantFrom(...HOSTS), text, fc.integer({ min: 1, max: 5 }), result, fc.boolean())
    .map(([host, name, status, fields, shown]) =>
      entry(host, { ...stepEntry(name, status, { result: fields }), shown, diffed: true }),
    )
  const property = fc.property(fc.array(event), (events) => {
    const log = new Log(jobOf())
    const blocks = [...events.flatMap((one) => log.take(one)), ...log.flush()]
    const lines = write(blocks).split('\n')
    return (
      blocks.flatMap(({ hosts = [] }) => hosts).length >= events.length &&
      lines.every((line) => /^(TASK \[| {2}|$)/.test(line) && !/[^\P{Cc}\t]/u.test(line))
    )
  })
  t.doesNotThrow(() => fc.assert(property, SEEDED))
})

t.test('a step is written when its last host has answered, and a retry or a failure before', async (t) => {
  const log = new Log(jobOf())
  const take = (...events) => write(events.flatMap((event) => log.take(event)))
  take(
    ...['web1', 'web2', 'web3'].flatMap((host) => [
      step(host, 'site', 0, { result: { play: true, hosts: 3 } }),
      step(host, 'slow', 0),
    ]),
  )
  take(step('web1', 'slow', 1), step('web2', 'slow', 3, { msg: 'no' }), {
    type: 'note',
    host: 'web3',
    at: 0,
    note: { kind: 'retry', left: 2 },
  })
  t.equal(
    write(log.tick(60_000)),
    'TASK [slow]\n  web3  retrying  (2 attempts left)\n  web2  failed\n    no\n',
  )
  t.hasStrict(log.progress(), { step: 'slow', done: 2, total: 3, hosts: ['web3'] })
  t.equal(take(step('web3', 'slow', 1), step('web3', 'next', 0)), 'web[1,3]  ok\n')
  t.hasStrict(log.progress(), { step: 'next', done: 0, total: 2 })
})

t.test('it holds a bounded amount for a host that never comes', async (t) => {
  const log = new Log(jobOf())
  const large = (index) => step('web1', `${index}`, 1, { msg: `${index} ${'x'.repeat(100_000)}` })
  const written = Array.from({ length: 200 }, (_, index) => log.take(large(index))).flat()
  t.ok(written.filter(({ kind }) => kind === 'result').length >= 150)
})

t.test('a step that was cut short keeps its output and its items', async (t) => {
  const output = { type: 'output', host: 'web1', at: 0, stream: 'stdout', text: 'so far\n' }
  const lost = { ...commandEntry({ rtc: -1, stdout: '', stderr: '' }), msg: 'lost' }
  t.equal(
    textOf([output, entry('web1', lost)], { operate: 'execute' }),
    'web1  failed\n    so far\n    lost\n',
  )
  const item = { type: 'note', host: 'web1', at: 0, note: { kind: 'item', item: 'a', status: 5 } }
  t.match(
    textOf([step('web1', 'loop', 0), item, step('web1', 'loop', 3, { msg: 'cancelled' })]),
    /changed {2}\(item=a\)\n.*failed\n +cancelled/,
  )
})

t.test('a job that was stored without marks still shows its debug values', async (t) => {
  const stored = (name, result) => step('web1', name, 1, { result: { changed: false, ...result } })
  t.equal(
    textOf([stored('debug', { x: [1] }), stored('stat', { stat: {} })]),
    'TASK [debug]\n  web1  ok\n    x:\n      - 1\nTASK [stat]\n  web1  ok\n',
  )
})

t.test('hosts whose failures differ only in their names and addresses have one cause', async (t) => {
  const log = new Log(jobOf())
  for (const [index, host] of HOSTS.entries())
    log.take(step(host, 'ping', 4, { msg: index < 3 ? `${host} (10.0.0.${index}) timed out` : 'refused' }))
  t.strictSame(
    log.causes.list().map(({ hosts }) => hosts),
    [HOSTS.slice(0, 3), ['web4']],
  )
})

t.test('names fold on the number in which they differ', async (t) => {
  t.equal(
    foldHosts(['web02.dc1.net', 'web01.dc1.net', 'db.dc1.net', 'db.dc2.net']),
    'db.dc[1-2].net, web[01-02].dc1.net',
  )
})

t.test(
  'an error that ends a run is said once, and hosts that ran nothing are not in the recap',
  async (t) => {
    const error = 'site.yml is not YAML.'
    const job = jobOf({
      state: 2,
      phase: 'failed',
      error,
      warnings: [],
      hosts: { web1: 3, web2: 3, web3: 3, web4: 3 },
    })
    const log = new Log(job)
    const blocks = HOSTS.flatMap((host) => log.take(step(host, 'playbook', 3, { msg: error })))
    t.equal(
      write([...blocks, ...log.flush(), ...log.ending(job)]),
      'FAILURES\n  web[1-4]  failed\n    site.yml is not YAML\n\n4 failed; failed\n',
    )
  },
)

t.test('a cause says why failed_when failed, and how the host was left', async (t) => {
  const log = new Log(jobOf())
  log.take(step('web1', 'probe', 3, { result: { failed_when_result: true, stdout: 'fine' } }))
  log.take(step('web1', 'outcome', 3, { msg: 'it is left drained' }))
  t.hasStrict(log.causes.list(), [
    { step: 'probe', reason: 'its failed_when is true: fine', afterwards: 'it is left drained' },
  ])
})
