import assert from 'node:assert/strict'
import { Fleet } from '../../packages/testkit/dist/index.js'
import { clientOf, race, report, timed } from '../measure.js'

export default async function inventory({ teardown }) {
  const fleet = await Fleet.create({ local: true })
  teardown(() => fleet.close())
  const call = clientOf(await fleet.start())
  await call('/target')

  fleet.write(
    'inventory',
    Array.from({ length: 100 }, (_, group) => `[g${group}]\nh${group}-[00:99]\n`).join(''),
  )
  report('GET /target, 10,000 hosts, loading them', await timed(() => call('/target')), 'ms')
  let fresh = 0
  const times = await race(21, {
    all: async () => assert.equal((await call('/target')).length, 10_000),
    unseen: async () => assert.equal((await call(`/target?pattern=h${fresh++}-*`)).length, 100),
  })
  report('GET /target, 10,000 hosts, all of them', times.all, 'ms', { atMost: 50 })
  report('GET /target, 10,000 hosts, a pattern not seen before', times.unseen, 'ms', { atMost: 50 })
}
