import { randomBytes } from 'node:crypto'
import { parseEvents, waitFor } from '@exed/testkit'
import t from 'tap'
import { scripted, scriptedFleet } from '../../../test/support/scripted.js'

const { fleet, redis } = await scriptedFleet(t, { web: 5 })
const isPacked = async (jid) => (await redis.command('type', `exed:job:${jid}:events`)) === 'list'
const packed = (jid) => waitFor('the events to be packed', () => isPacked(jid))
const stream = async (exed, jid, after = 0) =>
  (await exed.get(`/jobs/${jid}/events`, {}, { 'last-event-id': after })).body

await t.test('packed events read, page and resume as they did before', async (t) => {
  // Nothing is packed while a process of format 1 is about.
  await redis.command('hset', 'exed:sweep', 'old_seen', `${Date.now() + 3_600_000}`)
  const exed = await fleet.start()
  const { jid } = await exed.run('/deploy', scripted({ steps: 400, size: 3000 }, { targets: ['web'] }))
  const command = await exed.run('/execute', {
    targets: ['web1'],
    cmd: String.raw`printf 'a\tb\n\342\200\250é\0'`,
  })
  const readings = () =>
    Promise.all([
      ...[jid, command.jid].map((each) => exed.job(each)),
      ...[0, 1, 39, 40, 41, 42, 1234, 1999, 2000].map((after) => stream(exed, jid, after)),
      stream(exed, command.jid),
      exed.get(`/jobs/${jid}`, { follow: 1 }).then(({ body }) => body),
    ])
  const before = await readings()
  t.strictSame([await isPacked(jid), parseEvents(before[2]).length], [false, 2001], 'they were read unpacked')
  const slow = await exed.open('GET', `/jobs/${jid}/events`)

  await redis.command('hdel', 'exed:sweep', 'old_seen')
  await Promise.all([jid, command.jid].map(packed))
  t.ok(JSON.stringify(await readings()) === JSON.stringify(before), 'every reading is the same')
  t.ok((await slow.setEncoding('utf8').toArray()).join('') === before[2], 'also for a reader who was halfway')

  for (const each of [jid, command.jid]) await exed.call('DELETE', `/jobs/${each}`)
  t.strictSame(await redis.keys('exed:job:*'), [], 'deleting leaves nothing')
  t.equal(await redis.command('hget', 'exed:history:state', 'bytes'), '0', 'and gives the room back')
  await exed.child.stop()
})

await t.test('a role with facts takes at most 400 bytes a result', async (t) => {
  const exed = await fleet.start()
  const steps = (number) => [
    { file: { path: `~/d${number}`, state: 'directory' } },
    { copy: { dest: `~/d${number}/conf`, content: '{{ inventory_hostname }} {{ ansible_facts.kernel }}' } },
    { stat: { path: `~/d${number}/conf` } },
    { command: 'ls -l', when: number > 0 },
  ]
  fleet.role('sized', [{ setup: {} }, ...[0, 1].flatMap(steps)])
  const job = await exed.run('/deploy', { targets: ['web'], role: 'sized' })
  await packed(job.jid)
  const sizes = (await redis.keys(`exed:job:${job.jid}*`)).map((key) =>
    redis.command('memory', 'usage', key, 'samples', '0'),
  )
  const bytes = (await Promise.all(sizes)).reduce((sum, size) => sum + Number(size), 0)
  const results = Object.values(job.return_data)
    .flat()
    .filter(({ status }) => status !== 0).length
  t.ok(
    results === 45 && bytes / results <= 400,
    `${Math.round(bytes / results)} bytes for each of ${results} results`,
  )
  await exed.child.stop()
})

await t.test(
  'beyond max_history the oldest jobs lose their outputs, say so, and keep their record',
  async (t) => {
    const exed = await fleet.start('up', { runner: { max_history: '250 KiB' } })
    const jobs = []
    for (const name of ['a', 'b', 'c']) {
      fleet.write(name, randomBytes(100 * 1024).toString('base64'))
      jobs.push(
        await exed.run('/execute', {
          targets: ['web1'],
          cmd: `cat ${fleet.path(name)}`,
          executor: 'ansible',
        }),
      )
    }
    const [oldest, ...kept] = jobs
    const dropped = await waitFor(
      'the oldest to go',
      async () => (await exed.job(oldest.jid)).outputs_dropped && exed.job(oldest.jid),
    )
    t.hasStrict(dropped, { phase: 'done', hosts: { web1: 5 }, endat: oldest.endat }, 'its record stays')
    t.strictSame(dropped.return_data, { web1: [] })
    t.match(dropped.warnings, [/max_history/])
    t.match(
      parseEvents(await stream(exed, oldest.jid)),
      { length: 1, 0: { event: 'end' } },
      'its stream is only its end',
    )
    t.equal((await exed.get(`/jobs/${oldest.jid}`, { follow: 1 })).status, 200, 'it can be followed')
    for (const job of kept)
      t.ok(JSON.stringify(await exed.job(job.jid)) === JSON.stringify(job), 'a newer one is whole')
  },
)
