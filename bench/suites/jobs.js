import assert from 'node:assert/strict'
import { text } from 'node:stream/consumers'
import { TestRedis, waitFor } from '../../packages/testkit/dist/index.js'
import { scripted, scriptedFleet } from '../../test/support/scripted.js'
import { clientOf, inParallel, median, megabytesOf, race, report, round, timed } from '../measure.js'

/** The queue and the streams alone: the executor here needs no host. Redis syncs every write to disk. */
export default async function jobs(context) {
  const { fleet, redis } = await scriptedFleet(context)
  await redis.command('config', 'set', 'appendfsync', 'always')
  fleet.conf.log = { log_level: 'info', access_log: 'access.log' }
  const api = await fleet.start('api', { limits: { max_queued: 200_000 } })
  const worker = await fleet.start('worker')
  const call = clientOf(api)

  const delays = []
  for (let count = 0; count < 200; count++) {
    const sent = performance.timeOrigin + performance.now()
    delays.push((await call('/deploy?wait=10', scripted({}))).return_data.web1[0].result.at - sent)
  }
  report("from POST to the executor's start, median", median(delays), 'ms', { atMost: 20 })

  await streams(fleet, await fleet.start('api'), call)

  const entries = 100_000
  const { jid } = await call(
    '/deploy',
    scripted({ steps: 0, until: fleet.path('flood'), more: entries, size: 100 }),
  )
  const reader = await api.open('GET', `/jobs/${jid}?follow=1`)
  fleet.write('flood', '')
  const ms = await timed(async () => assert.equal((await text(reader)).split('\n').length, entries + 2))
  report('entries from worker to reader', entries / (ms / 1000), 'a second', { atLeast: 10_000 })

  await worker.child.stop()
  const post = (to, count) =>
    timed(() => inParallel(count, 64, () => to('/execute', { targets: ['web1'], cmd: 'true' })))
  report('POSTs accepted, 64 at once', 100_000 / ((await post(call, 100_000)) / 1000), 'a second', {
    atLeast: 1500,
  })

  // Fresh servers on both stores, so that the size of the store is all that differs.
  const lesser = await new TestRedis(fleet, 'lesser').start()
  await post(clientOf(await fleet.start('api', { runner: { redis_url: lesser.url } })), 10_000)
  const pageFrom = async ({ url }) => {
    const from = clientOf(await fleet.start('api', { runner: { redis_url: url } }))
    return () => from('/jobs?detail=1&limit=50&state=1&host=web1')
  }
  const { small, large } = await race(501, { small: await pageFrom(lesser), large: await pageFrom(redis) })
  const detail = `${round(large)} ms against ${round(small)} ms; 0.1 is allowed for noise`
  report('a page of /jobs at 100,000 jobs, against 10,000', large / small, 'times', { atMost: 1.1, detail })
}

async function streams(fleet, api, call) {
  const { jid } = await call('/deploy', scripted({ until: fleet.path('release'), more: 1 }))
  await waitFor('the job', async () => (await call(`/jobs/${jid}`)).hosts.web1)
  const before = megabytesOf([api.child.pid])
  const readers = []
  await inParallel(1000, 20, async () => readers.push(await api.open('GET', `/jobs/${jid}/events`)))
  report('memory added by 1,000 open streams', megabytesOf([api.child.pid]) - before, 'MB', { atMost: 100 })
  fleet.write('release', '')
  for (const reader of readers) assert.match(await text(reader), /event: end/)
}
