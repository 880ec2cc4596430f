import { readFileSync } from 'node:fs'
import { text } from 'node:stream/consumers'
import { parseEvents, startNginx, waitFor } from '@exed/testkit'
import t from 'tap'
import { bareFleet, lines, scripted } from '../../../test/support/scripted.js'

const { fleet, redis } = await bareFleet(t)
const exed = await fleet.start('api', { api: { heartbeat: 0.2 } })
await fleet.start('worker')

const count = (length) => Array.from({ length }, (_, step) => `${step}`)
const namesIn = (documents) => documents.flatMap(({ web1 }) => web1?.name ?? [])

function collect(response) {
  const seen = { text: '' }
  response.setEncoding('utf8').on('data', (chunk) => (seen.text += chunk))
  return Object.assign(seen, {
    ended: new Promise((resolve) => response.on('close', () => resolve(response.complete))),
  })
}

await t.test('every reader gets each entry once and in order, whenever it joins', async (t) => {
  const jid = await exed.submit('/deploy', scripted({ steps: 500, until: fleet.path('go'), more: 2500 }))
  const join = (outputs) => exed.open('GET', `/jobs/${jid}`, { query: { follow: 1, outputs } }).then(text)
  const readers = [join(0), join(1)]
  await waitFor('the first entries', async () => (await exed.job(jid)).return_data.web1.length === 500)
  fleet.write('go', '')
  while ((await exed.get(`/jobs/${jid}`)).body.state === 1) readers.push(join(readers.length % 2))
  readers.push(join(0), join(1))

  for (const stream of await Promise.all(readers)) {
    const [job, ...rest] = lines(stream)
    const names = [...(job.return_data.web1 ?? []).map(({ name }) => name), ...namesIn(rest)]
    t.equal(names.join(), count(3000).join(), 'each entry comes once, in order')
  }
  t.hasStrict(lines(await join(0))[1], { web1: { status: 1, state: 1 } })
})

await t.test('server-sent events resume by id, carry output, and end with the job', async (t) => {
  const gate = fleet.gate('output')
  const jid = await exed.submit('/execute', { targets: ['web1'], cmd: `echo early; ${gate.cmd}; echo late` })
  const response = await exed.open('GET', `/jobs/${jid}/events`)
  const first = collect(response)
  await waitFor('live output', () => parseEvents(first.text).length)
  response.destroy()
  t.hasStrict(parseEvents(first.text), [
    { id: 1, event: 'output', data: { host: 'web1', stream: 'stdout', text: 'early\n' } },
  ])

  gate.open()
  const resume = (id) => exed.get(`/jobs/${jid}/events`, {}, { 'last-event-id': id })
  t.match(parseEvents((await resume('1')).body), [
    { id: 2, event: 'output', data: { text: 'late\n' } },
    { id: 3, event: 'entry', data: { host: 'web1', entry: { stdout: 'early\nlate' } } },
    { id: 4, event: 'end', data: { jid, phase: 'done' } },
  ])
  t.equal((await resume('4')).status, 204)
  t.equal((await resume('99')).status, 400)
})

await t.test('streams pass through nginx unbuffered, and outlast its read timeout', async (t) => {
  const proxied = exed.as(undefined)
  proxied.url = await startNginx(fleet, `location / { proxy_pass ${exed.url}; proxy_read_timeout 2s; }`)
  const jid = await exed.submit('/deploy', scripted({ until: fleet.path('through'), more: 1 }))
  const follow = collect(await proxied.open('GET', `/jobs/${jid}?follow=1`))
  const events = collect(await proxied.open('GET', `/jobs/${jid}/events`))
  await waitFor('three seconds of heartbeats', () => events.text.endsWith(':\n\n'.repeat(15)))
  t.strictSame(namesIn(lines(follow.text)), ['0'])

  fleet.write('through', '')
  t.strictSame(await Promise.all([follow.ended, events.ended]), [true, true])
  t.strictSame(namesIn(lines(follow.text)), ['0', '1'])
  t.strictSame(
    parseEvents(events.text).map(({ event }) => event),
    ['entry', 'entry', 'end'],
  )
})

await t.test('readers share Redis connections, and one that is slow is not read ahead for', async (t) => {
  const stat = async (name) => Number(new RegExp(`${name}:(\\d+)`).exec(await redis.command('info'))[1])
  // Packing would read the 60 MB once more. It waits while a process of format 1 seems to be about.
  await redis.command('hset', 'exed:sweep', 'old_seen', `${Date.now() + 3_600_000}`)
  t.teardown(() => redis.command('hdel', 'exed:sweep', 'old_seen'))
  const jid = await exed.submit('/deploy', scripted({ steps: 600, size: 100_000 }))
  await waitFor('the job', async () => (await exed.get(`/jobs/${jid}`)).body.state === 0)
  const [clients, sent] = [await stat('connected_clients'), await stat('total_net_output_bytes')]
  const stalled = await Promise.all(count(5).map(() => exed.open('GET', `/jobs/${jid}/events`)))
  t.equal(
    parseEvents((await exed.get(`/jobs/${jid}/events`)).body).length,
    601,
    'another reader gets every event',
  )

  t.ok((await stat('connected_clients')) <= clients + 1, 'readers share the connections to Redis')
  const socketBuffer = Number(readFileSync('/proc/sys/net/ipv4/tcp_wmem', 'utf8').split(/\s+/)[2])
  t.ok(
    (await stat('total_net_output_bytes')) - sent < 61e6 + 5 * (socketBuffer + 4e6),
    'only the fast reader got all 60 MB',
  )
  t.equal(parseEvents(await text(stalled[0])).length, 601, 'a slow one still gets everything')
  for (const response of stalled) response.destroy()
})

await t.test('a stream that the server cuts does not look complete', async (t) => {
  const jid = await exed.submit('/deploy', scripted({ until: fleet.path('never') }))
  const follow = collect((await exed.open('GET', `/jobs/${jid}?follow=1`)).on('error', () => {}))
  t.equal(await exed.child.stop(), 0)
  t.equal(await follow.ended, false, 'the stream breaks off, and does not pass for complete')
})
