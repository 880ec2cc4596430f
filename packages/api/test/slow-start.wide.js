import { fileURLToPath } from 'node:url'
import { freePort, Relay } from '@exed/testkit'
import t from 'tap'
import { bareFleet, scripted } from '../../../test/support/scripted.js'

const SLOW = fileURLToPath(new URL('../../../test/support/slow-libraries.cjs', import.meta.url))

t.test('a server that is slow to load does not take its own delay for an outage of Redis', async (t) => {
  const { fleet, redis } = await bareFleet(t)
  const port = await freePort()
  await redis.command('config', 'set', 'bind', '127.0.0.1', 'port', `${port}`)
  // With a delay, a command is under way when the loading blocks.
  const relay = await Relay.start(port, 200)
  t.teardown(() => relay.close())
  fleet.conf.runner.redis_url = `redis://127.0.0.1:${relay.port}`
  const spawn = fleet.spawn.bind(fleet)
  fleet.spawn = (argv, options) => spawn([process.execPath, '--require', SLOW, ...argv], options)
  const exed = await fleet.start('up', {}, { EXED_TEST_UNBUNDLED: '1' })

  t.equal((await exed.run('/deploy', scripted({}))).phase, 'done')
  t.match(exed.child.stderr, /slow: fastify/)
  t.match(exed.child.stderr, /slow: bullmq/)
  t.notMatch(exed.child.stdout, /is not usable/)
})
