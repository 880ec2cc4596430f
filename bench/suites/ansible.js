import assert from 'node:assert/strict'
import { Fleet, mustRun } from '../../packages/testkit/dist/index.js'
import { clientOf, race, report, reportRatio, timed } from '../measure.js'

export default async function ansible({ teardown }) {
  const fleet = await Fleet.create()
  teardown(() => fleet.close())
  const call = clientOf(await fleet.start('up', { runner: { executor: 'ansible' } }))

  const { exed, peer } = await race(15, {
    exed: async () => assert.equal((await call('/execute?target=web1&cmd=echo+hello')).web1.stdout, 'hello'),
    peer: () =>
      mustRun(
        [
          'ansible',
          'web1',
          '-i',
          'inventory',
          '--private-key',
          fleet.sshd.key,
          '-m',
          'shell',
          '-a',
          'echo hello',
        ],
        { cwd: fleet.dir },
      ),
  })
  reportRatio('GET /execute, 1 host, through Ansible, against ansible', exed, peer, 3)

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
