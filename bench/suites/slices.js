import assert from 'node:assert/strict'
import { waitFor } from '../../packages/testkit/dist/index.js'
import { scripted, scriptedFleet } from '../../test/support/scripted.js'
import { clientOf, megabytesOf, report, round, timed } from '../measure.js'

const [STEPS, WORKERS] = [20, 4]

/** One job in slices, with an executor that needs no host. Each size has fresh processes. */
export default async function slices(context) {
  const [small, large] = [await measure(context, 1000), await measure(context, 10_000)]
  for (const [what, unit] of Object.entries({
    time: 'ms',
    "the workers' added memory": 'MB',
    "Redis's added memory": 'MB',
  })) {
    report(`${what} for 10,000 hosts, against 1,000`, large[what] / small[what], 'times', {
      atMost: 10,
      detail: `${round(large[what])} ${unit} against ${round(small[what])} ${unit}`,
    })
  }
  report('the longest that Redis was blocked', large.blockedMs, 'ms', { atMost: 100 })
  report('the same for such a job that is cancelled while it waits', large.cancelMs, 'ms', { atMost: 100 })
}

async function measure(context, hosts) {
  const { fleet, redis } = await scriptedFleet(context, { local: true })
  fleet.write('inventory', `[web]\nweb[00001:${String(hosts).padStart(5, '0')}].example.com\n`)
  const [api, ...workers] = await Promise.all(
    ['api', ...Array(WORKERS).fill('worker')].map((kind) => fleet.start(kind)),
  )
  const call = clientOf(api)
  await call('/target')
  await call('/deploy?wait=60', scripted({}, { targets: ['web[0:3]'], slices: WORKERS }))
  await redis.command('config', 'set', 'slowlog-log-slower-than', '1000', 'slowlog-max-len', '100000')
  const inRedis = async (field) =>
    Number(new RegExp(`${field}:(\\d+)`).exec(await redis.command('info', 'memory'))[1]) / 2 ** 20
  const inWorkers = () => megabytesOf(workers.map(({ child }) => child.pid))
  const before = { redis: await inRedis('used_memory'), workers: inWorkers() }

  let [peak, jid] = [0, '']
  const watch = setInterval(() => (peak = Math.max(peak, inWorkers())), 100)
  const time = await timed(async () => {
    jid = (
      await call('/deploy', scripted({ steps: STEPS, size: 100 }, { targets: ['web'], slices: WORKERS }))
    ).jid
    await waitFor(
      'the job',
      async () => (await redis.command('hget', `exed:job:${jid}`, 'phase')) === 'done',
      300,
    )
  }).finally(() => clearInterval(watch))
  const added = {
    redis: (await inRedis('used_memory_peak')) - before.redis,
    workers: Math.max(peak, inWorkers()) - before.workers,
  }

  const { return_data } = await call(`/jobs/${jid}?outputs=1`)
  assert.equal(Object.values(return_data).flat().length, hosts * STEPS)
  await waitFor('its events to be packed', () => redis.command('hget', `exed:job:${jid}`, 'packed'), 120)
  await api.call('DELETE', `/jobs/${jid}`)
  const blockedMs = await longestCommand(redis)
  // A job that is cancelled while it waits has all its hosts closed in one step.
  await api.post(
    `/jobs/${await api.submit('/deploy', scripted({}, { targets: ['web'], pool: 'empty' }))}/cancel`,
  )
  const cancelMs = await longestCommand(redis)
  await Promise.all([api, ...workers].map(({ child }) => child.stop()))
  return {
    time,
    "the workers' added memory": added.workers,
    "Redis's added memory": added.redis,
    blockedMs,
    cancelMs,
  }
}

/** In milliseconds, since it was last asked. */
async function longestCommand(redis) {
  const slow = JSON.parse(await redis.command('--json', 'slowlog', 'get', '-1'))
  await redis.command('slowlog', 'reset')
  return Math.max(0, ...slow.map(([, , micros]) => micros / 1000))
}
